import { Arena, kernels, parallel } from '../../../parallel/index.ts';
import type { Field } from '../field.ts';
import type { Filter, DiagonalScales } from './filter.ts';

const ROWS_PER_CHUNK = 32;

/** Writes the Gaussian kernel between every point and one of the `centres`. */
export function writeKernelRow(features: Field, centres: Field, centre: number, row: Float32Array): void {
  const { count, data, strideBytes, labels } = features;
  kernels.exactKernelRow(count, data, strideBytes, labels, centres.data.subarray(centre), centres.strideBytes, row);
}

/** The Gaussian kernel summed over every pair of points. Its time grows with the square of their number. */
export class ExactFilter implements Filter {
  /** `features` are in standard deviations. */
  constructor(private readonly features: Field) {}

  add(source: Field, target: Field, scales: DiagonalScales): void {
    this.sum(source, target, scales, false);
  }

  addOrdered(scores: Field, target: Field, scales: DiagonalScales): void {
    this.sum(scores, target, scales, true);
  }

  private sum(source: Field, target: Field, { before, after }: DiagonalScales, ordered: boolean): void {
    using scratch = new Arena();
    const { count, data, strideBytes, labels: dimensions } = this.features;
    const points = [count, data, strideBytes, dimensions] as const;
    const planes = [before.data, after.data, source.data, target.data, source.labels] as const;
    parallel.exactFilter(count, ROWS_PER_CHUNK, ...points, ...planes, ordered, scratch.perThread(strideBytes));
  }
}
