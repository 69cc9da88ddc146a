import type { AlignedFrame, AlignOptions } from '../../tools/align/api/align.ts';
import { compose, IDENTITY, invert, type Matrix3, type Size } from '../../api/geometry.ts';
import { percent } from '../../api/words.ts';
import { Arena } from '../../parallel/index.ts';
import { during, type Monitor } from '../monitor.ts';
import { cornerDistance, simplerOf, wholeOf } from '../motion/models.ts';
import { finishPair } from './align-pair.ts';
import { alignMultimodal, edgesAgree } from './multimodal/align.ts';
import type { PicturePair } from './pair.ts';
import { composeRadial } from './radial.ts';
import { residualMap, residualWithin } from './residual-map.ts';
import { chooseRoute, findRoutes, type FrameProblem, type Route } from './chain.ts';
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

function finishByGreys(
  problem: FrameProblem<Size>,
  { found, isLink }: Route,
  options: AlignOptions,
  monitor: Monitor,
): FrameAlignment {
  const { pair, hypothesis } = found;
  if (hypothesis.verdict === 'failed') return { ...failedFrame(hypothesis.reason), errors: hypothesis.errors };
  const own = finishPair(pair, hypothesis, options, monitor);
  if (own.verdict === 'failed') return { ...failedFrame(own.reason), errors: own.errors };

  const via = isLink ? problem.neighbour : undefined;
  const { transform, model, quality, errors, stopReason } = own;
  const map = residualMap(own.fields, via ? invert(via.transform.matrix) : IDENTITY, problem.reference);
  return {
    ...transform,
    ...judgeResidual(own, map, quality.field.pixelSize),
    score: quality.score,
    model,
    via: via?.index ?? null,
    errors,
    stopReason,
    residual: residualWithin(map, 0.5),
    residualMap: map,
  };
}

/** Tries the directions of edges, where greys led nowhere or to a motion under which edges don't agree. */
function orByEdges(
  byGreys: FrameAlignment,
  pair: PicturePair,
  start: Matrix3 | undefined,
  options: AlignOptions,
  monitor: Monitor,
): FrameAlignment {
  if (byGreys.matrix && edgesAgree(pair, byGreys.matrix)) return byGreys;
  const found = alignMultimodal(pair, start, options, monitor);
  if (!found || RANK[found.verdict] < RANK[byGreys.verdict]) return byGreys;
  const { matrix, model, verdict, vote, errors, stopReason } = found;
  const map = residualMap([found.field], IDENTITY, pair.reference);
  const reason =
    verdict === 'aligned'
      ? `It looks unlike the reference, but the edges line up in ${percent(vote.score)} of its parts.`
      : `It looks unlike the reference, and the edges line up in only ${percent(vote.score)} of its parts.`;
  const residuals = { residual: residualWithin(map, 0.5), residualMap: map };
  return { matrix, verdict, reason, score: vote.score, model, via: null, errors, stopReason, ...residuals };
}

/** Takes a route to full precision. A link's transform stays one from the neighbour, until `throughNeighbour`. */
export function finishRoute(
  problem: FrameProblem<Size>,
  route: Route,
  options: AlignOptions,
  monitor: Monitor,
): FrameAlignment {
  const { verdict, quality } = route.found.hypothesis;
  const mayBeUnlike = options.unlike && !route.isLink && verdict !== 'aligned' && quality.textured > 0;
  const byGreys = finishByGreys(problem, route, options, during(monitor, 0, mayBeUnlike ? 0.3 : 1));
  if (!mayBeUnlike || byGreys.verdict === 'aligned') return byGreys;
  return orByEdges(byGreys, route.found.pair, problem.start, options, during(monitor, 0.3, 1));
}

/** Composes a link with its neighbour's transform. The frame is no surer than its neighbour. */
export function throughNeighbour(
  link: FrameAlignment,
  { reference, frame, neighbour }: FrameProblem<Size>,
): FrameAlignment {
  if (link.via === null || !neighbour || !link.matrix || !link.model) return link;
  const [first, second] = [neighbour.transform, { matrix: link.matrix, radial: link.radial }];
  const matrix = compose(second.matrix, first.matrix);
  const transform =
    (second.radial ?? first.radial)
      ? composeRadial(reference, first, neighbour.picture, second, frame, matrix)
      : { matrix };
  const model = simplerOf(link.model, neighbour.model) === link.model ? neighbour.model : link.model;
  if (RANK[neighbour.verdict] >= RANK[link.verdict]) return { ...link, ...transform, model };
  const reason = 'It lines up with its neighbour, which is itself in doubt.';
  return { ...link, ...transform, model, verdict: neighbour.verdict, reason };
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
  const routes = findRoutes(arena, problem, options, during(monitor, 0, 0.5));
  const route = chooseRoute(arena, problem, routes, options, during(monitor, 0.5, 0.6));
  return throughNeighbour(finishRoute(problem, route, options, during(monitor, 0.6, 1)), problem);
}

/** Resampling would blur a frame by more than a move of so few pixels could sharpen the stack. */
const STILL = 0.1;

/** Leaves a frame that already agrees with the reference exactly where it is. */
export function leaveIfStill(alignment: FrameAlignment, reference: Size): FrameAlignment {
  const { matrix, radial, verdict } = alignment;
  if (!matrix || radial || cornerDistance(matrix, IDENTITY, wholeOf(reference)) >= STILL) return alignment;
  const reason = verdict === 'aligned' ? 'It already lines up, and was left where it is.' : alignment.reason;
  return { ...alignment, matrix: IDENTITY, model: 'translation', reason };
}
