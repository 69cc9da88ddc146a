import { Arena, parallel } from '../../../parallel/index.ts';
import { Field } from '../field.ts';
import type { Filter, DiagonalScales } from './filter.ts';

export const SCORE_LEVELS = 10;

/**
 * Rounds a plane of scores from 0 to 1. Ajanthan et al. round down for ≥ and up for ≤; one rounding for both takes
 * half the work, and keeps the sums antisymmetric, so that they remain a feasible point of the LP's dual.
 */
export function scoreLevels(arena: Arena, scores: Field): Int32Array {
  const [count, grain] = scores.range;
  const levels = arena.i32(scores.data.length);
  parallel.orderedLevels(count, grain, scores.data, SCORE_LEVELS, levels);
  return levels;
}

/** Ordered filtering with any filter, by one plain filtering for each level. */
export function addOrderedByLevels(filter: Filter, scores: Field, target: Field, scales: DiagonalScales): void {
  using scratch = new Arena();
  const signs = Field.zeros(scratch, scores.count, SCORE_LEVELS);
  const sums = signs.like(scratch);
  for (let label = 0; label < scores.labels; label++) {
    const levels = scoreLevels(scratch, scores.planes(label));
    parallel.orderedSpread(...signs.range, levels, signs.data);
    filter.add(signs, sums.fill(0), scales);
    parallel.orderedPick(...sums.range, levels, sums.data, target.plane(label));
  }
}
