import type { Monitor } from '../monitor.ts';

/** Covers `total` items in batches of `size`, so that a long kernel can report and be cancelled. */
export function inBatches(
  total: number,
  size: number,
  monitor: Monitor,
  run: (first: number, count: number) => void,
): void {
  for (let first = 0; first < total; first += size) {
    monitor(first / total);
    run(first, Math.min(size, total - first));
  }
}
