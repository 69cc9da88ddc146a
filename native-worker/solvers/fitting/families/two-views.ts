// Planes and rigid motions between two views, after Hartley and Zisserman, "Multiple View Geometry" (2003).
import { compose, invert, type Matrix3, multiply } from '../../../api/geometry.ts';
import { levenbergMarquardtStep, NormalMatrix } from '../least-squares.ts';
import { type Members, type Points, momentsOf } from '../points.ts';
import type { Surface } from './surface.ts';

const transpose = ([a, b, c, d, e, f, g, h, i]: Matrix3): Matrix3 => [a, d, g, b, e, h, c, f, i];

function unit(matrix: Matrix3): Matrix3 {
  const length = Math.hypot(...matrix);
  return matrix.map((value) => value / length);
}

const ifFinite = (matrix: Matrix3): Matrix3 | undefined => (matrix.every(Number.isFinite) ? matrix : undefined);

/** Hartley's normalisation: for each view, the similarity that centres the members and gives them unit spread. */
function normalisers(matches: Points, members: Members): Matrix3[] {
  return [0, 2].map((column) => {
    const { mean, covariance } = momentsOf(matches, members, undefined, column);
    const scale = Math.sqrt(2 / (covariance[0] + covariance[2]));
    return [scale, 0, -scale * mean[0], 0, scale, -scale * mean[1], 0, 0, 1];
  });
}

/** Calls back with each member in normalised coordinates. */
function eachNormalised(
  { values }: Points,
  members: Members,
  [first, second]: Matrix3[],
  visit: (x: number, y: number, u: number, v: number, index: number) => void,
): void {
  for (let i = 0; i < members.length; i++) {
    const at = 4 * members[i];
    const x = first[0] * values[at] + first[2];
    const y = first[4] * values[at + 1] + first[5];
    visit(x, y, second[0] * values[at + 2] + second[2], second[4] * values[at + 3] + second[5], i);
  }
}

/** Sets three entries to a multiple of (x, y, 1). */
function setTriple(row: Float64Array, at: number, factor: number, x: number, y: number): void {
  row[at] = factor * x;
  row[at + 1] = factor * y;
  row[at + 2] = factor;
}

/** Four for each member: how far each of its ends lands from the other. */
function transferErrors({ values }: Points, matrix: Matrix3, members: Members): Float64Array {
  const errors = new Float64Array(4 * members.length);
  [matrix, invert(matrix)].forEach(([a, b, c, d, e, f, g, h, k], side) => {
    for (let i = 0; i < members.length; i++) {
      const from = 4 * members[i] + 2 * side;
      const x = values[from];
      const y = values[from + 1];
      const scale = 1 / (g * x + h * y + k);
      errors[4 * i + 2 * side] = (a * x + b * y + c) * scale - values[from ^ 2];
      errors[4 * i + 2 * side + 1] = (d * x + e * y + f) * scale - values[(from ^ 2) + 1];
    }
  });
  return errors;
}

/** DiagonalScales each member's residuals so that their squares carry its weight. */
function weighted(residuals: Float64Array, weights: Float64Array): Float64Array {
  const each = residuals.length / weights.length;
  for (let at = 0; at < residuals.length; at++) residuals[at] *= Math.sqrt(weights[Math.floor(at / each)]);
  return residuals;
}

