import { Arena, parallel } from '../../parallel/index.ts';

const GRAIN = 1 << 13;

/** Runs a kernel that leaves a sum for each chunk of `count` points, and adds the sums in order. */
export function sumOverChunks(count: number, run: (grain: number, partials: Float64Array) => void): number {
  using scratch = new Arena();
  const partials = scratch.f64(Math.ceil(count / GRAIN));
  run(GRAIN, partials);
  return partials.reduce((sum, partial) => sum + partial, 0);
}

/**
 * A value for each label at each of `count` points: costs, probabilities, gradients or features. It is stored as one
 * plane per label, padded to whole SIMD vectors. The `set` methods overwrite this field, which may be their argument.
 */
export class Field {
  /** From one plane to the next. */
  readonly strideBytes: number;

  private constructor(
    readonly count: number,
    readonly labels: number,
    readonly data: Float32Array,
  ) {
    this.strideBytes = data.byteLength / labels;
  }

  static zeros(arena: Arena, count: number, labels = 1): Field {
    return new Field(count, labels, arena.f32(labels * 4 * Math.ceil(count / 4)));
  }

  /** Zeros of the same shape. */
  like(arena: Arena): Field {
    return Field.zeros(arena, this.count, this.labels);
  }

  clone(arena: Arena): Field {
    return new Field(this.count, this.labels, arena.copy(this.data));
  }

  /** A view of one label's values, point by point. */
  plane(label: number): Float32Array {
    const start = (label * this.strideBytes) / 4;
    return this.data.subarray(start, start + this.count);
  }

  /** A view of `labels` planes from `first` on. */
  planes(first: number, labels = 1): Field {
    const stride = this.strideBytes / 4;
    return new Field(this.count, labels, this.data.subarray(first * stride, (first + labels) * stride));
  }

  /** The arguments with which every kernel over fields starts. */
  get range(): [count: number, grain: number, strideBytes: number, labels: number] {
    return [this.count, GRAIN, this.strideBytes, this.labels];
  }

  fill(value: number): this {
    this.data.fill(value);
    return this;
  }

  set(other: Field): this {
    this.data.set(other.data);
    return this;
  }

  setScaled(factor: number, other: Field): this {
    return this.setMix(factor, other, 0, other);
  }

  setMix(firstFactor: number, first: Field, secondFactor: number, second: Field): this {
    parallel.fieldMix(...this.range, firstFactor, first.data, secondFactor, second.data, this.data);
    return this;
  }

  add(other: Field, factor = 1): this {
    return this.setMix(1, this, factor, other);
  }

  /** The product, element by element; a single plane of `factors` serves every label. */
  setProduct(other: Field, factors: Field): this {
    const stride = factors.labels > 1 ? factors.strideBytes : 0;
    parallel.fieldMultiply(...this.range, other.data, factors.data, stride, this.data);
    return this;
  }

  /** `factor` × log(`other` + `floor`). */
  setLog(factor: number, other: Field, floor = 0): this {
    parallel.fieldLog(...this.range, other.data, floor, factor, this.data);
    return this;
  }

  setSoftmax(factor: number, scores: Field): this {
    parallel.fieldSoftmax(...this.range, scores.data, factor, this.data);
    return this;
  }

  /** The nearest probabilities to `factor` × `scores`. */
  setProjection(factor: number, scores: Field): this {
    parallel.fieldProject(...this.range, scores.data, factor, this.data);
    return this;
  }

  /** 1 at each point's label and 0 elsewhere. A label beyond the last leaves all zeros. */
  setIndicators(labels: Uint8Array): this {
    using scratch = new Arena();
    parallel.fieldIndicate(...this.range, scratch.share(labels), this.data);
    return this;
  }

  /** 1 where `factor` × `scores` is largest and 0 elsewhere. */
  setBest(factor: number, scores: Field): this {
    using scratch = new Arena();
    return this.setIndicators(scores.bestLabels(scratch, factor));
  }

  /** The label with the largest value at each point, or with the smallest if `factor` is negative. */
  bestLabels(arena: Arena, factor = 1): Uint8Array {
    const labels = arena.u8(this.count);
    parallel.fieldBest(...this.range, this.data, factor, labels);
    return labels;
  }

  dot(other: Field): number {
    return sumOverChunks(this.count, (...sums) => parallel.fieldDot(...this.range, this.data, other.data, ...sums));
  }

  /** The sum of x log x. */
  negativeEntropy(): number {
    return sumOverChunks(this.count, (...sums) => parallel.fieldNegativeEntropy(...this.range, this.data, ...sums));
  }
}
