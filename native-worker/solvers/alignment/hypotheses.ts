// Hypothesise and verify: each starting motion is refined roughly and judged, and the better of two is kept.
import type { DirectOptions, MotionModelName } from '../../tools/align/api/align.ts';
import { IDENTITY, type Matrix3 } from '../../api/geometry.ts';
import { zoneOf } from '../matching/zones.ts';
import type { Monitor } from '../monitor.ts';
import { cornerDistance, middleOf, restrict } from '../motion/models.ts';
import { coarsestLevel, refineCoarseToFine } from './direct/coarse-to-fine.ts';
import type { LucasKanadeResult } from './direct/lucas-kanade.ts';
import { assessFit, type FitQuality, judgingLevel } from './fit-quality.ts';
import { areaOf, overlapOf, type PicturePair } from './pair.ts';
import type { MotionStart } from './starts.ts';
import { judge, type MotionVerdict, RANK } from './verdict.ts';

/** A motion that has been refined as far as the judging level. */
export interface Hypothesis extends LucasKanadeResult, MotionVerdict {
  quality: FitQuality;
  /** A quite different motion fits as well. */
  ambiguous?: boolean;
}

/** Telling right from wrong takes few pixels and, with Gauss-Newton, few steps. */
const ROUGH = { tolerance: 0.05, detail: 0.15 };
const ROUGH_STEPS = 15;

/** Refines a start within `model`, down to the judging level, and judges it there. */
export function verify(
  pair: PicturePair,
  start: MotionStart,
  model: MotionModelName,
  options: DirectOptions,
  monitor: Monitor,
): Hypothesis {
  const matrix = restrict(start.matrix, model, middleOf(overlapOf(pair, start.matrix)));
  const finest = judgingLevel(pair, matrix);
  const levels = { coarsest: start.close ? finest + 1 : coarsestLevel(overlapOf(pair, matrix)), finest };
  const iterations = Math.min(options.iterations, options.optimiser === 'gauss-newton' ? ROUGH_STEPS : Infinity);
  const refined = refineCoarseToFine(pair, matrix, model, { ...options, ...ROUGH, iterations }, levels, monitor);
  const quality = assessFit(pair, refined.matrix);
  return { ...refined, quality, ...judge(pair, refined.matrix, quality) };
}

/** Tells whether the hypothesis is so good that no other start is worth its time. */
export const isConclusive = ({ verdict, quality }: Hypothesis): boolean =>
  verdict === 'aligned' && quality.score >= 0.75;

/** Tells whether another motion lies within so many `pixels` of the judging level, at every corner. */
export function isWithin(pair: PicturePair, { matrix, quality }: Hypothesis, other: Matrix3, pixels: number): boolean {
  return cornerDistance(matrix, other, overlapOf(pair, matrix)) < pixels * quality.field.pixelSize;
}

export const isStill = (pair: PicturePair, hypothesis: Hypothesis): boolean => isWithin(pair, hypothesis, IDENTITY, 1);

/** The area of the inliers, each weighted by its squared correlation. */
function supportOf({ quality: { inliers, field } }: Hypothesis): number {
  return inliers.reduce((sum, { correlation }) => sum + correlation ** 2, 0) * field.cellSide ** 2;
}

const ZONES = 6;
/** A difference in correlation of this size is no accident. */
const CLEARLY_BETTER = 0.3;

/**
 * Dust and other fixed-pattern noise stay put, and so support the identity. They show themselves by being mixed, all
 * over the frame, with detail that matches better when moved. A subject that moved before a still camera fills only
 * its own part.
 */
function isFixedPattern(pair: PicturePair, still: Hypothesis, moved: Hypothesis): boolean {
  const { cells, cellSide } = still.quality.field;
  const [zones, area] = [new Set<number>(), areaOf(pair)];
  const poor = cells.filter(({ correlation }) => correlation < 1 - CLEARLY_BETTER);
  for (const { centre, correlation } of moved.quality.inliers) {
    const same = poor.find(
      (cell) => Math.max(Math.abs(cell.centre[0] - centre[0]), Math.abs(cell.centre[1] - centre[1])) <= cellSide / 2,
    );
    if (same && same.correlation < correlation - CLEARLY_BETTER) zones.add(zoneOf(centre, area, ZONES));
  }
  return zones.size >= 0.75 * ZONES * ZONES;
}

/** The right repeat of a real pattern matches its flaws too, so the others leave this many times its 1 - correlation. */
const DECISIVE_RATIO = 1.5;

/** Chooses between two motions under which nearly every cell is an inlier, as with the repeats of a pattern. */
function betterRepeat(first: Hypothesis, second: Hypothesis): Hypothesis {
  const [firstError, secondError] = [first, second].map(({ quality }) => Math.max(1 - quality.correlation, 0.005));
  if (firstError > DECISIVE_RATIO * secondError) return second;
  if (secondError > DECISIVE_RATIO * firstError) return first;
  return { ...(supportOf(second) > supportOf(first) ? second : first), ambiguous: true };
}

/** Motions this many pixels of the judging level apart are different answers, not two fits of one. */
const DISTINCT = 6;

/** Prefers the better verdict and then the larger support, unless fixed-pattern noise or a repeating pattern misleads. */
export function betterHypothesis(pair: PicturePair, first: Hypothesis, second: Hypothesis): Hypothesis {
  const [moved, still] = isStill(pair, first) ? [second, first] : [first, second];
  if (moved.verdict !== 'failed' && isStill(pair, still) && isFixedPattern(pair, still, moved)) return moved;
  if (isConclusive(first) && isConclusive(second)) {
    if (!isWithin(pair, first, second.matrix, DISTINCT)) return betterRepeat(first, second);
    if (first.ambiguous) return first;
  }
  const advantage = RANK[second.verdict] - RANK[first.verdict] || supportOf(second) - supportOf(first);
  return advantage > 0 ? second : first;
}
