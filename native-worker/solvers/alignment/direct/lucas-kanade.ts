// The one Lucas-Kanade loop. By default it is Algorithm 3 of Briand, Facciolo and Sánchez, "Improvements of the
// Inverse Compositional Algorithm for Parametric Motion Estimation" (2018), with a gain and bias per cell
// and secant acceleration added.
import { Matrix } from 'ml-matrix';
import type { DirectOptions, MotionModelName } from '../../../tools/align/api/align.ts';
import { compose, IDENTITY, invert, type Matrix3 } from '../../../api/geometry.ts';
import type { StopReason } from '../../../api/operation.ts';
import { type Monitor, unmonitored } from '../../monitor.ts';
import { cornerDistance, middleOf, restrict, scaleAt } from '../../motion/models.ts';
import { SecantAcceleration } from './acceleration.ts';
import { LevelResiduals, MOTION } from './residuals.ts';
import type { PairLevel } from './level.ts';
import { cellWeights, normalEquations, refitExposure, weightedCost } from './normal-equations.ts';
import { newtonCorrection, OPTIMISERS } from './optimisers.ts';
import { parameterBasis } from './parameters.ts';
import { UPDATE_RULES, type UpdateRule } from './update-rules.ts';

export interface LucasKanadeResult {
  /** Takes a pixel of the full-size reference to the frame. */
  matrix: Matrix3;
  stopReason: StopReason;
  /** The root mean square residual before each step, in grey levels. */
  errors: number[];
}

export const isLost = ({ stopReason }: LucasKanadeResult): boolean =>
  stopReason === 'degenerate' || stopReason === 'diverged';

/** A share of the mean curvature added in every direction, so that what the picture can't fix stays put. */
const RIDGE = 1e-7;
const FIRST_DAMPING = 0.01;

/** The threshold starts wide, while everything is still an outlier, and narrows. */
const annealedThreshold = (iteration: number): number => Math.max(80 * 0.9 ** (iteration + 1), 5);

/** In deviations. A threshold inside the noise would treat most good pixels as outliers. */
const NOISE_REACH = 3;

/** The cost round one matrix, and the steps that it suggests. */
class Linearisation {
  readonly comparison: LevelResiduals;
  private readonly rule: UpdateRule;
  private readonly refreshGradients?: (matrix: Matrix3) => void;
  private readonly acceleration?: SecantAcceleration;
  private correction?: (weights: number[][]) => Matrix;
  private weights: number[][] = [];

  constructor(
    private readonly level: PairLevel,
    private readonly model: MotionModelName,
    private readonly options: DirectOptions,
  ) {
    this.comparison = new LevelResiduals(level, options.lighting);
    this.rule = UPDATE_RULES[options.method];
    this.refreshGradients = this.rule.gradients?.(level);
    if (options.acceleration && options.optimiser === 'gauss-newton') this.acceleration = new SecantAcceleration();
  }

  /** Measures the residuals at `matrix`, and weighs them afresh. */
  moveTo(matrix: Matrix3, iteration: number): void {
    const { comparison, options } = this;
    this.level.warp([matrix]);
    this.refreshGradients?.(matrix);
    const weigh = (): void => {
      comparison.subtract();
      const noise = options.lighting === 'local' ? NOISE_REACH * comparison.typicalError : 0;
      comparison.reweigh(options.loss, options.threshold || Math.max(annealedThreshold(iteration), noise));
      comparison.accumulate(this.jacobianAt(matrix));
    };
    weigh();
    if (options.lighting === 'global') {
      comparison.exposures.forEach((_, channel, all) => (all[channel] = refitExposure(comparison, channel)));
      weigh();
    }
    this.weights = cellWeights(comparison);
  }

  /** Whether `trial` costs less under the current weights, which bound the robust cost from above. */
  improves(trial: Matrix3): boolean {
    const { comparison, weights } = this;
    const before = weightedCost(comparison, weights);
    this.level.warp([trial]);
    comparison.subtract();
    comparison.accumulate();
    return weightedCost(comparison, weights) <= before;
  }

  step(matrix: Matrix3, damping: number): Matrix3 | undefined {
    const { comparison, level, rule, weights, options } = this;
    const { hessian, descent } = normalEquations(
      comparison,
      weights,
      (gain) => rule.slope(gain, level) / comparison.pixelSize,
    );
    const curvature = Matrix.from1DArray(MOTION, MOTION, hessian);
    if (!(curvature.trace() > 0)) return undefined;
    curvature.add(Matrix.eye(MOTION, MOTION, (RIDGE * curvature.trace()) / MOTION));

    const { normalise } = comparison;
    const basis = parameterBasis(this.model, options.parameters, level.overlap, normalise, this.jacobianAt(matrix));
    const inBasis = (full: Matrix): Matrix => basis.transpose().mmul(full).mmul(basis);
    const amounts = OPTIMISERS[options.optimiser]({
      descent: Matrix.rowVector(descent).mmul(basis).getRow(0),
      gaussNewton: inBasis(curvature),
      newton: () => inBasis((this.correction ??= newtonCorrection(comparison))(weights).add(curvature)),
      damping,
      stepCorrection: options.stepCorrection,
    });
    if (!amounts) return undefined;
    const proposed = basis.mmul(Matrix.columnVector(amounts)).getColumn(0);
    const change = [...(this.acceleration?.stretch(proposed) ?? proposed), 0];
    return compose(invert(normalise), rule.apply(this.normalised(matrix), change), normalise);
  }

  private normalised(matrix: Matrix3): Matrix3 {
    return compose(this.comparison.normalise, matrix, invert(this.comparison.normalise));
  }

  private jacobianAt(matrix: Matrix3): Matrix3 {
    return this.rule.additive ? this.normalised(matrix) : IDENTITY;
  }
}

/**
 * Refines `start` on one level. Steps stay within `model`, and the result within `family`, which contains it.
 * It stops once a step moves no corner by `options.tolerance` of the level's pixels.
 */
export function refineLevel(
  level: PairLevel,
  start: Matrix3,
  model: MotionModelName,
  options: DirectOptions,
  monitor: Monitor = unmonitored,
  family = model,
): LucasKanadeResult {
  const { overlap, pixelSize } = level;
  const cost = new Linearisation(level, model, options);
  const errors: number[] = [];
  let matrix = start;
  let damping = FIRST_DAMPING;
  for (let iteration = 0; iteration < options.iterations; iteration++) {
    monitor(iteration / options.iterations);
    cost.moveTo(matrix, iteration);
    const proposed = cost.step(matrix, damping);
    if (!proposed) return { matrix, errors, stopReason: 'degenerate' };
    errors.push(cost.comparison.error);

    const next = restrict(proposed, family, middleOf(overlap));
    const movement = cornerDistance(matrix, next, overlap) / scaleAt(matrix, middleOf(overlap));
    if (!(movement < Math.hypot(overlap.width, overlap.height))) return { matrix, errors, stopReason: 'diverged' };
    const accepted = options.optimiser !== 'levenberg-marquardt' || cost.improves(next);
    damping *= accepted ? 0.1 : 10;
    if (accepted) matrix = next;
    if (movement <= options.tolerance * pixelSize) return { matrix, errors, stopReason: 'converged' };
  }
  return { matrix, errors, stopReason: 'iteration-limit' };
}
