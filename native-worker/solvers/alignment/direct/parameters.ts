import { inverse, Matrix } from 'ml-matrix';
import type { DirectOptions, MotionModelName } from '../../../tools/align/api/align.ts';
import { type Box, invert, type Matrix3, multiply, type Point, project } from '../../../api/geometry.ts';
import { advance, cornersOf, GENERATORS } from '../../motion/models.ts';

/** Baker and Matthews' canonical points: the corners, or for an affine warp two of them and the middle opposite. */
export function canonicalPoints(box: Box, count: number): Point[] {
  const [first, second, third, fourth] = cornersOf(box);
  if (count === 3) return [first, second, [Math.floor((third[0] + fourth[0]) / 2), third[1]]];
  return [first, third, second, fourth].slice(0, count);
}

/** Recombines the directions so that each moves one coordinate of one point. */
function byPoints(directions: Matrix3[], points: Point[]): Matrix3[] {
  const jacobian = points.flatMap(([x, y]) =>
    [x, y].map((own, axis) =>
      directions.map(
        (d) => d[3 * axis] * x + d[3 * axis + 1] * y + d[3 * axis + 2] - own * (d[6] * x + d[7] * y + d[8]),
      ),
    ),
  );
  const coefficients = inverse(new Matrix(jacobian), true);
  return directions.map((zero, k) =>
    advance(
      zero.map(() => 0),
      directions,
      coefficients.getColumn(k),
    ),
  );
}

/**
 * What each parameter adds to a normalised matrix, as the columns of an 8-row basis. Gauss-Newton takes the same
 * step in any of them; steepest descent and the diagonal Hessians don't.
 */
export function parameterBasis(
  model: MotionModelName,
  kind: DirectOptions['parameters'],
  box: Box,
  normalise: Matrix3,
  at: Matrix3,
): Matrix {
  let directions = GENERATORS[model];
  if (kind === 'pixels')
    directions = directions.map((direction) => [normalise, direction, invert(normalise)].reduce(multiply));
  if (kind === 'points' && directions.length % 2 === 0) {
    directions = byPoints(
      directions,
      canonicalPoints(box, directions.length / 2).map((point) => project(normalise, point)),
    );
  }
  directions = directions.map((direction) => multiply(direction, at));
  // A matrix's scale is free, so a change to its last entry can be traded for one to the others.
  return new Matrix(
    directions.map((direction) => advance(direction, [at], [-direction[8] / at[8]]).slice(0, 8)),
  ).transpose();
}
