import { type DirectOptions, directOptions } from '../../../tools/align/api/align.ts';
import type { Matrix3 } from '../../../api/geometry.ts';
import { type Arena, kernels } from '../../../parallel/index.ts';
import { quantile } from '../../statistics.ts';
import { plus } from '../../vectors.ts';
import type { Appearance } from './appearance.ts';
import type { PlanarImage } from './domain.ts';
import { projections, type ImageStack } from './stack.ts';

export interface Robustness {
  loss: DirectOptions['loss'];
  /** Where the loss levels off, in multiples of the error scale. */
  threshold: number;
  /** The error scale is at least this. Under a near-perfect model every edge would otherwise pass for covered. */
  minErrorScale: number;
  /** How many passes of smoothing the errors get. Occlusion comes in patches; a lone bad pixel is a misplaced edge. */
  coherence: number;
}

const LOSSES = directOptions.shape.loss.unwrap().options;
/** The error scale is this quantile of the errors, which holds until well over half of the pixels are covered. */
const SCALE_QUANTILE = 0.35;
const QUANTILE_SAMPLES = 512;

/** A picture as seen through a warp, less the model's current instance, and how far each pixel is trusted. */
export class Residual {
  /** There is one for each appearance mode. */
  coefficients: number[];
  readonly sampled: ImageStack;
  readonly instance: ImageStack;
  /** The picture less the instance. It is zero where the picture has nothing. */
  readonly error: ImageStack;
  /** It is 1 where the picture has something, else 0. */
  readonly visible: Float32Array;
  /** The weights of iteratively reweighted least squares (IRLS) run from 0 to 1. */
  readonly weights: Float32Array;

  constructor(
    arena: Arena,
    readonly model: Appearance,
  ) {
    const { mean, modes, domain } = model;
    this.coefficients = new Array<number>(modes.count).fill(0);
    [this.sampled, this.instance, this.error] = [mean.like(arena), mean.like(arena).assign(mean), mean.like(arena)];
    [this.visible, this.weights] = [arena.f32(domain.stride), arena.copy(domain.ones)];
  }

  sample(picture: PlanarImage, matrices: Matrix3[]): void {
    this.model.domain.sample(picture, matrices, this.sampled);
    this.subtract();
  }

  changeAppearance(change: number[]): void {
    this.coefficients = plus(this.coefficients, change);
    this.instance.add(this.model.modes, change);
    this.subtract();
  }

  reweigh({ loss, threshold, minErrorScale, coherence }: Robustness): void {
    const { error, visible, weights } = this;
    const { domain, spread } = this.model;
    kernels.listResidualNorms(error.data, error.stride, error.channels, spread, weights);
    domain.smooth(weights, coherence);
    const samples: number[] = [];
    const gap = Math.ceil(domain.count / QUANTILE_SAMPLES);
    for (let pixel = 0; pixel < domain.count; pixel += gap) if (visible[pixel] > 0) samples.push(weights[pixel]);
    const reach = threshold * Math.max(quantile(samples, SCALE_QUANTILE) || 0, minErrorScale);
    kernels.robustWeights(0, error.stride, weights, 1, error.stride, LOSSES.indexOf(loss), reach, weights);
    kernels.listProduct(error.stride, weights, visible);
  }

  /** The weighted mean of the squared error, over pixels and channels; NaN if nothing is seen. */
  get meanSquare(): number {
    const { error, weights, visible } = this;
    let total = 0;
    for (let pixel = 0; pixel < weights.length; pixel++) total += weights[pixel] * visible[pixel];
    return projections(error, error, weights)[0] / (total * error.channels);
  }

  private subtract(): void {
    const { sampled, instance, error, visible } = this;
    kernels.listDifference(sampled.data, instance.data, error.stride, error.channels, error.data, visible);
    visible.fill(0, this.model.domain.count);
  }
}