/** Homographies from the first view to the second, by the normalised DLT and then the symmetric transfer error. */
export function homographies(matches: Points): Surface<Matrix3> {
  return {
    sampleSize: 4,
    parameters: 8,
    codimension: 2,
    length: () => 1,
    solve(members, weights) {
      const [first, second] = normalisers(matches, members);
      const [normal, row] = [new NormalMatrix(9), new Float64Array(9)];
      eachNormalised(matches, members, [first, second], (x, y, u, v, i) => {
        for (let axis = 0; axis < 2; axis++) {
          setTriple(row, 0, 1 - axis, x, y);
          setTriple(row, 3, axis, x, y);
          setTriple(row, 6, axis ? -v : -u, x, y);
          normal.add(row, weights ? weights[i] : 1);
        }
      });
      return ifFinite(compose(invert(second), normal.nullVector(), first));
    },
    polish(matrix, members, weights) {
      const [first, second] = normalisers(matches, members);
      const restore = (entries: Matrix3): Matrix3 => compose(invert(second), entries, first);
      const start = unit(compose(second, matrix, invert(first)));
      return restore(
        levenbergMarquardtStep(start, (entries) =>
          weighted(transferErrors(matches, restore(entries), members), weights),
        ),
      );
    },
    squaredDistances(matrix, members) {
      const errors = transferErrors(matches, matrix, members);
      const squares = new Float64Array(members.length);
      for (let at = 0; at < errors.length; at++) squares[at >> 2] += (errors[at] * errors[at]) / 2;
      return squares;
    },
  };
}

/** The nearest matrix of rank two. */
function rankTwo(matrix: Matrix3): Matrix3 {
  const normal = new NormalMatrix(3);
  for (const row of [0, 3, 6]) normal.add(Float64Array.of(matrix[row], matrix[row + 1], matrix[row + 2]), 1);
  const kernel = normal.nullVector();
  const projector = matrix.map((_, at) => Number(at % 4 === 0) - kernel[Math.floor(at / 3)] * kernel[at % 3]);
  return multiply(matrix, projector);
}

function sampsonErrors({ values }: Points, [a, b, c, d, e, f, g, h, k]: Matrix3, members: Members): Float64Array {
  const errors = new Float64Array(members.length);
  for (let i = 0; i < members.length; i++) {
    const at = 4 * members[i];
    const x = values[at];
    const y = values[at + 1];
    const u = values[at + 2];
    const v = values[at + 3];
    const alongU = a * x + b * y + c;
    const alongV = d * x + e * y + f;
    const slopes = alongU ** 2 + alongV ** 2 + (a * u + d * v + g) ** 2 + (b * u + e * v + h) ** 2;
    errors[i] = (u * alongU + v * alongV + g * x + h * y + k) / Math.sqrt(slopes);
  }
  return errors;
}

/** Fundamental matrices F, with (x2, y2, 1) F (x1, y1, 1)ᵀ = 0, by the eight-point algorithm and Sampson's distance. */
export function fundamentalMatrices(matches: Points): Surface<Matrix3> {
  const restore = (entries: Matrix3, [first, second]: Matrix3[]): Matrix3 =>
    unit(multiply(transpose(second), multiply(rankTwo(entries), first)));
  return {
    sampleSize: 8,
    parameters: 7,
    codimension: 1,
    // A distance from the epipolar line is √2 times Sampson's, which moves both ends. The rest is up to `motions`.
    length: () => Math.SQRT2,
    solve(members, weights) {
      const frames = normalisers(matches, members);
      const [normal, row] = [new NormalMatrix(9), new Float64Array(9)];
      eachNormalised(matches, members, frames, (x, y, u, v, i) => {
        setTriple(row, 0, u, x, y);
        setTriple(row, 3, v, x, y);
        setTriple(row, 6, 1, x, y);
        normal.add(row, weights ? weights[i] : 1);
      });
      return ifFinite(restore(normal.nullVector(), frames));
    },
    polish(matrix, members, weights) {
      const frames = normalisers(matches, members);
      const start = unit(multiply(transpose(invert(frames[1])), multiply(matrix, invert(frames[0]))));
      const residualsAt = (entries: Matrix3): Float64Array =>
        weighted(sampsonErrors(matches, restore(entries, frames), members), weights);
      return restore(levenbergMarquardtStep(start, residualsAt), frames);
    },
    squaredDistances(matrix, members) {
      const squares = sampsonErrors(matches, matrix, members);
      for (let i = 0; i < squares.length; i++) squares[i] *= squares[i];
      return squares;
    },
  };
}
