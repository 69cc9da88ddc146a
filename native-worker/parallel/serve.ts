// A worker's life. The build gives `serve` a loader for each task in the source.
import { parentPort, receiveMessageOnPort } from 'node:worker_threads';
import { execute, taskLoaders } from './executor.ts';
import { currentPool } from './pool.ts';
import { threadIndex } from './thread.ts';

/** Loads the code of a task that the owner has defined, and says whether there was one. */
function loadExpectedTask(): boolean {
  const received = parentPort && receiveMessageOnPort(parentPort);
  if (received) taskLoaders[received.message as string]?.();
  return Boolean(received);
}

export function serve(loaders: typeof taskLoaders): never {
  Object.assign(taskLoaders, loaders);
  const { board, queue, size } = currentPool();
  for (;;) {
    // Beside a working owner, a stand-in would be one thread too many.
    if (threadIndex === size && (loadExpectedTask() || queue.sleepWithoutBackground())) continue;
    const seen = board.events;
    // Whole tasks come before chunks of others' loops, since they share less.
    const claim = queue.claim(() => true);
    if (claim) {
      if (execute(claim)) parentPort?.postMessage('finished');
    } else if (!board.help() && !loadExpectedTask()) board.awaitEvent(seen);
  }
}
