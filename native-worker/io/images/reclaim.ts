import { setImmediate } from 'node:timers/promises';

/** A collection takes some milliseconds, which is little beside decoding this much. */
const WORTH_COLLECTING_BYTES = 100e6;

let decodedSince = 0;

/** The inspector's way needs no V8 flag, and opens no port. A runtime without one collects in its own time. */
async function collectGarbage(): Promise<void> {
  if (!process.features.inspector) return;
  const session = new (await import('node:inspector/promises')).Session();
  session.connect();
  // A pending request doesn't keep the process alive.
  const waiting = setInterval(() => undefined, 1);
  await session.post('HeapProfiler.collectGarbage').finally(() => clearInterval(waiting));
  // Disconnecting inside the reply's own callback would deadlock.
  await setImmediate();
  session.disconnect();
}

/**
 * Frees photographs that are no longer in use before another is decoded. Only the garbage collector can free sharp's
 * buffers, and left to itself it lets several large ones pile up.
 */
export async function reclaimBefore(bytes: number): Promise<void> {
  const due = decodedSince >= WORTH_COLLECTING_BYTES;
  decodedSince = bytes + (due ? 0 : decodedSince);
  if (!due) return;
  await collectGarbage();
  // Node releases native memory on the next turn of the event loop.
  await setImmediate();
}
