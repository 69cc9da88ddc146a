import { Matrix } from 'ml-matrix';
import { Arena, parallel } from '../../../parallel/index.ts';
import { blend } from '../../imaging/filter.ts';

const FLOATS_PER_CHUNK = 1 << 12;
const LEAST_SPAN = 256;
const MOST_SPANS = 64;

export const wholeVectors = (count: number): number => 4 * Math.ceil(count / 4);

/** Images over one list of pixels, one after another in shared memory: a tall matrix with a column for each. */
export class ImageStack {
  /** `stride` is the length of one channel, padded with zeros to whole vectors. */
  constructor(
    readonly stride: number,
    readonly channels: number,
    readonly count: number,
    readonly data: Float32Array,
  ) {}

  static zeros(arena: Arena, stride: number, channels = 1, count = 1): ImageStack {
    return new ImageStack(stride, channels, count, arena.f32(stride * channels * count));
  }

  /** The number of floats in one image. */
  get length(): number {
    return this.stride * this.channels;
  }

  /** Blank images of the same layout. */
  like(arena: Arena, count = 1): ImageStack {
    return ImageStack.zeros(arena, this.stride, this.channels, count);
  }

  /** A view of some of the images. */
  slice(from: number, to = from + 1): ImageStack {
    return new ImageStack(
      this.stride,
      this.channels,
      to - from,
      this.data.subarray(from * this.length, to * this.length),
    );
  }

  /** A view of one channel of the first image. */
  channel(index: number): Float32Array {
    return this.data.subarray(index * this.stride, (index + 1) * this.stride);
  }

  /** Becomes a multiple of another stack of the same size. */
  assign(source: ImageStack, gain = 1): this {
    blend(this.data, source.data, gain);
    return this;
  }

  /** Adds a multiple of each of `images` to this one image. */
  add(images: ImageStack, coefficients: number[], gain = 1): this {
    using scratch = new Arena();
    const padded = scratch.f32(wholeVectors(images.count));
    coefficients.forEach((coefficient, index) => (padded[index] = gain * coefficient));
    parallel.addStack(this.length, FLOATS_PER_CHUNK, images.data, images.count, this.length, padded, this.data);
    return this;
  }
}

/** For each span of pixels between two bounds, the matrix of weighted inner products, as one image of a stack. */
export function innerProductsBySpan(
  arena: Arena,
  left: ImageStack,
  right: ImageStack,
  weights: Float32Array,
  bounds: Int32Array,
): ImageStack {
  const { stride, channels, count: rows } = left;
  const products = ImageStack.zeros(arena, rows * right.count, 1, bounds.length - 1);
  const grain = Math.ceil((products.count * 2e5) / (left.length * products.length + 1));
  const pair = arena.struct('StackPair', {
    left: left.data,
    rows,
    right: right.data,
    columns: right.count,
    stride,
    channels,
  });
  parallel.spanInnerProducts(products.count, grain, bounds, pair, weights, products.data);
  return products;
}

/** The inner product of each left image with each right one, under a weight for each pixel: LᵀWR. */
export function innerProducts(left: ImageStack, right: ImageStack, weights: Float32Array): Matrix {
  using scratch = new Arena();
  const span = Math.max(LEAST_SPAN, wholeVectors(left.stride / MOST_SPANS));
  const bounds = scratch.i32(Math.ceil(left.stride / span) + 1);
  bounds.forEach((_, index) => (bounds[index] = Math.min(index * span, left.stride)));
  const { data, length } = innerProductsBySpan(scratch, left, right, weights, bounds);
  const sums = new Float64Array(length);
  for (let start = 0; start < data.length; start += length) for (let i = 0; i < length; i++) sums[i] += data[start + i];
  return Matrix.from1DArray(left.count, right.count, sums);
}

/** The inner product of each of `images` with one image. */
export const projections = (images: ImageStack, image: ImageStack, weights: Float32Array): number[] =>
  innerProducts(images, image, weights).to1DArray();
