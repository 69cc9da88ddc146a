import { type DirectOptions, directOptions } from '../../../tools/align/api/align.ts';
import type { Matrix3 } from '../../../api/geometry.ts';
import { type Arena, kernels } from '../../../parallel/index.ts';
import { quantile } from '../../statistics.ts';
import { plus } from '../../vectors.ts';
import type { Appearance } from './appearance.ts';
import type { Planes } from './domain.ts';
import { along, type Stack } from './stack.ts';

export interface Robustness {
  loss: DirectOptions['loss'];
  /** Where the loss levels off, in multiples of the typical misfit. */
  threshold: number;
  /** The least that is taken as typical. Under a near-perfect model every edge would otherwise pass for covered. */
  leastMisfit: number;
  /** How many passes of smoothing the misfit gets. Occlusion comes in patches; a lone bad pixel is a misplaced edge. */
  coherence: number;
}

const LOSSES = directOptions.shape.loss.unwrap().options;
/** The misfit at this quantile is taken as typical, which holds until well over half of the pixels are covered. */
const TYPICAL = 0.35;
const QUANTILE_SAMPLES = 512;

/** A picture as seen through a warp, less the model's current instance, and how far each pixel is trusted. */
export class Residual {
  /** Of each appearance mode. */
  amounts: number[];
  readonly sampled: Stack;
  readonly instance: Stack;
  /** Zero where the picture has nothing. */
  readonly error: Stack;
  /** 1 where the picture has something, else 0. */
  readonly seen: Float32Array;
  /** From 0 to 1. */
  readonly weights: Float32Array;

  constructor(
    arena: Arena,
    readonly model: Appearance,
  ) {
    const { mean, modes, domain } = model;
    this.amounts = new Array<number>(modes.count).fill(0);
    [this.sampled, this.instance, this.error] = [mean.like(arena), mean.like(arena).assign(mean), mean.like(arena)];
    [this.seen, this.weights] = [arena.f32(domain.stride), arena.copy(domain.ones)];
  }

  look(picture: Planes, matrices: Matrix3[]): void {
    this.model.domain.sample(picture, matrices, this.sampled);
    this.subtract();
  }

  changeAppearance(change: number[]): void {
    this.amounts = plus(this.amounts, change);
    this.instance.add(this.model.modes, change);
    this.subtract();
  }

  reweigh({ loss, threshold, leastMisfit, coherence }: Robustness): void {
    const { error, seen, weights } = this;
    const { domain, spread } = this.model;
    kernels.listMisfit(error.data, error.stride, error.channels, spread, weights);
    domain.smooth(weights, coherence);
    const samples: number[] = [];
    const gap = Math.ceil(domain.count / QUANTILE_SAMPLES);
    for (let pixel = 0; pixel < domain.count; pixel += gap) if (seen[pixel] > 0) samples.push(weights[pixel]);
    const reach = threshold * Math.max(quantile(samples, TYPICAL) || 0, leastMisfit);
    kernels.robustWeights(0, error.stride, weights, 1, error.stride, LOSSES.indexOf(loss), reach, weights);
    kernels.listProduct(error.stride, weights, seen);
  }

  /** The weighted mean of the squared error, over pixels and channels; NaN if nothing is seen. */
  get meanSquare(): number {
    const { error, weights, seen } = this;
    let total = 0;
    for (let pixel = 0; pixel < weights.length; pixel++) total += weights[pixel] * seen[pixel];
    return along(error, error, weights)[0] / (total * error.channels);
  }

  private subtract(): void {
    const { sampled, instance, error, seen } = this;
    kernels.listDifference(sampled.data, instance.data, error.stride, error.channels, error.data, seen);
    seen.fill(0, this.model.domain.count);
  }
}
