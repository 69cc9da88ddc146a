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
import { normalEquations, refitGainAndBias, weightedCost } from './normal-equations.ts';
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

/** This share of the Hessian's mean diagonal is added in every direction, so that what the picture can't fix stays put. */
const RIDGE = 1e-7;
const FIRST_DAMPING = 0.01;

/** The threshold starts wide, while everything is still an outlier, and narrows. The schedule is Briand's. */
const annealedThreshold = (iteration: number): number => Math.max(80 * 0.9 ** (iteration + 1), 5);

/** A threshold inside the noise would treat most good pixels as outliers. */
const NOISE_DEVIATIONS = 3;

/**
 * Among this many cells, a cell's own turn and zoom add about a hundredth to what their shifts tell of the motion. So the
 * warp Jacobian is taken at each cell's centre. That moves the solution only where the model can't fit the scene.
 */
const MANY_CELLS = 100;

export interface RefinementOptions extends DirectOptions {
  /** The model is known to fit the scene, which allows a cheaper Jacobian. */
  fitsWell?: boolean;
}

/** The cost round one matrix, and the steps that it suggests. */
class Linearisation {
  readonly residuals: LevelResiduals;
  private readonly rule: UpdateRule;
  private readonly refreshGradients?: (matrix: Matrix3) => void;
  private readonly acceleration?: SecantAcceleration;
  private correction?: () => Matrix;

  constructor(
    private readonly level: PairLevel,
    private readonly model: MotionModelName,
    private readonly options: RefinementOptions,
  ) {
    this.rule = UPDATE_RULES[options.method];
    const isExact = !options.fitsWell || this.rule.additive || level.cells.count < MANY_CELLS;
    const shiftsOnly = options.lighting === 'local' && !isExact;
    this.residuals = new LevelResiduals(level, options.lighting, shiftsOnly);
    this.refreshGradients = this.rule.gradients?.(level);
    if (options.acceleration && options.optimiser === 'gauss-newton') this.acceleration = new SecantAcceleration();
  }

  /** Measures the residuals at `matrix` and weighs them afresh, which makes each step one of IRLS. */
  moveTo(matrix: Matrix3, iteration: number): void {
    const { residuals, options } = this;
    this.level.warp([matrix]);
    this.refreshGradients?.(matrix);
    const weigh = (): void => {
      residuals.subtract();
      const noise = options.lighting === 'local' ? NOISE_DEVIATIONS * residuals.medianError : 0;
      residuals.reweigh(options.loss, options.threshold || Math.max(annealedThreshold(iteration), noise));
      residuals.accumulate(this.jacobianAt(matrix));
    };
    weigh();
    if (options.lighting === 'global') {
      residuals.channels.forEach(refitGainAndBias);
      weigh();
    }
  }

  /** Whether `trial` costs less under the current weights, which bound the robust cost from above. */
  improves(trial: Matrix3): boolean {
    const { residuals } = this;
    const weights = residuals.channels.map(({ cellWeights }) => cellWeights.slice());
    const before = weightedCost(residuals, weights);
    this.level.warp([trial]);
    residuals.subtract();
    residuals.accumulate();
    return weightedCost(residuals, weights) <= before;
  }

  step(matrix: Matrix3, damping: number): Matrix3 | undefined {
    const { residuals, level, rule, options } = this;
    const factor = (gain: number): number => rule.descentFactor(gain, level) / residuals.pixelSize;
    const { hessian, descent } = normalEquations(residuals, factor);
    const gaussNewton = Matrix.from1DArray(MOTION, MOTION, hessian);
    if (!(gaussNewton.trace() > 0)) return undefined;
    gaussNewton.add(Matrix.eye(MOTION, MOTION, (RIDGE * gaussNewton.trace()) / MOTION));

    const { normalise } = residuals;
    const basis = parameterBasis(this.model, options.parameters, level.overlap, normalise, this.jacobianAt(matrix));
    const inBasis = (full: Matrix): Matrix => basis.transpose().mmul(full).mmul(basis);
    const parameters = OPTIMISERS[options.optimiser]({
      descent: Matrix.rowVector(descent).mmul(basis).getRow(0),
      gaussNewton: inBasis(gaussNewton),
      newton: () => inBasis((this.correction ??= newtonCorrection(residuals))().add(gaussNewton)),
      damping,
      stepCorrection: options.stepCorrection,
    });
    if (!parameters) return undefined;
    const proposed = basis.mmul(Matrix.columnVector(parameters)).getColumn(0);
    const change = [...(this.acceleration?.stretch(proposed) ?? proposed), 0];
    return compose(invert(normalise), rule.apply(this.normalised(matrix), change), normalise);
  }

  private normalised(matrix: Matrix3): Matrix3 {
    return compose(this.residuals.normalise, matrix, invert(this.residuals.normalise));
  }

  private jacobianAt(matrix: Matrix3): Matrix3 {
    return this.rule.additive ? this.normalised(matrix) : IDENTITY;
  }
}

/**
 * Refines `start` on one level by iteratively reweighted least squares (IRLS). It minimises
 * Σ w(c) ρ(|I(W(x)) - g(c) T(x) - b(c)|²) over the warp W, where T is the reference, I the frame, ρ the loss, and c the
 * cell of pixel x, whose weight w, gain g and bias b follow `options.lighting`.
 *
 * `start` takes a pixel of the full-size reference to the frame. Steps stay within `model`, and the result within
 * `family`, which contains it. It stops once a step moves no corner by `options.tolerance` of the level's pixels.
 */
export function refineLevel(
  level: PairLevel,
  start: Matrix3,
  model: MotionModelName,
  options: RefinementOptions,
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
    errors.push(cost.residuals.error);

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
