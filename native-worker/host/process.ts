// The entry of an engine process. Solvers never yield, so they run on a second thread and this one stays free to
// hear a cancellation. If that thread fails the process ends, and the app starts another.
import { Worker } from 'node:worker_threads';
import type { Order, Reply } from './protocol.ts';
import { keepFileThreadsAwake } from '../io/files/watchdog.ts';

keepFileThreadsAwake();

const cancelled = new Int32Array(new SharedArrayBuffer(4));
const thread = new Worker(new URL('engine-thread.js', import.meta.url), { workerData: cancelled });

thread.on('message', (reply: Reply) => process.parentPort.postMessage(reply));
// Main shows the user the line that starts with "Fatal".
thread.on('error', (error) => console.error(`Fatal: ${error.message}\n${error.stack}`));
thread.on('exit', () => process.exit(1));

process.parentPort.on('message', ({ data: order }: { data: Order }) => {
  if (order.type !== 'warm') Atomics.store(cancelled, 0, Number(order.type === 'cancel'));
  if (order.type !== 'cancel') thread.postMessage(order);
});
