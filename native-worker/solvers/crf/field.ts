import { Matrix } from 'ml-matrix';
import { Arena, kernels, parallel } from '../../parallel/index.ts';

const GRAIN = 1 << 13;
/** A pass over fewer values than this is over before another thread could wake to help. */
const LEAST_SHARED = 1 << 17;
/** Matrix products read each chunk many times, so it must stay in the cache. */
const PRODUCT_GRAIN = 1 << 10;

/** Runs a kernel that leaves a sum for each chunk of `count` points, and adds the sums in order. */
export function sumOverChunks(count: number, run: (grain: number, partials: Float64Array) => void): number {
  using scratch = new Arena();
  const partials = scratch.f64(Math.ceil(count / GRAIN));
  run(GRAIN, partials);
  return partials.reduce((sum, partial) => sum + partial, 0);
}

export type FieldData = Pick<Field, 'count' | 'labels' | 'data'>;

/**
 * A value for each label at each of `count` points: costs, probabilities, gradients or features. It is stored as one
 * plane per label, padded to whole SIMD vectors. The `set` methods overwrite this field, which may be their argument.
 */
export class Field {
  /** The distance from one plane to the next. */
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

  /** A field that has come through a task, and so has lost its methods. */
  static of({ count, labels, data }: FieldData): Field {
    return new Field(count, labels, data);
  }

  /** Zeros of the same shape. */
  like(arena: Arena): Field {
    return Field.zeros(arena, this.count, this.labels);
  }

  clone(arena: Arena): Field {
    return this.like(arena).set(this);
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
    return [this.count, this.data.length > LEAST_SHARED ? GRAIN : LEAST_SHARED, this.strideBytes, this.labels];
  }

  fill(value: number): this {
    parallel.fieldFill(this.data.length, LEAST_SHARED, value, this.data);
    return this;
  }

  set(other: Field): this {
    if (other.data.length > this.data.length) throw new RangeError('the field is too large to copy into this one');
    parallel.fieldCopy(other.data.length, LEAST_SHARED, other.data, this.data);
    return this;
  }

  setScaled(factor: number, other: Field): this {
    return this.setMix(factor, other, 0, other);
  }

  /** `factor` × `other` + `offset`. */
  setAffine(factor: number, other: Field, offset: number): this {
    parallel.fieldAffine(this.data.length, LEAST_SHARED, factor, other.data, offset, this.data);
    return this;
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

  /** `factor` over each value of one plane, or over its square root. */
  setReciprocal(factor: number, other: Field, root = false): this {
    parallel.fieldReciprocal(this.count, LEAST_SHARED, other.data, root, factor, this.data);
    return this;
  }

  /** The softmax, over labels, of `factor` × `scores`. */
  setSoftmax(factor: number, scores: Field): this {
    parallel.fieldSoftmax(...this.range, scores.data, factor, this.data);
    return this;
  }

  /** The Euclidean projection onto the probability simplex of `factor` × `scores`. */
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

  /** The inner product of each plane with each of the other's. Of a field with itself, it is the Gram matrix. */
  innerProducts(other: Field): Matrix {
    using scratch = new Arena();
    const { count, strideBytes, labels, data } = this;
    const sums = new Float64Array(labels * other.labels);
    const partials = scratch.f32(sums.length * Math.ceil(count / PRODUCT_GRAIN));
    parallel.fieldInnerProducts(
      count,
      PRODUCT_GRAIN,
      strideBytes,
      labels,
      data,
      other.labels,
      other.data,
      PRODUCT_GRAIN,
      partials,
    );
    for (let chunk = 0; chunk < partials.length; chunk += sums.length)
      for (let entry = 0; entry < sums.length; entry++) sums[entry] += partials[chunk + entry];
    return Matrix.from1DArray(labels, other.labels, sums);
  }

  /** The released name of `innerProducts`. */
  cross(other: Field): Matrix {
    return this.innerProducts(other);
  }

  /** Adds another field's planes, mixed by a matrix with a row for each of them and a column for each of these. */
  addCombination(other: Field, mixture: Matrix): this {
    using scratch = new Arena();
    const entries = scratch.f32((other.labels + 3) * this.labels);
    entries.set(mixture.to1DArray());
    const { count, strideBytes, labels, data } = this;
    parallel.fieldCombine(count, PRODUCT_GRAIN, strideBytes, labels, data, other.labels, other.data, entries);
    return this;
  }

  /** A copy of some of the planes. */
  selectLabels(arena: Arena, labels: number[]): Field {
    const selection = Field.zeros(arena, this.count, labels.length);
    labels.forEach((label, index) => selection.plane(index).set(this.plane(label)));
    return selection;
  }

  /** A copy of some of the points. */
  selectPoints(arena: Arena, points: ArrayLike<number>): Field {
    const selection = Field.zeros(arena, points.length, this.labels);
    using scratch = new Arena();
    const list = scratch.share(points instanceof Int32Array ? points : Int32Array.from(points));
    for (let label = 0; label < this.labels; label++)
      kernels.fieldGather(list.length, this.plane(label), list, selection.plane(label));
    return selection;
  }

  largest(): number {
    let most = -Infinity;
    for (let label = 0; label < this.labels; label++) {
      const plane = this.plane(label);
      for (let point = 0; point < plane.length; point++) if (plane[point] > most) most = plane[point];
    }
    return most;
  }

  /** The sum of x log x. */
  negativeEntropy(): number {
    return sumOverChunks(this.count, (...sums) => parallel.fieldNegativeEntropy(...this.range, this.data, ...sums));
  }
}
