import type { AlignOptions, MotionModelName } from '../../tools/align/api/align.ts';
import type { Matrix3, Point, Transform } from '../../api/geometry.ts';
import type { StopReason } from '../../api/operation.ts';
import { during, type Monitor } from '../monitor.ts';
import { middleOf, restrict } from '../motion/models.ts';
import { quantile } from '../statistics.ts';
import type { Candidate } from './contest.ts';
import { COARSE_TOLERANCE } from './direct/coarse-to-fine.ts';
import { Level } from './direct/level.ts';
import { isLost, type Refinement, refineLevel } from './direct/lucas-kanade.ts';
import { type Evidence, finestLevel, gatherEvidence } from './evidence.ts';
import { simplestModel } from './model-choice.ts';
import { overlapOf, type Pair } from './pair.ts';
import { fitRadial, tangentOf } from './radial.ts';

import { informationOf, lengthOf, recognises, survey, type Survey, surveyLevel } from './survey.ts';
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

interface Stage extends Refinement {
  model: MotionModelName;
  survey: Survey;
}

/** Steps this much smaller than the misalignment that no motion can remove are not worth taking. */
const SHARE_OF_RESIDUAL = 0.1;

function refineStage(level: Level, from: Stage, options: AlignOptions, monitor: Monitor): Stage {
  if (options.lighting === 'local') level.matchSharpness(from.matrix);
  const left = quantile(from.survey.witnesses.filter(recognises).map(lengthOf), 0.5) || 0;
  const floor = (SHARE_OF_RESIDUAL * left) / level.pixelSize;
  const tolerance = Math.max(options.tolerance, floor);
  const { matrix, errors, stopReason } = refineLevel(
    level,
    from.matrix,
    from.model,
    { ...options, tolerance },
    monitor,
  );
  return { ...from, matrix, stopReason, errors: [...from.errors, ...errors], survey: surveyLevel(level, [matrix]) };
}

/** Below this likeness, blur or noise may make a level coarser than the judged one the most telling. */
const CRISP = 0.85;

/** The level to refine on first: the next finer one, unless the judged level or a coarser one tells more. */
function firstLevel(pair: Pair, { matrix, evidence }: Candidate): number {
  let best = evidence.survey;
  if (evidence.likeness > CRISP) return best.level - 1;
  while (best.level < evidence.survey.level + 2) {
    const coarser = survey(pair, best.level + 1, matrix);
    if (informationOf(coarser) <= informationOf(best)) break;
    best = coarser;
  }
  return best.level;
}

/** Refines level by level, and stops where the pictures hold only noise, or detail that they don't share. */
function descend(pair: Pair, candidate: Candidate, options: AlignOptions, monitor: Monitor): Stage {
  const finest = finestLevel(candidate.matrix, overlapOf(pair, candidate.matrix)) + options.skipScales;
  const first = Math.max(firstLevel(pair, candidate), finest);
  let stage: Stage = { ...candidate, model: richestModel(options), survey: candidate.evidence.survey };
  for (let index = first; index >= finest; index--) {
    using level = new Level(pair, index, stage.matrix, options);
    const tolerance = index > finest ? Math.max(options.tolerance, COARSE_TOLERANCE) : options.tolerance;
    const finer = refineStage(
      level,
      stage,
      { ...options, tolerance },
      during(monitor, 2 ** (finest - index - 1), 2 ** (finest - index)),
    );
    if (isLost(finer) || (index < first && informationOf(finer.survey) < informationOf(stage.survey))) break;
    stage = finer;
  }
  return stage;
}

function simplify(pair: Pair, stage: Stage, options: AlignOptions, monitor: Monitor): Stage {
  const model = simplestModel(stage.survey, stage.matrix, stage.model);
  if (model === stage.model) return stage;
  const matrix = restrict(stage.matrix, model, middleOf(overlapOf(pair, stage.matrix)));
  using level = new Level(pair, stage.survey.level, matrix, options);
  const simpler = refineStage(level, { ...stage, model, matrix }, options, monitor);
  return isLost(simpler) ? stage : simpler;
}

/** Takes the search's winner to full precision, in the simplest model that will do, and judges it. */
export function finishPair(pair: Pair, candidate: Candidate, options: AlignOptions, monitor: Monitor): PairAlignment {
  let stage = descend(pair, candidate, options, during(monitor, 0, 0.7));
  const rest = during(monitor, 0.7, 1);
  if (options.model === 'auto' && !options.radial) stage = simplify(pair, stage, options, rest);

  const { matrix, model, errors, stopReason } = stage;
  const span = { coarsest: candidate.evidence.survey.level + 1, finest: stage.survey.level };
  const transform = options.radial ? fitRadial(pair, matrix, model, span, rest) : { matrix };
  const near = transform.radial && ((point: Point): Matrix3 => tangentOf(transform, point, pair.reference, pair.frame));
  const surveyAt = (level: number): Survey => survey(pair, level, transform.matrix, near);
  const evidence = gatherEvidence(pair, transform.matrix, near);
  const surveys = [
    near ? surveyAt(span.finest) : stage.survey,
    evidence.survey,
    surveyAt(span.coarsest),
    surveyAt(span.coarsest + 1),
  ];
  return {
    transform,
    model,
    evidence,
    surveys,
    errors,
    stopReason,
    ...judge(pair, transform.matrix, evidence, candidate.ambiguous),
  };
}
