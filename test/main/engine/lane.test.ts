import { EventEmitter } from 'node:events';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Jobs } from '../../../main/engine/jobs.ts';
import { GRACE_MS, IDLE_MS, Lane } from '../../../main/engine/lane.ts';

/** A lane whose processes the test plays. test/e2e runs the real ones. */
function scriptedLane(interruptible = true) {
  const processes = [];
  const lane = new Lane(() => {
    const process = Object.assign(new EventEmitter(), { postMessage: vi.fn(), kill: vi.fn() });
    processes.push(process);
    return process;
  }, interruptible);
  return { lane, processes };
}

const ordersOf = ({ postMessage }) => postMessage.mock.calls.map(([{ type, call }]) => call?.argument ?? type);

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] }));
afterEach(() => void vi.useRealTimers());

test('tasks run one at a time, in order, each hearing its own progress', async () => {
  const { lane, processes } = scriptedLane();
  const progress = vi.fn();
  const [first, second] = [lane.call('inspect', 'a'), lane.call('inspect', 'b', { progress })];
  expect(ordersOf(processes[0])).toEqual(['a']);
  processes[0].emit('message', { slot: 0, type: 'progress', progress: 'of a' });
  processes[0].emit('message', { slot: 0, type: 'done', answer: 1 });
  processes[0].emit('message', { slot: 0, type: 'progress', progress: 'of b' });
  processes[0].emit('message', { slot: 0, type: 'failed', failure: { kind: 'input', message: 'b: empty' } });
  expect(await first).toBe(1);
  await expect(second).rejects.toMatchObject({ kind: 'input', message: 'b: empty' });
  expect(progress.mock.calls).toEqual([['of b']]);
});

test('a death fails the running task only, and the queue goes on in a new, warm process', async () => {
  const { lane, processes } = scriptedLane();
  lane.keepWarm();
  const [first, second] = [lane.call('inspect', 'a'), lane.call('inspect', 'b')];
  processes[0].emit('exit', 'it aborted');
  await expect(first).rejects.toThrow('stopped unexpectedly: it aborted.');
  expect(ordersOf(processes[1])).toEqual(['warm', 'b']);
  processes[0].emit('message', { slot: 0, type: 'done', answer: 'late' });
  processes[1].emit('message', { slot: 0, type: 'done', answer: 2 });
  expect(await second).toBe(2);
});

test('the runs of one job overlap and end in any order, while another job waits; a death fails them all', async () => {
  const { lane, processes } = scriptedLane();
  const [job, other] = [0, 1].map(() => ({ signal: new AbortController().signal, overlaps: true }));
  const calls = Promise.allSettled([...'abcd'].map((file) => lane.call('inspect', file, file === 'd' ? other : job)));
  expect(ordersOf(processes[0])).toEqual(['a', 'b', 'c']);
  processes[0].emit('message', { slot: 1, type: 'done', answer: 'of b' });
  expect(ordersOf(processes[0])).toEqual(['a', 'b', 'c']);
  processes[0].emit('exit', 'it aborted');
  processes[1].emit('message', { slot: 0, type: 'done', answer: 'of d' });
  expect((await calls).map(({ value, reason }) => value ?? reason.kind)).toEqual([
    'internal',
    'of b',
    'internal',
    'of d',
  ]);
});

test('a warm process gives its memory back once idle, but not while it works', async () => {
  const { lane, processes } = scriptedLane();
  lane.keepWarm();
  for (const file of ['a', 'b']) {
    const call = lane.call('inspect', file);
    vi.advanceTimersByTime(2 * IDLE_MS);
    processes[0].emit('message', { slot: 0, type: 'done', answer: file });
    expect(await call).toBe(file);
  }
  vi.advanceTimersByTime(5 * IDLE_MS);
  expect(processes.map(ordersOf)).toEqual([['warm', 'a', 'b'], ['warm']]);
  expect(processes[0].kill).toHaveBeenCalled();
});

test('an engine that cannot start is not started again and again', () => {
  const { lane, processes } = scriptedLane();
  lane.keepWarm();
  processes[0].emit('exit', 1);
  expect(processes).toHaveLength(1);
});

test('a task that heeds its cancellation keeps the process, and one that is waiting never starts', async () => {
  const { lane, processes } = scriptedLane();
  const [running, waiting] = [new AbortController(), new AbortController()];
  const calls = Promise.allSettled([
    lane.call('inspect', 'a', { signal: running.signal }),
    lane.call('inspect', 'b', { signal: waiting.signal }),
  ]);
  waiting.abort();
  running.abort();
  processes[0].emit('message', { slot: 0, type: 'done', answer: 'just finished' });
  vi.runAllTimers();
  expect((await calls).map(({ reason }) => reason.kind)).toEqual(['cancelled', 'cancelled']);
  expect(ordersOf(processes[0])).toEqual(['a', 'cancel']);
  expect(processes[0].kill).not.toHaveBeenCalled();
});

test.each([true, false])(
  'a deaf task is killed within a second if the lane is interruptible: %s',
  async (interruptible) => {
    const { lane, processes } = scriptedLane(interruptible);
    const controller = new AbortController();
    const call = lane.call('inspect', 'a', { signal: controller.signal });
    controller.abort();
    vi.advanceTimersByTime(Math.min(GRACE_MS, 1000));
    expect(processes[0].kill).toHaveBeenCalledTimes(Number(interruptible));
    processes[0].emit('message', { slot: 0, type: 'done', answer: 1 });
    await expect(call).rejects.toMatchObject({ kind: 'cancelled' });
  },
);

test('the time left is estimated from the pace since the job left the queue', async () => {
  const jobs = new Jobs(() => {});
  await jobs.track('Aligning', async ({ progress }) => {
    vi.advanceTimersByTime(60_000);
    progress({ stage: 'reading', fraction: 0 });
    expect(jobs.statuses[0].secondsLeft).toBeUndefined();
    vi.advanceTimersByTime(2000);
    progress({ stage: 'aligning', fraction: 0.25 });
    expect(jobs.statuses[0].secondsLeft).toBeCloseTo(6);
  });
  expect(jobs.statuses).toEqual([]);
});
