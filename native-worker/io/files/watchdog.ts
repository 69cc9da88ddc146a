import { stat } from 'node:fs';

/**
 * glibc before 2.41 can lose the signal that wakes one of Node's file threads (its bug 25847), and the process then
 * waits for ever on a read that is queued. Another request sends another signal.
 */
export function keepFileThreadsAwake(): void {
  setInterval(() => stat('.', () => undefined), 1000).unref();
}
