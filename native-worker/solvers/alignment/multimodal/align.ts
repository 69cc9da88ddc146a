// Aligns pictures whose greys are unrelated. Its constants were chosen on half of RoadScene's thermal pairs.
import type { Matrix3, Size } from '../../../api/geometry.ts';
import type { Verdict } from '../../../api/operation.ts';
import type { AlignOptions, MotionModelName } from '../../../tools/align/api/align.ts';
import { levelWithin } from '../../imaging/pyramid.ts';
import { during, type Monitor } from '../../monitor.ts';
import { cornerDistance, middleOf, restrict, simplerOf } from '../../motion/models.ts';
import { richestModel } from '../align-pair.ts';
import type { LucasKanadeResult } from '../direct/lucas-kanade.ts';
import { areaOf, overlapOf, type PicturePair } from '../pair.ts';
import type { ResidualField } from '../residual-field.ts';
import { type BlockVote, verdictOfVote } from './blocks.ts';
import { OrientationLevel } from './level.ts';
import { poseGrids, searchPoses } from './pose-search.ts';

interface EdgeFit extends LucasKanadeResult {
  model: MotionModelName;
  vote: BlockVote;
}

export interface MultimodalAlignment extends EdgeFit {
  verdict: Verdict;
  field: ResidualField;
}

/** Motions are judged on a level whose sides have a geometric mean of at most this, and poses screened on the next. */
const JUDGING_SIDE = 500;
const POSES_SCREENED = 5;
/** A pose with this significance on the screening level is followed up, and one with the second ends the search. */
const [PROMISING, CERTAIN] = [3, 8];
/** Poses are one if no corner differs by this share of the picture's diagonal. */
const SAME_POSE = 0.06;
const ROUGH = { tolerance: 0.02, iterations: 15, lighting: 'global', threshold: 0, detail: 0.5 } as const;

const levelOfSide = ({ width, height }: Size, side: number): number => levelWithin(Math.sqrt(width * height), side);

/** Tells whether edges line up under a motion, beyond chance. */
export function edgesAgree(pair: PicturePair, matrix: Matrix3): boolean {
  using level = new OrientationLevel(pair, levelOfSide(pair.reference, JUDGING_SIDE));
  return verdictOfVote(level.vote(matrix)) !== 'failed';
}

function fit(
  level: OrientationLevel,
  start: Matrix3,
  model: MotionModelName,
  coarsest: number,
  options: AlignOptions,
  monitor: Monitor,
): EdgeFit {
  const refined = level.refine(start, model, coarsest, { ...options, ...ROUGH }, monitor);
  return { ...refined, model, vote: level.vote(refined.matrix) };
}

/** The searched pose under which most blocks stay put, if any is promising. */
function bestPose(pair: PicturePair, index: number, options: AlignOptions, monitor: Monitor): Matrix3 | undefined {
  using level = new OrientationLevel(pair, index);
  const [area, model] = [areaOf(pair), simplerOf(richestModel(options), 'affine')];
  let best: EdgeFit | undefined;
  for (const [turn, grid] of poseGrids(pair).entries()) {
    const progress = during(monitor, turn / 2, (turn + 1) / 2);
    const tried: Matrix3[] = [];
    for (const { matrix } of searchPoses(pair, grid, progress)) {
      if (tried.some((other) => cornerDistance(matrix, other, area) < SAME_POSE * Math.hypot(area.width, area.height)))
        continue;
      const found = fit(level, matrix, model, 1, options, () => progress(1));
      if (found.vote.significance >= CERTAIN) return found.matrix;
      if (found.vote.significance > (best?.vote.significance ?? PROMISING)) best = found;
      if (tried.push(matrix) === POSES_SCREENED) break;
    }
  }
  return best?.matrix;
}

/** More parameters must raise the correlation by this share of its distance from 0 or 1, whichever is nearer. */
const WORTHWHILE = 0.15;
const NEGLIGIBLE = 0.002;

const isClearlyBetter = ({ vote: { correlation } }: EdgeFit, { vote: other }: EdgeFit, share: number): boolean =>
  correlation - other.correlation > share * Math.min(other.correlation, 1 - other.correlation) + NEGLIGIBLE;

/** Starts from a similarity, and keeps a richer model only if it fits clearly better, or a simpler if it fits as well. */
function chooseModel(level: OrientationLevel, start: Matrix3, options: AlignOptions, monitor: Monitor): EdgeFit {
  if (options.model !== 'auto') return fit(level, start, options.model, 1, options, monitor);
  let best = fit(level, start, 'similarity', 1, options, monitor);
  let richer = { ...best, matrix: start };
  for (const model of new Set(['affine', richestModel(options)] as const)) {
    // Perspective could bend a chance likeness until it looked credible.
    if (model === 'homography' && verdictOfVote(best.vote) === 'failed') break;
    richer = fit(level, richer.matrix, model, 1, options, monitor);
    if (isClearlyBetter(richer, best, WORTHWHILE)) best = richer;
  }
  for (const model of best.model === 'similarity' ? (['translation', 'euclidean'] as const) : []) {
    const matrix = restrict(best.matrix, model, middleOf(overlapOf(level.pair, best.matrix)));
    const simpler = { ...best, matrix, model, vote: level.vote(matrix) };
    if (!isClearlyBetter(best, simpler, 0)) return simpler;
  }
  return best;
}

/** Finer levels are used while the fields correlate this well, and have no more pixels than a square of this side. */
const [SHARED_DETAIL, FINEST_SIDE] = [0.5, 2500];

/**
 * Finds the motion between two pictures from the directions of their edges alone: a search over turns and zooms unless
 * there is a `start`, Lucas-Kanade on orientation fields, and a vote of blocks. It is undefined if nothing lines up.
 */
export function alignMultimodal(
  pair: PicturePair,
  start: Matrix3 | undefined,
  options: AlignOptions,
  monitor: Monitor,
): MultimodalAlignment | undefined {
  const judging = levelOfSide(pair.reference, JUDGING_SIDE);
  const screening = levelOfSide(pair.reference, JUDGING_SIDE / 2);
  const pose = start ?? bestPose(pair, screening, options, during(monitor, 0, 0.7));
  if (!pose) return undefined;
  const check = (): void => monitor(0.8);
  using level = new OrientationLevel(pair, judging);
  let found = chooseModel(level, pose, options, check);
  const [{ vote }, verdict] = [found, verdictOfVote(found.vote)];
  if (verdict === 'failed') return undefined;
  const finest = levelOfSide(pair.reference, FINEST_SIDE) + options.skipScales;
  for (let index = judging - 1; index >= finest && found.vote.correlation > SHARED_DETAIL; index--) {
    using finer = new OrientationLevel(pair, index);
    const refined = fit(finer, found.matrix, found.model, 0, options, check);
    if (refined.vote.correlation < SHARED_DETAIL / 2) break;
    found = refined;
  }
  return { ...found, vote, verdict, field: level.residuals(found.matrix) };
}
