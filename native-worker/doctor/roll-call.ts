import { defineTask } from '../parallel/index.ts';

interface RollCall {
  /** One counter, in shared memory. */
  present: Int32Array;
  expected: number;
  /** When to stop waiting, as `Date.now` counts. */
  deadline: number;
}

/** Waits until `expected` threads are running it at once, and returns how many were. */
export const answerRollCall = defineTask('answerRollCall', ({ present, expected, deadline }: RollCall) => () => {
  let seen = Atomics.add(present, 0, 1) + 1;
  Atomics.notify(present, 0);
  while (seen < expected && Atomics.wait(present, 0, seen, deadline - Date.now()) !== 'timed-out')
    seen = Atomics.load(present, 0);
  return seen;
});
