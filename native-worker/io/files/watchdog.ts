import { randomFill } from 'node:crypto';

/**
 * glibc before 2.41 can lose the signal that wakes one of Node's file threads (its bug 25847), and the process then
 * waits for ever on a read that is queued. Another request sends another signal. This one touches no disk, where a
 * stalled network folder would hold on to a thread for each.
 */
export function keepFileThreadsAwake(platform = process.platform): void {
  if (platform === 'linux') setInterval(() => randomFill(new Uint8Array(1), () => undefined), 1000).unref();
}
