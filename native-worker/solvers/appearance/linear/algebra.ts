import { Matrix } from 'ml-matrix';
import { dot } from '../../vectors.ts';

/** A share of the mean curvature added in every direction, so that what the picture can't fix stays put. */
const RIDGE = 1e-7;

export const times = (matrix: Matrix, vector: number[]): number[] => matrix.to2DArray().map((row) => dot(row, vector));

/**
 * Cholesky's factor L of a Gram matrix, summed in single precision and perhaps singular. A direction with no curvature
 * left is dropped instead of being divided by, which ml-matrix has no option for.
 */
export class Cholesky {
  private readonly lower: Float64Array[] = [];

  constructor(gram: Matrix) {
    const ridge = (RIDGE * gram.trace()) / gram.rows;
    for (let row = 0; row < gram.rows; row++) {
      const entries = Float64Array.from(this.whiten(gram.getRow(row)));
      const left = gram.get(row, row) + ridge - dot(entries, entries, row);
      entries[row] = left > ridge / 2 ? Math.sqrt(left) : Infinity;
      this.lower.push(entries);
    }
  }

  /** L⁻¹ times the vector: inner products with some images become inner products with an orthonormal basis of them. */
  whiten(vector: number[]): number[] {
    const result = [...vector];
    this.lower.forEach((entries, row) => (result[row] = (result[row] - dot(entries, result, row)) / entries[row]));
    return result;
  }

  solve(vector: number[]): number[] {
    const result = this.whiten(vector);
    for (let row = result.length - 1; row >= 0; row--) {
      const entries = this.lower[row];
      const value = (result[row] /= entries[row]);
      for (let column = 0; column < row; column++) result[column] -= entries[column] * value;
    }
    return result;
  }
}

/** The matrix of the vectors' inner products. */
export const gramOf = (vectors: number[][]): Matrix => new Matrix(vectors.map((a) => vectors.map((b) => dot(a, b))));
