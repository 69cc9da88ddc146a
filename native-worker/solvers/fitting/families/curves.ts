import { axesOf } from '../../../tools/structures/api/fit-drawing.ts';
import type { Point } from '../../../api/geometry.ts';
import type { PointDomain } from '../domain.ts';
import { levenbergMarquardtStep, NormalMatrix } from '../least-squares.ts';
import { type Members, type Points, momentsOf } from '../points.ts';
import type { Surface } from './surface.ts';

export interface LineShape {
  through: Point;
  /** A unit vector along it. */
  direction: Point;
}

export interface CircleShape {
  centre: Point;
  radius: number;
}

/** Each member's position from `origin` along a unit vector. */
export function positionsAlong({ values }: Points, members: Members, [x, y]: Point, [dx, dy]: Point): Float64Array {
  const positions = new Float64Array(members.length);
  for (let i = 0; i < members.length; i++)
    positions[i] = (values[2 * members[i]] - x) * dx + (values[2 * members[i] + 1] - y) * dy;
  return positions;
}

function squared(values: Float64Array): Float64Array {
  for (let i = 0; i < values.length; i++) values[i] *= values[i];
  return values;
}

/** Unbounded lines, by orthogonal regression. */
export function lines(points: Points, { width, height }: PointDomain): Surface<LineShape> {
  return {
    sampleSize: 2,
    parameters: 2,
    codimension: 1,
    length: ({ direction: [dx, dy] }) => Math.max(Math.hypot(width * dx, height * dy), Math.max(width, height) / 3),
    solve(members, weights) {
      const { mean, covariance } = momentsOf(points, members, weights);
      const { angle, along } = axesOf(covariance);
      return along > 0 ? { through: mean, direction: [Math.cos(angle), Math.sin(angle)] } : undefined;
    },
    squaredDistances: ({ through, direction: [dx, dy] }, members) =>
      squared(positionsAlong(points, members, through, [-dy, dx])),
    misalignment: ({ direction }, row, normals) =>
      (direction[0] * normals[2 * row] + direction[1] * normals[2 * row + 1]) ** 2,
  };
}

/** Circles: Kåsa's algebraic fit, then the geometric error. */
export function circles(points: Points, domain: PointDomain): Surface<CircleShape> {
  const { values } = points;
  // Anything smaller is a blob, and anything larger a line.
  const isRound = ({ radius }: CircleShape): boolean =>
    radius > 8 * domain.leastNoise && radius < 4 * Math.max(domain.width, domain.height);

  function offsets({ centre: [x, y], radius }: CircleShape, members: Members): Float64Array {
    const offsets = new Float64Array(members.length);
    for (let i = 0; i < members.length; i++)
      offsets[i] = Math.sqrt((values[2 * members[i]] - x) ** 2 + (values[2 * members[i] + 1] - y) ** 2) - radius;
    return offsets;
  }

  return {
    sampleSize: 3,
    parameters: 3,
    codimension: 1,
    length: ({ radius }) => 2 * Math.PI * radius,
    solve(members, weights) {
      const { mean, covariance } = momentsOf(points, members, weights);
      const [normal, row, rightSide] = [new NormalMatrix(2), new Float64Array(2), new Float64Array(2)];
      for (let i = 0; i < members.length; i++) {
        const weight = weights ? weights[i] : 1;
        row[0] = values[2 * members[i]] - mean[0];
        row[1] = values[2 * members[i] + 1] - mean[1];
        normal.add(row, weight);
        for (let axis = 0; axis < 2; axis++) rightSide[axis] += (weight * row[axis] * (row[0] ** 2 + row[1] ** 2)) / 2;
      }
      const [x, y] = normal.solver(0)(rightSide);
      const radius = Math.sqrt(x * x + y * y + covariance[0] + covariance[2]);
      const circle: CircleShape = { centre: [mean[0] + x, mean[1] + y], radius };
      return isRound(circle) ? circle : undefined;
    },
    polish(circle, members, weights) {
      const { centre, radius } = circle;
      const moved = ([x, y, growth]: number[]): CircleShape => ({
        centre: [centre[0] + x * radius, centre[1] + y * radius],
        radius: radius * (1 + growth),
      });
      const residualsAt = (change: number[]): Float64Array =>
        offsets(moved(change), members).map((offset, i) => offset * Math.sqrt(weights[i]));
      const better = moved(levenbergMarquardtStep([0, 0, 0], residualsAt));
      return isRound(better) ? better : circle;
    },
    squaredDistances: (circle, members) => squared(offsets(circle, members)),
    misalignment({ centre }, row, normals) {
      const x = values[2 * row] - centre[0];
      const y = values[2 * row + 1] - centre[1];
      return (x * normals[2 * row + 1] - y * normals[2 * row]) ** 2 / (x * x + y * y);
    },
  };
}
