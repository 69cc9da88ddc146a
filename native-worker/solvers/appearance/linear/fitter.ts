import type { Matrix } from 'ml-matrix';
import type { AppearanceMethod } from '../../../tools/landmarks/api/appearance.ts';
import type { StopReason } from '../../../api/operation.ts';
import type { Arena } from '../../../parallel/index.ts';
import { SecantAcceleration } from '../../alignment/direct/acceleration.ts';
import { type Monitor, unmonitored } from '../../monitor.ts';
import { Cholesky } from './algebra.ts';
import type { Appearance } from './appearance.ts';
import type { PlanarImage } from './domain.ts';
import {
  blockwiseGram,
  type NormalEquations,
  type Lineariser,
  METHODS,
  normalise,
  normaliseRobustly,
} from './methods.ts';
import { Residual, type Robustness } from './residual.ts';
import type { Warp } from './warp.ts';

export interface AppearanceFitSettings extends Robustness {
  iterations: number;
  /** A step that moves the points by no more than this many pixels of the domain is the last. */
  tolerance: number;
  /** The weight of the warp's prior, as a multiple of the mean squared error. */
  priorWeight: number;
  /** How many times the appearance alone is fitted before the first step. The papers start from the mean. */
  warmUp: number;
  /** Whether steps that keep falling short are lengthened. */
  acceleration: boolean;
}

export interface AppearanceFit<Pose> {
  pose: Pose;
  /** It is taken at `pose`, with the appearance that fits best there. */
  residual: Residual;
  /** The weighted root mean square error before each step. */
  errors: number[];
  stopReason: StopReason;
}

/** Fits one appearance model under one warp to any number of pictures. */
export class Fitter<Pose> {
  /** Gives the modes' Gram matrix under a weight for each block. Only a robust method has one. */
  private readonly modeGram?: (blockWeights: number[]) => Matrix;
  private readonly linearise: Lineariser;

  constructor(
    arena: Arena,
    readonly model: Appearance,
    readonly warp: Warp<Pose>,
    private readonly method: AppearanceMethod,
  ) {
    if (METHODS[method].robust) this.modeGram = blockwiseGram(arena, model, model.modes);
    this.linearise = METHODS[method].prepare(arena, model, warp.jacobian);
  }

  /**
   * Minimises Σ ρ(|I(W(x; p)) - A₀(x) - Σ λₖ Aₖ(x)|) over the pose p and the appearance λ by inverse compositional steps
   * from `start`. I is the picture, A₀ the mean, Aₖ the modes and ρ the loss. The fit's residual is in `arena`.
   */
  fit(
    arena: Arena,
    picture: PlanarImage,
    start: Pose,
    settings: AppearanceFitSettings,
    monitor: Monitor = unmonitored,
  ): AppearanceFit<Pose> {
    const { warp, model } = this;
    const residual = new Residual(arena, model);
    const errors: number[] = [];
    let pose = start;
    const acceleration = settings.acceleration ? new SecantAcceleration() : undefined;
    const iterate = (): StopReason => {
      for (let iteration = 0; iteration < settings.iterations; iteration++) {
        monitor(iteration / settings.iterations);
        if (METHODS[this.method].robust) residual.reweigh(settings);
        const { meanSquare } = residual;
        const equations = this.linearise(residual);
        if (!(meanSquare >= 0 && equations.hessian.trace() > 0)) return 'degenerate';
        errors.push(Math.sqrt(meanSquare));
        const proposed = this.solve(equations, pose, settings.priorWeight * meanSquare);
        const step = acceleration?.stretch(proposed) ?? proposed;
        const next = warp.composeInverse(pose, step);
        const movement = warp.distance(pose, next);
        if (!(movement < Math.hypot(model.domain.size.width, model.domain.size.height) / 2)) return 'diverged';
        if (equations.appearanceStep) residual.changeAppearance(equations.appearanceStep(step));
        residual.sample(picture, warp.matrices((pose = next)));
        if (movement <= settings.tolerance) return 'converged';
      }
      return 'iteration-limit';
    };
    residual.sample(picture, warp.matrices(pose));
    for (let round = 0; round < settings.warmUp; round++) this.fitAppearance(residual, settings);
    const stopReason = iterate();
    this.fitAppearance(residual, settings);
    return { pose, residual, errors, stopReason };
  }

  private fitAppearance(residual: Residual, robustness: Robustness): void {
    if (!this.modeGram) return normalise(residual);
    residual.reweigh(robustness);
    normaliseRobustly(residual, this.modeGram(this.model.domain.blockMeans(residual.weights)));
  }

  /** Adds the Gaussian prior and solves. A step is composed inversely, so it takes its own length off each parameter. */
  private solve({ hessian, descent }: NormalEquations, pose: Pose, weight: number): number[] {
    const { values = [], precisions = [] } = this.warp.prior?.(pose) ?? {};
    const [regularised, rightSide] = [hessian.clone(), [...descent]];
    precisions.forEach((precision, k) => {
      regularised.set(k, k, regularised.get(k, k) + weight * precision);
      rightSide[k] += weight * precision * values[k];
    });
    return new Cholesky(regularised).solve(rightSide);
  }
}
