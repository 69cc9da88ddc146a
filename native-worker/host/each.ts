// Works on several photographs at once, so that decoding, solving and encoding overlap.
import { toFailure } from '../api/errors.ts';
import { heap } from '../parallel/heap.ts';
import { currentPool } from '../parallel/pool.ts';
import { profile } from '../parallel/profile.ts';
import type { Monitor } from '../solvers/monitor.ts';
import { memoryBudget } from './budget.ts';

export interface EachOptions<Item> {
  /** About the most memory that an item takes at once, decoded pixels included. Fewer run at once if it is short. */
  bytes: number | ((item: Item) => number);
  /** Hears the mean progress of all the items. */
  monitor: Monitor;
}

/** Beyond one item for each thread, this share more are being read or written, unless one takes more bytes than this. */
const [LOOKAHEAD, LOOKAHEAD_BYTES] = [0.5, 400e6];

/**
 * Calls `work` for each item, several at a time, and returns the results in order. It throws the error of the first item
 * that fails, once all have stopped. An item that runs out of memory beside others is run again alone, so `work` must
 * be fit to repeat. Choose output names beforehand, since items finish in any order.
 */
export async function each<Item, Result>(
  items: readonly Item[],
  { bytes, monitor }: EachOptions<Item>,
  work: (item: Item, index: number, monitor: Monitor) => Promise<Result>,
): Promise<Result[]> {
  const pool = currentPool();
  if (items.length > 1) pool.startStandIn();
  let spare = memoryBudget() - heap.bytesInUse;
  const sizes = items.map((item) => (typeof bytes === 'number' ? bytes : bytes(item)));
  const lookahead = sizes.every((size) => size <= LOOKAHEAD_BYTES) ? LOOKAHEAD : 0;
  let width = profile ? 1 : Math.ceil(pool.size * (1 + lookahead));
  const waiting = [...items.keys()];
  const running = new Set<Promise<void>>();
  const results: Result[] = [];
  let failure: { index: number; error: unknown } | undefined;
  let progress = 0;
  const fork = profile?.forkAsync();

  async function run(index: number, mayRepeat: boolean): Promise<void> {
    let reported = 0;
    const report = (fraction: number): void => {
      if (failure && failure.index < index) throw failure.error;
      progress += fraction - reported;
      reported = fraction;
      monitor(progress / items.length);
    };
    try {
      using _ = fork?.part();
      report(0);
      results[index] = await work(items[index], index, report);
      report(1);
    } catch (error) {
      progress -= reported;
      if (mayRepeat && toFailure(error).kind === 'memory') {
        width = 1;
        waiting.push(index);
        waiting.sort((a, b) => a - b);
      } else if (!failure || index < failure.index) failure = { index, error };
    }
  }

  const isDue = (): boolean => waiting.length > 0 && (!failure || waiting[0] < failure.index);
  while (isDue() || running.size > 0) {
    if (!isDue() || running.size >= width || (running.size > 0 && sizes[waiting[0]] > spare)) {
      await Promise.race(running);
      continue;
    }
    const [index] = waiting.splice(0, 1);
    spare -= sizes[index];
    const started: Promise<void> = run(index, width > 1 && items.length > 1).then(() => {
      spare += sizes[index];
      running.delete(started);
    });
    running.add(started);
  }
  fork?.join();
  if (failure) throw failure.error;
  return results;
}
