import type { AlignOptions, MotionModelName } from '../../api/align.ts';
import type { Matrix3, Point, Transform } from '../../api/geometry.ts';
import type { StopReason } from '../../api/operation.ts';
import { during, type Monitor } from '../monitor.ts';
import { middleOf, restrict } from '../motion/models.ts';
import { refineCoarseToFine } from './direct/coarse-to-fine.ts';
import type { Refinement } from './direct/lucas-kanade.ts';
import { type Evidence, finestLevel, gatherEvidence, judgingLevel } from './evidence.ts';
import { simplestModel } from './model-choice.ts';
import { overlapOf, type Pair } from './pair.ts';
import { fitRadial, tangentOf } from './radial.ts';
import type { Candidate } from './search.ts';
import { informationOf, survey, type Survey } from './survey.ts';
import { judge, type Judgement } from './verdict.ts';

export interface PairAlignment extends Judgement {
  transform: Transform;
  model: MotionModelName;
  evidence: Evidence;
  /** Of the final transform, finest first. */
  surveys: Survey[];
  errors: number[];
  stopReason: StopReason;
}

/** The model in which the search runs, before any simpler one is considered. */
export function richestModel({ model, method }: AlignOptions): MotionModelName {
  if (model !== 'auto') return model;
  return method === 'inverse-additive' ? 'affine' : 'homography';
}

/** The finest level worth refining on: below it the pictures hold only noise, or detail that they don't share. */
function finestUseful(pair: Pair, matrix: Matrix3, judged: Survey, skip: number): Survey {
  const limit = finestLevel(matrix, overlapOf(pair, matrix)) + skip;
  let finest = judged;
  while (finest.level > limit) {
    const finer = survey(pair, finest.level - 1, matrix);
    if (informationOf(finer) < informationOf(finest) / 2) break;
    finest = finer;
  }
  return finest;
}

/** Takes the search's winner to full precision, in the simplest model that will do, and judges it. */
export function finishPair(pair: Pair, candidate: Candidate, options: AlignOptions, monitor: Monitor): PairAlignment {
  let model = richestModel(options);
  let { matrix, errors, stopReason }: Refinement = candidate;
  const judged = judgingLevel(pair, matrix);
  const useful = finestUseful(pair, matrix, candidate.evidence.survey, options.skipScales);
  const finest = Math.max(useful.level, options.skipScales);
  const refine = (coarsest: number, progress: Monitor): void => {
    const refined = refineCoarseToFine(pair, matrix, model, options, { coarsest, finest }, progress);
    ({ matrix, stopReason } = refined);
    errors = [...errors, ...refined.errors];
  };
  refine(judged - 1, during(monitor, 0, 0.7));

  let fine = survey(pair, finest, matrix);
  const simplest = options.model === 'auto' && !options.radial ? simplestModel(fine, matrix, model) : model;
  if (simplest !== model) {
    model = simplest;
    matrix = restrict(matrix, model, middleOf(overlapOf(pair, matrix)));
    refine(finest + 1, during(monitor, 0.7, 0.9));
  }

  const levels = Array.from({ length: judged + 2 - finest }, (_, step) => judged + 1 - step);
  const transform = options.radial ? fitRadial(pair, matrix, model, levels, during(monitor, 0.7, 1)) : { matrix };
  const near = transform.radial && ((point: Point): Matrix3 => tangentOf(transform, point, pair.reference, pair.frame));
  if (near || model !== richestModel(options)) fine = survey(pair, finest, transform.matrix, near);
  const evidence = gatherEvidence(pair, transform.matrix, near);
  const surveys = [fine, evidence.survey, ...[1, 2].map((up) => survey(pair, judged + up, transform.matrix, near))];
  return { transform, model, evidence, surveys, errors, stopReason, ...judge(pair, transform.matrix, evidence) };
}
