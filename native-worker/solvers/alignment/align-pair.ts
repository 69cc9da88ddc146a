import type { AlignOptions, MotionModelName } from '../../tools/align/api/align.ts';
import type { Matrix3, Point, Transform } from '../../api/geometry.ts';
import type { StopReason } from '../../api/operation.ts';
import { during, type Monitor } from '../monitor.ts';
import { middleOf, restrict } from '../motion/models.ts';
import { quantile } from '../statistics.ts';
import type { Hypothesis } from './hypotheses.ts';
import { COARSE_TOLERANCE } from './direct/coarse-to-fine.ts';
import { PairLevel } from './direct/level.ts';
import { isLost, type LucasKanadeResult, refineLevel } from './direct/lucas-kanade.ts';
import { type FitQuality, finestLevel, assessFit } from './fit-quality.ts';
import { simplestModel } from './model-choice.ts';
import { overlapOf, type PicturePair } from './pair.ts';
import { fitRadial, tangentOf } from './radial.ts';
import {
  totalInformation,
  shiftLength,
  isCorrelated,
  measureResiduals,
  type ResidualField,
  residualsOfLevel,
} from './residual-field.ts';
import { judge, type MotionVerdict } from './verdict.ts';

export interface PairAlignment extends MotionVerdict {
  transform: Transform;
  model: MotionModelName;
  quality: FitQuality;
  /** These are the residuals of the final transform, finest first. */
  fields: ResidualField[];
  errors: number[];
  stopReason: StopReason;
}

/** The model in which the search runs, before any simpler one is considered. */
export function richestModel({ model, method }: AlignOptions): MotionModelName {
  if (model !== 'auto') return model;
  return method === 'inverse-additive' ? 'affine' : 'homography';
}

interface RefinedLevel extends LucasKanadeResult {
  model: MotionModelName;
  field: ResidualField;
}

/** Steps this much smaller than the misalignment that no motion can remove are not worth taking. */
const SHARE_OF_RESIDUAL = 0.1;
/** A model fits the scene if it leaves no more than this many of the level's pixels. Parallax in real stacks left more. */
const WELL_FITTED = 0.1;

function refineAndMeasure(level: PairLevel, from: RefinedLevel, options: AlignOptions, monitor: Monitor): RefinedLevel {
  if (options.lighting === 'local') level.matchSharpness(from.matrix);
  const residual = quantile(from.field.cells.filter(isCorrelated).map(shiftLength), 0.5) || 0;
  const floor = (SHARE_OF_RESIDUAL * residual) / level.pixelSize;
  const tolerance = Math.max(options.tolerance, floor);
  const { matrix, errors, stopReason } = refineLevel(
    level,
    from.matrix,
    from.model,
    { ...options, tolerance, fitsWell: residual < WELL_FITTED * level.pixelSize },
    monitor,
  );
  return { ...from, matrix, stopReason, errors: [...from.errors, ...errors], field: residualsOfLevel(level, [matrix]) };
}

/** Below this correlation, blur or noise may make a level coarser than the judged one the most telling. */
const CRISP = 0.85;

/** The level to refine on first: the next finer one, unless the judged level or a coarser one tells more. */
function firstLevel(pair: PicturePair, { matrix, quality }: Hypothesis): number {
  let best = quality.field;
  if (quality.correlation > CRISP) return best.level - 1;
  while (best.level < quality.field.level + 2) {
    const coarser = measureResiduals(pair, best.level + 1, matrix);
    if (totalInformation(coarser) <= totalInformation(best)) break;
    best = coarser;
  }
  return best.level;
}

/** Refines level by level, and stops where the pictures hold only noise, or detail that they don't share. */
function descend(pair: PicturePair, hypothesis: Hypothesis, options: AlignOptions, monitor: Monitor): RefinedLevel {
  const finest = finestLevel(hypothesis.matrix, overlapOf(pair, hypothesis.matrix)) + options.skipScales;
  const first = Math.max(firstLevel(pair, hypothesis), finest);
  let refined: RefinedLevel = { ...hypothesis, model: richestModel(options), field: hypothesis.quality.field };
  for (let index = first; index >= finest; index--) {
    using level = new PairLevel(pair, index, refined.matrix, options);
    const tolerance = index > finest ? Math.max(options.tolerance, COARSE_TOLERANCE) : options.tolerance;
    const finer = refineAndMeasure(
      level,
      refined,
      { ...options, tolerance },
      during(monitor, 2 ** (finest - index - 1), 2 ** (finest - index)),
    );
    if (isLost(finer) || (index < first && totalInformation(finer.field) < totalInformation(refined.field))) break;
    refined = finer;
  }
  return refined;
}

function simplify(pair: PicturePair, refined: RefinedLevel, options: AlignOptions, monitor: Monitor): RefinedLevel {
  const model = simplestModel(refined.field, refined.matrix, refined.model);
  if (model === refined.model) return refined;
  const matrix = restrict(refined.matrix, model, middleOf(overlapOf(pair, refined.matrix)));
  using level = new PairLevel(pair, refined.field.level, matrix, options);
  const simpler = refineAndMeasure(level, { ...refined, model, matrix }, options, monitor);
  return isLost(simpler) ? refined : simpler;
}

/** Takes the search's winner to full precision, in the simplest model that will do, and judges it. */
export function finishPair(
  pair: PicturePair,
  hypothesis: Hypothesis,
  options: AlignOptions,
  monitor: Monitor,
): PairAlignment {
  let refined = descend(pair, hypothesis, options, during(monitor, 0, 0.7));
  const rest = during(monitor, 0.7, 1);
  if (options.model === 'auto' && !options.radial) refined = simplify(pair, refined, options, rest);

  const { matrix, model, errors, stopReason } = refined;
  const levels = { coarsest: hypothesis.quality.field.level + 1, finest: refined.field.level };
  const transform = options.radial ? fitRadial(pair, matrix, model, levels, rest) : { matrix };
  const near = transform.radial && ((point: Point): Matrix3 => tangentOf(transform, point, pair.reference, pair.frame));
  const fieldAt = (level: number): ResidualField => measureResiduals(pair, level, transform.matrix, near);
  const quality = assessFit(pair, transform.matrix, near);
  const fields = [
    near ? fieldAt(levels.finest) : refined.field,
    quality.field,
    fieldAt(levels.coarsest),
    fieldAt(levels.coarsest + 1),
  ];
  return {
    transform,
    model,
    quality,
    fields,
    errors,
    stopReason,
    ...judge(pair, transform.matrix, quality, hypothesis.ambiguous),
  };
}
