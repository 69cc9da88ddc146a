import type { MotionModelName } from '../../tools/align/api/align.ts';
import {
  type Box,
  compose,
  distance,
  IDENTITY,
  type Matrix3,
  type Point,
  project,
  scaling,
  type Size,
  translation,
} from '../../api/geometry.ts';

/** They are listed from the simplest, and each contains those before it. */
export const MOTION_MODELS: readonly MotionModelName[] = [
  'translation',
  'euclidean',
  'similarity',
  'affine',
  'homography',
];

export const simplerOf = (a: MotionModelName, b: MotionModelName): MotionModelName =>
  MOTION_MODELS.indexOf(a) < MOTION_MODELS.indexOf(b) ? a : b;

const entry = (index: number): Matrix3 => IDENTITY.map((_, i) => Number(i === index));
const SHIFTS = [entry(2), entry(5)];
const ROTATION = [0, -1, 0, 1, 0, 0, 0, 0, 0];
const ZOOM = [1, 0, 0, 0, 1, 0, 0, 0, 0];
const LINEAR = [0, 1, 3, 4].map(entry);

/** For each parameter of a model, the derivative of the matrix at the identity. */
export const GENERATORS: Record<MotionModelName, Matrix3[]> = {
  translation: SHIFTS,
  euclidean: [...SHIFTS, ROTATION],
  similarity: [...SHIFTS, ZOOM, ROTATION],
  affine: [...SHIFTS, ...LINEAR],
  homography: [...SHIFTS, ...LINEAR, entry(6), entry(7)],
};

/** `base` plus a multiple of each direction. */
export function advance(base: Matrix3, directions: Matrix3[], coefficients: number[]): Matrix3 {
  return base.map((value, i) => directions.reduce((sum, direction, k) => sum + direction[i] * coefficients[k], value));
}

/** The Jacobian (xx, xy, yx, yy) of the mapping by the point's coordinates. */
export function linearPartAt(m: Matrix3, point: Point): [number, number, number, number] {
  const [u, v] = project(m, point);
  const depth = m[6] * point[0] + m[7] * point[1] + m[8];
  return [(m[0] - u * m[6]) / depth, (m[1] - u * m[7]) / depth, (m[3] - v * m[6]) / depth, (m[4] - v * m[7]) / depth];
}

/** The factor by which lengths grow round a point. */
export function scaleAt(matrix: Matrix3, point: Point): number {
  const [xx, xy, yx, yy] = linearPartAt(matrix, point);
  return Math.sqrt(Math.abs(xx * yy - xy * yx));
}

/** The member of the model that is most like `matrix` round `pivot`. */
export function restrict(matrix: Matrix3, model: MotionModelName, pivot: Point): Matrix3 {
  if (model === 'homography') return compose(matrix);
  let [xx, xy, yx, yy] = model === 'translation' ? [1, 0, 0, 1] : linearPartAt(matrix, pivot);
  if (model === 'euclidean' || model === 'similarity') {
    const length = model === 'euclidean' ? Math.hypot(xx + yy, yx - xy) : 2;
    [xx, yx] = [(xx + yy) / length, (yx - xy) / length];
    [xy, yy] = [-yx, xx];
  }
  const [u, v] = project(matrix, pivot);
  return [xx, xy, u - xx * pivot[0] - xy * pivot[1], yx, yy, v - yx * pivot[0] - yy * pivot[1], 0, 0, 1];
}

export const wholeOf = ({ width, height }: Size): Box => ({ x: 0, y: 0, width, height });

export const middleOf = (box: Box): Point => [box.x + (box.width - 1) / 2, box.y + (box.height - 1) / 2];

export function cornersOf({ x, y, width, height }: Box): Point[] {
  const [right, bottom] = [x + width - 1, y + height - 1];
  return [
    [x, y],
    [right, y],
    [right, bottom],
    [x, bottom],
  ];
}

export function boxAround(points: Point[]): Box {
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const [x, y] = [Math.min(...xs), Math.min(...ys)];
  return { x, y, width: Math.max(...xs) - x + 1, height: Math.max(...ys) - y + 1 };
}

/** How far apart two matrices put the corners of a box, at worst. */
export function cornerDistance(first: Matrix3, second: Matrix3, box: Box): number {
  return Math.max(...cornersOf(box).map((corner) => distance(project(first, corner), project(second, corner))));
}

/** Takes a box to within the unit circle, where all of a model's parameters have a like effect. */
export function normaliser(box: Box): Matrix3 {
  const [x, y] = middleOf(box);
  return compose(scaling(2 / Math.hypot(box.width, box.height)), translation(-x, -y));
}
