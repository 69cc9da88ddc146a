import type { DirectOptions, MotionModelName } from '../../../tools/align/api/align.ts';
import type { Box, Matrix3 } from '../../../api/geometry.ts';
import { levelWithin } from '../../imaging/pyramid.ts';
import { during, type Monitor, unmonitored } from '../../monitor.ts';
import { simplerOf } from '../../motion/models.ts';
import { overlapOf, type PicturePair } from '../pair.ts';
import { PairLevel } from './level.ts';
import { isLost, type LucasKanadeResult, refineLevel } from './lucas-kanade.ts';

export interface LevelRange {
  coarsest: number;
  finest: number;
}

/** Briand's equation 22: the level at which the shorter side is at most 32 pixels. */
export const coarsestLevel = ({ width, height }: Box): number => levelWithin(Math.min(width, height), 32);

/** A coarse level only has to land inside the next one's reach. */
export const COARSE_TOLERANCE = 0.02;

/** A tiny level can't support many parameters: they would run off after noise. */
function richestSupported(overlap: Box, level: number): MotionModelName {
  const side = Math.min(overlap.width, overlap.height) / 2 ** level;
  return side <= 32 ? 'translation' : side <= 64 ? 'similarity' : 'homography';
}

/** Briand's Algorithm 4: refines `start` on each of the levels. A level that fails is passed over. */
export function refineCoarseToFine(
  pair: PicturePair,
  start: Matrix3,
  model: MotionModelName,
  options: DirectOptions,
  levels: LevelRange,
  monitor: Monitor = unmonitored,
): LucasKanadeResult {
  let result: LucasKanadeResult = { matrix: start, errors: [], stopReason: 'degenerate' };
  const coarsest = Math.max(levels.coarsest, levels.finest);
  for (let index = coarsest; index >= levels.finest; index--) {
    const last = index === levels.finest;
    using level = new PairLevel(pair, index, result.matrix, options);
    const freedom = last ? model : simplerOf(model, richestSupported(overlapOf(pair, result.matrix), index));
    const tolerance = last ? options.tolerance : Math.max(options.tolerance, COARSE_TOLERANCE);
    const progress = during(monitor, 4 ** (levels.finest - index - 1), 4 ** (levels.finest - index));
    const refined = refineLevel(level, result.matrix, freedom, { ...options, tolerance }, progress, model);
    result = {
      ...refined,
      matrix: isLost(refined) ? result.matrix : refined.matrix,
      errors: [...result.errors, ...refined.errors],
    };
  }
  return result;
}
