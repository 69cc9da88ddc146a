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
    const { count, data: features, strideBytes: stride, labels: dimensions } = this.features;
    const kernel = scratch.struct('ExactKernel', {
      count,
      features,
      stride,
      dimensions,
      before: before.data,
      after: after.data,
    });
    const rows = scratch.perThread(stride);
    parallel.exactFilter(count, ROWS_PER_CHUNK, kernel, source.data, target.data, source.labels, ordered, rows);
  }
}
