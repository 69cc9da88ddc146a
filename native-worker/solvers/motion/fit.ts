import { LuDecomposition, Matrix } from 'ml-matrix';
import type { MotionModelName } from '../../tools/align/api/align.ts';
import { compose, IDENTITY, invert, type Matrix3, multiply, type Point, project } from '../../api/geometry.ts';
import { advance, boxAround, GENERATORS, middleOf, normaliser, restrict } from './models.ts';

/** The entries (xx, xy, yy) of an inverse covariance. */
export type InformationMatrix = [number, number, number];

export interface Correspondence {
  from: Point;
  to: Point;
  /** This weighs an error in `to`. Without it, all directions count alike. */
  information?: InformationMatrix;
}

const ISOTROPIC: InformationMatrix = [1, 0, 1];

/** Solves a square system; undefined if it is singular. */
export function solveLinear(matrix: Matrix, right: number[]): number[] | undefined {
  const factors = new LuDecomposition(matrix);
  if (factors.isSingular()) return undefined;
  const solution = factors.solve(Matrix.columnVector(right)).getColumn(0);
  return solution.every(Number.isFinite) ? solution : undefined;
}

/** The sum of squared Mahalanobis distances between each mapped `from` and its `to`. */
export function squaredError(pairs: Correspondence[], map: (point: Point) => Point): number {
  return pairs.reduce((sum, { from, to, information: [xx, xy, yy] = ISOTROPIC }) => {
    const [x, y] = map(from);
    return sum + xx * (x - to[0]) ** 2 + 2 * xy * (x - to[0]) * (y - to[1]) + yy * (y - to[1]) ** 2;
  }, 0);
}

const DIFFERENCE_STEP = 1e-6;

/**
 * One Gauss-Newton step on `squaredError` for the `count` parameters of a mapping, from zero, by numerical derivatives.
 * `priorPrecision` adds to the diagonal of the normal equations.
 */
export function gaussNewtonStep(
  pairs: Correspondence[],
  count: number,
  mapping: (parameters: number[]) => (point: Point) => Point,
  priorPrecision: number[] = [],
): number[] | undefined {
  const zero = new Array<number>(count).fill(0);
  const here = mapping(zero);
  const perturbed = zero.map((_, k) => mapping(zero.with(k, DIFFERENCE_STEP)));
  const normal = zero.map((_, k) => zero.with(k, priorPrecision[k] ?? 0));
  const right = [...zero];
  for (const { from, to, information: [xx, xy, yy] = ISOTROPIC } of pairs) {
    const [x, y] = here(from);
    const jacobian = perturbed
      .map((trial) => trial(from))
      .map((moved) => [(moved[0] - x) / DIFFERENCE_STEP, (moved[1] - y) / DIFFERENCE_STEP]);
    jacobian.forEach((derivative, row) => {
      const weightedX = xx * derivative[0] + xy * derivative[1];
      const weightedY = xy * derivative[0] + yy * derivative[1];
      right[row] += weightedX * (to[0] - x) + weightedY * (to[1] - y);
      for (let column = 0; column < count; column++)
        normal[row][column] += weightedX * jacobian[column][0] + weightedY * jacobian[column][1];
    });
  }
  return solveLinear(new Matrix(normal), right);
}

/** Gives the matrices of a model round `matrix`, by parameters that have a like effect on the pairs. */
export function parameterise(
  matrix: Matrix3,
  model: MotionModelName,
  pairs: Correspondence[],
): (parameters: number[]) => Matrix3 {
  const normalise = normaliser(boxAround(pairs.map(({ from }) => from)));
  const outer = multiply(matrix, invert(normalise));
  return (parameters) => compose(outer, advance(IDENTITY, GENERATORS[model], parameters), normalise);
}

const STEPS = 5;

/**
 * Fits a motion to correspondences by least `squaredError`, with Gauss-Newton steps in normalised coordinates. This is
 * the geometric error, where the DLT minimises an algebraic one. Without `start`, a homography begins at the affine
 * fit. The result is undefined if the pairs are too few, or too nearly collinear, to fix the model.
 */
export function fitMotion(pairs: Correspondence[], model: MotionModelName, start?: Matrix3): Matrix3 | undefined {
  const count = GENERATORS[model].length;
  if (2 * pairs.length < count) return undefined;
  // The other models are linear, so they need no start.
  const linearModel = model === 'homography' ? 'affine' : model === 'euclidean' ? 'similarity' : undefined;
  const first = start ?? (linearModel ? fitMotion(pairs, linearModel) : IDENTITY);
  if (!first) return undefined;
  const pivot = middleOf(boxAround(pairs.map(({ from }) => from)));
  let matrix = restrict(first, model, pivot);
  for (let step = 0; step < STEPS; step++) {
    const matrixAt = parameterise(matrix, model, pairs);
    const parameters = gaussNewtonStep(pairs, count, (trial) => {
      const moved = matrixAt(trial);
      return (point) => project(moved, point);
    });
    if (!parameters) return undefined;
    matrix = restrict(matrixAt(parameters), model, pivot);
    if (Math.hypot(...parameters) < 1e-7) break;
  }
  return matrix.every(Number.isFinite) ? matrix : undefined;
}
