import { LuDecomposition, Matrix } from 'ml-matrix';
import type { MotionModelName } from '../../tools/align/api/align.ts';
import { compose, IDENTITY, invert, type Matrix3, multiply, type Point, project } from '../../api/geometry.ts';
import { advance, boxAround, GENERATORS, middleOf, normaliser, restrict } from './models.ts';

/** The entries (xx, xy, yy) of an inverse covariance. */
export type InformationMatrix = [number, number, number];

export interface Correspondence {
  from: Point;
  to: Point;
  /** Of `to`; the same in all directions if absent. */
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

/** The sum of squared misses, each weighted by its certainty. */
export function squaredError(pairs: Correspondence[], map: (point: Point) => Point): number {
  return pairs.reduce((sum, { from, to, information: [xx, xy, yy] = ISOTROPIC }) => {
    const [x, y] = map(from);
    return sum + xx * (x - to[0]) ** 2 + 2 * xy * (x - to[0]) * (y - to[1]) + yy * (y - to[1]) ** 2;
  }, 0);
}

const PROBE = 1e-6;

/**
 * One Gauss-Newton step on `misfit` for the `count` parameters of a mapping, from zero, by numerical derivatives.
 * `stiffness` adds to the diagonal of the normal equations.
 */
export function gaussNewtonStep(
  pairs: Correspondence[],
  count: number,
  mapping: (amounts: number[]) => (point: Point) => Point,
  stiffness: number[] = [],
): number[] | undefined {
  const zero = new Array<number>(count).fill(0);
  const here = mapping(zero);
  const probes = zero.map((_, k) => mapping(zero.with(k, PROBE)));
  const normal = zero.map((_, k) => zero.with(k, stiffness[k] ?? 0));
  const right = [...zero];
  for (const { from, to, information: [xx, xy, yy] = ISOTROPIC } of pairs) {
    const [x, y] = here(from);
    const slopes = probes.map((probe) => probe(from)).map((moved) => [(moved[0] - x) / PROBE, (moved[1] - y) / PROBE]);
    slopes.forEach((slope, row) => {
      const pullX = xx * slope[0] + xy * slope[1];
      const pullY = xy * slope[0] + yy * slope[1];
      right[row] += pullX * (to[0] - x) + pullY * (to[1] - y);
      for (let column = 0; column < count; column++)
        normal[row][column] += pullX * slopes[column][0] + pullY * slopes[column][1];
    });
  }
  return solveLinear(new Matrix(normal), right);
}

/** A function that moves `matrix` within a model, by parameters of like effect on the pairs. */
export function parameterise(
  matrix: Matrix3,
  model: MotionModelName,
  pairs: Correspondence[],
): (amounts: number[]) => Matrix3 {
  const normalise = normaliser(boxAround(pairs.map(({ from }) => from)));
  const outer = multiply(matrix, invert(normalise));
  return (amounts) => compose(outer, advance(IDENTITY, GENERATORS[model], amounts), normalise);
}

const STEPS = 5;

/** The motion of least `misfit`; undefined if the pairs are too few or too much in line to fix it. */
export function fitMotion(pairs: Correspondence[], model: MotionModelName, start?: Matrix3): Matrix3 | undefined {
  const count = GENERATORS[model].length;
  if (2 * pairs.length < count) return undefined;
  // The other models are linear, so they need no start.
  const linearKin = model === 'homography' ? 'affine' : model === 'euclidean' ? 'similarity' : undefined;
  const first = start ?? (linearKin ? fitMotion(pairs, linearKin) : IDENTITY);
  if (!first) return undefined;
  const pivot = middleOf(boxAround(pairs.map(({ from }) => from)));
  let matrix = restrict(first, model, pivot);
  for (let step = 0; step < STEPS; step++) {
    const nudge = parameterise(matrix, model, pairs);
    const amounts = gaussNewtonStep(pairs, count, (probe) => {
      const moved = nudge(probe);
      return (point) => project(moved, point);
    });
    if (!amounts) return undefined;
    matrix = restrict(nudge(amounts), model, pivot);
    if (Math.hypot(...amounts) < 1e-7) break;
  }
  return matrix.every(Number.isFinite) ? matrix : undefined;
}
