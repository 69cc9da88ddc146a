import { mkdtempSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { CoalignError } from '../../../native-worker/api/errors.ts';
import { each } from '../../../native-worker/host/each.ts';
import { Job } from '../../../native-worker/host/job.ts';
import { heap } from '../../../native-worker/parallel/heap.ts';
import { Arena, limitMemory, runTasks, useThreads } from '../../../native-worker/parallel/index.ts';
import { buildPoolThread } from '../../../scripts/build/pool-thread.ts';
import { echo, failOnOdd, hog, meet, meetInside, scale, sumOfScaled } from '../../support/tasks/probes.ts';

const worker = vi.hoisted(() => ({ file: '' }));
vi.mock('../../../native-worker/parallel/built-file.ts', async (original) => {
  const { builtFile } = await original();
  return { builtFile: (name) => (name === 'pool-thread.cjs' ? worker.file : builtFile(name)) };
});

// Inside the package, where the worker's bundle can find the kernels.
const folder = mkdtempSync(resolve('dist/pool-test-'));
beforeAll(() => buildPoolThread('test/support/tasks', (worker.file = join(folder, 'pool-thread.cjs'))));
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => {
  limitMemory();
  expect(heap.bytesInUse).toBe(0);
});

const range = (count) => [...Array(count).keys()];
const quiet = { bytes: 0, monitor: () => {} };
const cancelOnProgress = (fraction) => {
  if (fraction > 0) throw new CoalignError('cancelled', 'stopped by the user');
};

describe.each([1, 2, 8])('on %i threads', (threads) => {
  beforeAll(() => useThreads(threads));

  test('every thread runs a task at the same time', () => {
    using arena = new Arena();
    const ran = runTasks(arena, meet, { arrived: arena.i32(1), count: threads }, range(threads));
    expect(ran.toSorted()).toEqual(range(threads));
  });

  test('outputs come in order, with arrays that outlive the tasks, while memory grows', () => {
    using arena = new Arena();
    const source = arena.u8(100_000 * threads).fill(3);
    const outputs = runTasks(
      arena,
      scale,
      { source },
      range(24).map((gain) => ({ gain })),
    );
    arena.f32(source.length).fill(-1);
    expect(outputs.map(({ index }) => index)).toEqual(range(24));
    for (const { plane, index } of outputs) {
      expect(heap.holds(plane)).toBe(true);
      expect(plane.every((value) => value === 3 * index)).toBe(true);
    }
  });

  test('tasks start tasks', () => {
    using arena = new Arena();
    const source = arena.u8(1000).fill(1);
    for (let round = 0; round < 20; round++)
      expect(runTasks(arena, sumOfScaled, { source }, range(9).map(range))).toEqual(
        range(9).map((count) => 500 * count * Math.max(count - 1, 0)),
      );
  });

  test('plain data is copied whole, and a function is refused', () => {
    using arena = new Arena();
    const values = [{ map: new Map([['a', [1, NaN, undefined]]]) }, Float64Array.of(1, 2, 3).subarray(1), null];
    expect(runTasks(arena, echo, undefined, values)).toEqual(values);
    expect(() => runTasks(arena, echo, undefined, [1, () => 1])).toThrow(/could not be cloned/);
  });

  test('the first input that fails gives the error, with its kind', () => {
    for (let round = 0; round < 20; round++) {
      using arena = new Arena();
      expect(() => runTasks(arena, failOnOdd, undefined, [0, 2, 4, 5, 7, 9, 11, 12])).toThrow(
        expect.objectContaining({ kind: 'input', message: '5 is odd' }),
      );
    }
  });

  test('a cancellation reaches nested tasks that would never end', () => {
    using arena = new Arena();
    const never = { arrived: arena.i32(1), count: Infinity };
    expect(() => runTasks(arena, meetInside, never, range(3), cancelOnProgress)).toThrow('stopped by the user');
  });

  test('tasks that fit in memory only one at a time all finish, and one that never fits is refused', () => {
    using arena = new Arena();
    limitMemory(30);
    expect(runTasks(arena, hog, undefined, [20, 21, 22, 23])).toEqual([20, 21, 22, 23]);
    expect(() => runTasks(arena, hog, undefined, [1, 40])).toThrow('30 MB of memory');
  });

  test('background tasks use as many threads, and their time is counted once', async () => {
    using arena = new Arena();
    const job = new Job(undefined, 0, {});
    using group = job.tasks(meet, { arrived: arena.i32(1), count: threads });
    const start = performance.now();
    const ran = await each(range(threads), quiet, (item, _, monitor) => group.start(arena, item, monitor));
    expect(new Set(ran).size).toBe(threads);
    expect(job.solveSeconds).toBeGreaterThan(0);
    expect(job.solveSeconds).toBeLessThan((performance.now() - start) / 1000);
  });

  test('background tasks are cancelled, and repeated alone if memory runs short', async () => {
    using arena = new Arena();
    const job = new Job(undefined, 0, {});
    using endless = job.tasks(meet, { arrived: arena.i32(1), count: Infinity });
    const cancelled = each(range(20), { bytes: 0, monitor: cancelOnProgress }, (item, _, monitor) =>
      endless.start(arena, item, monitor),
    );
    await expect(cancelled).rejects.toThrow('stopped by the user');
    limitMemory(30);
    using hogs = job.tasks(hog, undefined);
    expect(await each([20, 21, 22], quiet, (item) => hogs.start(arena, item))).toEqual([20, 21, 22]);
    await expect(each([1, 40], quiet, (item) => hogs.start(arena, item))).rejects.toThrow('30 MB of memory');
  });
});

test('only as many items are in flight as the budget holds, and the first failure is the one reported', async () => {
  useThreads(8);
  limitMemory(100);
  let [inFlight, most] = [0, 0];
  const working = each(range(12), { ...quiet, bytes: 30 * 2 ** 20 }, async (item) => {
    most = Math.max(most, ++inFlight);
    await new Promise((done) => setTimeout(done, 20 - item));
    inFlight--;
    if (item >= 6) throw new Error(`item ${item}`);
  });
  await expect(working).rejects.toThrow('item 6');
  expect([most, inFlight]).toEqual([3, 0]);
});

test('work goes on when no worker can start', async () => {
  worker.file = join(folder, 'missing.cjs');
  useThreads(3);
  using arena = new Arena();
  expect(runTasks(arena, echo, undefined, range(5))).toEqual(range(5));
  using group = new Job(undefined, 0, {}).tasks(echo, undefined);
  expect(await each(range(5), quiet, (item) => group.start(arena, item))).toEqual(range(5));
});
