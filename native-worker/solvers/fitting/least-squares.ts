// Small dense systems, of which sampling solves thousands: too many to build a general matrix object for each.

/** The normal equations of a sum of squares. Only the lower triangle is kept. */
export class NormalMatrix {
  private readonly entries: Float64Array;

  constructor(readonly size: number) {
    this.entries = new Float64Array(size * size);
  }

  add(row: Float64Array, weight: number): void {
    const { size, entries } = this;
    for (let i = 0; i < size; i++) {
      const scaled = weight * row[i];
      if (scaled !== 0) for (let j = 0; j <= i; j++) entries[i * size + j] += scaled * row[j];
    }
  }

  /** Solves in place, by Cholesky's method, with `damping` times the mean of the diagonal added to the diagonal. */
  solver(damping: number): (right: Float64Array) => Float64Array {
    const { size } = this;
    const lower = this.entries.slice();
    let trace = 0;
    for (let i = 0; i < size; i++) trace += lower[i * size + i];
    for (let i = 0; i < size; i++) {
      lower[i * size + i] += (damping * trace) / size;
      for (let j = 0; j <= i; j++) {
        let rest = lower[i * size + j];
        for (let k = 0; k < j; k++) rest -= lower[i * size + k] * lower[j * size + k];
        lower[i * size + j] = i === j ? Math.sqrt(rest) : rest / lower[j * size + j];
      }
    }
    return (right) => {
      for (let i = 0; i < size; i++) {
        for (let k = 0; k < i; k++) right[i] -= lower[i * size + k] * right[k];
        right[i] /= lower[i * size + i];
      }
      for (let i = size - 1; i >= 0; i--) {
        for (let k = i + 1; k < size; k++) right[i] -= lower[k * size + i] * right[k];
        right[i] /= lower[i * size + i];
      }
      return right;
    };
  }

  /** The unit vector with the least sum of squares, by inverse iteration. It holds NaN if every row was zero. */
  nullVector(): number[] {
    const solve = this.solver(1e-13);
    const vector = new Float64Array(this.size);
    for (let i = 0; i < this.size; i++) vector[i] = Math.sin(i + 1);
    for (let step = 0; step < 8; step++) {
      const length = Math.sqrt(sumOfSquares(solve(vector)));
      for (let i = 0; i < this.size; i++) vector[i] /= length;
    }
    return Array.from(vector);
  }
}

function sumOfSquares(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] * values[i];
  return sum;
}

const DIFFERENCE_STEP = 1e-7;
const DAMPINGS = [1e-9, 1e-6, 1e-4, 1e-2, 1];

/**
 * One Levenberg-Marquardt step, by numerical derivatives, for parameters of about unit size.
 * It returns the start if no damping lowers the sum of the squared residuals.
 */
export function levenbergMarquardtStep(start: number[], residualsAt: (parameters: number[]) => Float64Array): number[] {
  const here = residualsAt(start);
  const probed = start.map((value, k) => residualsAt(start.with(k, value + DIFFERENCE_STEP)));
  const normal = new NormalMatrix(start.length);
  const [jacobianRow, rightSide] = [new Float64Array(start.length), new Float64Array(start.length)];
  for (let i = 0; i < here.length; i++) {
    for (let k = 0; k < start.length; k++) {
      jacobianRow[k] = (probed[k][i] - here[i]) / DIFFERENCE_STEP;
      rightSide[k] -= jacobianRow[k] * here[i];
    }
    normal.add(jacobianRow, 1);
  }
  for (const damping of DAMPINGS) {
    const step = normal.solver(damping)(rightSide.slice());
    const moved = start.map((value, k) => value + step[k]);
    if (sumOfSquares(residualsAt(moved)) < sumOfSquares(here)) return moved;
  }
  return start;
}
