import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** A collection takes some milliseconds, which is little beside decoding this much. */
const WORTH_COLLECTING_BYTES = 100e6;

let collect: (() => void) | undefined;
let decodedSince = 0;

/**
 * Frees photographs that are no longer in use before another is decoded. Only the garbage collector can free sharp's
 * buffers, and left to itself it lets several large ones pile up.
 */
export async function reclaimBefore(bytes: number): Promise<void> {
  const due = decodedSince >= WORTH_COLLECTING_BYTES;
  decodedSince = bytes + (due ? 0 : decodedSince);
  if (!due) return;
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
  // Node releases native memory on the next turn of the event loop.
  await setImmediate();
}
