// Tasks that exist to test the pool. The tests build a worker with these in it.
import { CoalignError } from '../../../native-worker/api/errors.ts';
import { Arena, defineTask, parallel, runTasks } from '../../../native-worker/parallel/index.ts';
import { threadIndex } from '../../../native-worker/parallel/thread.ts';

/** Allocates, runs a kernel loop, and returns an array in shared memory. */
export const scale = defineTask('scale', ({ source }, groupArena) => {
  const own = groupArena.copy(source);
  return ({ gain }, { arena, index }) => {
    const plane = arena.f32(own.length);
    parallel.mixChannels(own.length, 97, own, 1, 1, 0, 1, gain, plane);
    return { plane, index };
  };
});

export const sumOfScaled = defineTask('sumOfScaled', ({ source }) => (gains) => {
  using scratch = new Arena();
  const planes = runTasks(
    scratch,
    scale,
    { source },
    gains.map((gain) => ({ gain })),
  );
  return planes.reduce((sum, { plane }) => plane.reduce((total, value) => total + value, sum), 0);
});

/** Returns only when `count` tasks are running at once. */
export const meet = defineTask('meet', ({ arrived, count }) => (_, { monitor }) => {
  Atomics.add(arrived, 0, 1);
  for (let seen; (seen = Atomics.load(arrived, 0)) < count; Atomics.wait(arrived, 0, seen, 5)) monitor(0.5);
  return threadIndex;
});

export const meetInside = defineTask(
  'meetInside',
  (shared) =>
    (_, { arena, monitor }) =>
      runTasks(arena, meet, shared, [0, 1], monitor),
);

export const echo = defineTask('echo', () => (input) => input);

export const failOnOdd = defineTask('failOnOdd', () => (input, { arena }) => {
  arena.u8(1000);
  if (input % 2) throw new CoalignError('input', `${input} is odd`);
});

/** Holds its memory for a moment, so that others are refused theirs. */
export const hog = defineTask('hog', () => (megabytes) => {
  using scratch = new Arena();
  const held = scratch.i32(megabytes * 2 ** 18);
  Atomics.wait(held, 0, 0, 15);
  return held.byteLength / 2 ** 20;
});
