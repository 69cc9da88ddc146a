import type { DirectOptions, MotionModelName } from '../../tools/align/api/align.ts';
import { IDENTITY, type Matrix3 } from '../../api/geometry.ts';
import type { Monitor } from '../monitor.ts';
import { cornerDistance, middleOf, restrict } from '../motion/models.ts';
import { coarsestLevel, refineCoarseToFine } from './direct/coarse-to-fine.ts';
import type { LucasKanadeResult } from './direct/lucas-kanade.ts';
import { type FitQuality, assessFit, judgingLevel, zoneOf } from './fit-quality.ts';
import { areaOf, overlapOf, type PicturePair } from './pair.ts';
import type { MotionStart } from './starts.ts';
import { judge, type PairVerdict, RANK } from './verdict.ts';

/** A motion refined as far as the judged level. */
export interface Hypothesis extends LucasKanadeResult, PairVerdict {
  quality: FitQuality;
  /** Whether a quite different motion fits as well. */
  ambiguous?: boolean;
}

/** Whether it is so good that no other start is worth its time. */
export const isSettled = ({ verdict, quality }: Hypothesis): boolean => verdict === 'aligned' && quality.score >= 0.75;

/** Whether the judged level can't tell the candidate from a motion. */
function coincides(pair: PicturePair, { matrix, quality }: Hypothesis, other: Matrix3, pixels = 2): boolean {
  return cornerDistance(matrix, other, overlapOf(pair, matrix)) < pixels * quality.field.pixelSize;
}

export const isStill = (pair: PicturePair, hypothesis: Hypothesis): boolean => coincides(pair, hypothesis, IDENTITY, 1);

/** The area that agrees, counting most where it agrees best. */
function supportOf({ quality: { inliers, field } }: Hypothesis): number {
  return inliers.reduce((sum, { correlation }) => sum + correlation ** 2, 0) * field.cellSide ** 2;
}

const ZONES = 6;
/** A difference in correlation that is no accident. */
const CLEARLY_BETTER = 0.3;

/**
 * Dust and sensor patterns stay put and vote for no motion. They show themselves by being mixed, all over the frame,
 * with detail that matches better when moved; a subject that moved before a still camera fills only its own part.
 */
function outvotesSensor(pair: PicturePair, moved: Hypothesis, still: Hypothesis): boolean {
  const { witnesses, cellSide } = still.quality.field;
  const zones = new Set<number>();
  for (const { centre, correlation } of moved.quality.inliers) {
    const near = witnesses.find((other) =>
      other.centre.every((value, axis) => Math.abs(value - centre[axis]) <= cellSide / 2),
    );
    if (near && near.correlation < correlation - CLEARLY_BETTER) zones.add(zoneOf(centre, areaOf(pair), ZONES));
  }
  return zones.size >= 0.75 * ZONES * ZONES;
}

/** The right repeat of a real pattern matches its flaws too, and so leaves far less unlikeness than the others. */
const DECISIVE_UNLIKENESS = 1.5;

/** Chooses between two motions that both make nearly everything agree, as the repeats of a pattern do. */
function betterRepeat(first: Hypothesis, second: Hypothesis): Hypothesis {
  const [own, other] = [first, second].map(({ quality }) => Math.max(1 - quality.correlation, 0.005));
  if (own > DECISIVE_UNLIKENESS * other) return second;
  if (other > DECISIVE_UNLIKENESS * own) return first;
  return { ...(supportOf(second) > supportOf(first) ? second : first), ambiguous: true };
}

/** Motions this many judged pixels apart are different answers, not two fits of one. */
const DISTINCT = 6;

function better(pair: PicturePair, first: Hypothesis, second: Hypothesis): Hypothesis {
  const [moved, still] = isStill(pair, first) ? [second, first] : [first, second];
  if (moved.verdict !== 'failed' && isStill(pair, still) && outvotesSensor(pair, moved, still)) return moved;
  if (isSettled(first) && isSettled(second)) {
    if (!coincides(pair, first, second.matrix, DISTINCT)) return betterRepeat(first, second);
    if (first.ambiguous) return first;
  }
  const lead = RANK[second.verdict] - RANK[first.verdict] || supportOf(second) - supportOf(first);
  return lead > 0 ? second : first;
}

/** Telling right from wrong takes few pixels and, with Gauss-Newton, few steps. */
const ROUGH = { tolerance: 0.05, detail: 0.15 };
const ROUGH_STEPS = 15;

/** Refines each start that is entered, and keeps the best. */
export class Contest {
  best?: Hypothesis;
  private readonly options: DirectOptions;

  constructor(
    private readonly pair: PicturePair,
    private readonly model: MotionModelName,
    options: DirectOptions,
    private readonly monitor: Monitor,
  ) {
    const iterations = Math.min(options.iterations, options.optimiser === 'gauss-newton' ? ROUGH_STEPS : Infinity);
    this.options = { ...options, ...ROUGH, iterations };
  }

  get settled(): boolean {
    return this.best !== undefined && isSettled(this.best);
  }

  /** Returns the best so far. */
  enter(start: MotionStart): Hypothesis {
    const { pair, best } = this;
    if (best && start.close && coincides(pair, best, start.matrix)) return best;
    const hypothesis = this.refine(start);
    return (this.best = best ? better(pair, best, hypothesis) : hypothesis);
  }

  private refine({ matrix, close }: MotionStart): Hypothesis {
    const { pair, model } = this;
    const start = restrict(matrix, model, middleOf(overlapOf(pair, matrix)));
    const finest = judgingLevel(pair, start);
    const coarsest = close ? finest + 1 : coarsestLevel(overlapOf(pair, start));
    const refined = refineCoarseToFine(pair, start, model, this.options, { coarsest, finest }, this.monitor);
    const quality = assessFit(pair, refined.matrix);
    return { ...refined, quality, ...judge(pair, refined.matrix, quality) };
  }
}
