import type { AlignedFrame, AlignOptions } from '../../tools/align/api/align.ts';
import { compose, IDENTITY, invert } from '../../api/geometry.ts';
import { Arena } from '../../parallel/index.ts';
import { during, type Monitor } from '../monitor.ts';
import { cornerDistance, simplerOf, wholeOf } from '../motion/models.ts';
import { finishPair, type PairAlignment } from './align-pair.ts';
import type { Picture } from './picture.ts';
import { composeRadial } from './radial.ts';
import { residualMap, residualWithin } from './residual-map.ts';
import { chooseRoute, type FrameProblem, type Neighbour } from './chain.ts';
import { judgeResidual, RANK } from './verdict.ts';

export type FrameAlignment = Omit<AlignedFrame, 'file' | 'size' | 'output'>;

export function failedFrame(reason: string): FrameAlignment {
  const nothing = { matrix: null, model: null, residual: null, residualMap: null, via: null };
  return { ...nothing, verdict: 'failed', reason, score: 0, errors: [], stopReason: 'degenerate' };
}

export const REFERENCE_FRAME: FrameAlignment = {
  ...failedFrame('This is the reference.'),
  matrix: IDENTITY,
  model: 'translation',
  verdict: 'aligned',
  score: 1,
  residual: 0,
  stopReason: 'completed',
};

function throughNeighbour(link: PairAlignment, via: Neighbour, { reference, frame }: FrameProblem): PairAlignment {
  const matrix = compose(link.transform.matrix, via.transform.matrix);
  const bent = link.transform.radial ?? via.transform.radial;
  const transform = bent
    ? composeRadial(reference, via.transform, via.picture, link.transform, frame, matrix)
    : { matrix };
  const model = simplerOf(link.model, via.model) === link.model ? via.model : link.model;
  if (RANK[via.verdict] >= RANK[link.verdict]) return { ...link, transform, model };
  return {
    ...link,
    transform,
    model,
    verdict: via.verdict,
    reason: 'It lines up with its neighbour, which is itself in doubt.',
  };
}

/**
 * Estimates the motion between the reference and one frame, directly or through its neighbour, and judges it.
 *
 * A coarse search over phase correlation, SIFT with RANSAC and star patterns starts a robust Lucas-Kanade refinement
 * (see `refineLevel` for the cost). The resulting matrix takes a pixel (x, y, 1) of the reference to the same point in
 * the frame, and is null if the frame failed. Residuals are in pixels of the reference.
 *
 * `problem.reference` and `problem.frame` come from `preparePicture`, and may differ in size. `region` limits the fit
 * to a part of the reference, `start` replaces the search, and `seed` fixes RANSAC's samples.
 */
export function alignFrame(problem: FrameProblem, options: AlignOptions, monitor: Monitor): FrameAlignment {
  using arena = new Arena();
  const { pair, hypothesis, via } = chooseRoute(arena, problem, options, during(monitor, 0, 0.6));
  if (hypothesis.verdict === 'failed') return { ...failedFrame(hypothesis.reason), errors: hypothesis.errors };
  const own = finishPair(pair, hypothesis, options, during(monitor, 0.6, 1));
  if (own.verdict === 'failed') return { ...failedFrame(own.reason), errors: own.errors };

  const found = via ? throughNeighbour(own, via, problem) : own;
  const { transform, model, quality, errors, stopReason } = found;
  const map = residualMap(found.fields, via ? invert(via.transform.matrix) : IDENTITY, problem.reference);
  return {
    ...transform,
    ...judgeResidual(found, map, quality.field.pixelSize),
    score: quality.score,
    model,
    via: via?.index ?? null,
    errors,
    stopReason,
    residual: residualWithin(map, 0.5),
    residualMap: map,
  };
}

/** Resampling would blur a frame by more than a move of so few pixels could sharpen the stack. */
const STILL = 0.1;

/** Leaves a frame that already agrees with the reference exactly where it is. */
export function leaveIfStill(alignment: FrameAlignment, reference: Picture): FrameAlignment {
  const { matrix, radial, verdict } = alignment;
  if (!matrix || radial || cornerDistance(matrix, IDENTITY, wholeOf(reference)) >= STILL) return alignment;
  const reason = verdict === 'aligned' ? 'It already lines up, and was left where it is.' : alignment.reason;
  return { ...alignment, matrix: IDENTITY, model: 'translation', reason };
}
