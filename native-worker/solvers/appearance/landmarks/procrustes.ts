// Procrustes analysis with hidden points: section 2.1.1 of Gross, Matthews and Baker (2006).
import { CoalignError } from '../../../api/errors.ts';
import { distance, invert, type Matrix3, type Point, project } from '../../../api/geometry.ts';

/** Null for a point that can't be seen. */
export type PartialShape = (Point | null)[];

export const centroidOf = (points: Point[]): Point => [
  points.reduce((sum, [x]) => sum + x, 0) / points.length,
  points.reduce((sum, [, y]) => sum + y, 0) / points.length,
];

/** Turns by an angle in radians, clockwise on screen, and scales; then shifts. */
export function similarity(angle: number, scale = 1, [x, y]: Point = [0, 0]): Matrix3 {
  const [cosine, sine] = [scale * Math.cos(angle), scale * Math.sin(angle)];
  return [cosine, -sine, x, sine, cosine, y, 0, 0, 1];
}

export const angleOf = (matrix: Matrix3): number => Math.atan2(matrix[3], matrix[0]);

export const scaleOf = (matrix: Matrix3): number => Math.hypot(matrix[0], matrix[3]);

/** The similarity that takes one shape nearest to another, by the points that both show. */
export function similarityBetween(from: PartialShape, to: PartialShape, { scales = true } = {}): Matrix3 {
  const pairs = from.flatMap((source, index) => (source && to[index] ? { source, target: to[index] } : []));
  const [fromX, fromY] = centroidOf(pairs.map(({ source }) => source));
  const [toX, toY] = centroidOf(pairs.map(({ target }) => target));
  let [dotProduct, crossProduct, energy] = [0, 0, 0];
  for (const { source, target } of pairs) {
    const [x, y, u, v] = [source[0] - fromX, source[1] - fromY, target[0] - toX, target[1] - toY];
    dotProduct += x * u + y * v;
    crossProduct += x * v - y * u;
    energy += x * x + y * y;
  }
  const linear = similarity(
    Math.atan2(crossProduct, dotProduct),
    scales ? Math.hypot(dotProduct, crossProduct) / energy : 1,
  );
  const [x, y] = project(linear, [fromX, fromY]);
  return linear.with(2, toX - x).with(5, toY - y);
}

export const moved = (matrix: Matrix3, shape: PartialShape): PartialShape =>
  shape.map((at) => at && project(matrix, at));

const shown = (shape: PartialShape): Point[] => shape.filter((at) => at !== null);

/** Centred, with a root mean square radius of 1. */
function standardised(shape: PartialShape): PartialShape {
  const points = shown(shape);
  const centre = centroidOf(points);
  const radius = Math.sqrt(points.reduce((sum, at) => sum + distance(at, centre) ** 2, 0) / points.length);
  return moved(invert(similarity(0, radius, centre)), shape);
}

const ROUNDS = 100;
const SETTLED = 1e-9;

/**
 * The mean of the shapes: centred, of radius 1, and turned as they are on average. A shape takes part once over half
 * of its visible points are in the mean. A point is null if no shape that takes part shows it.
 */
export function meanShape(shapes: PartialShape[]): PartialShape {
  let mean = standardised(
    shapes.reduce((fullest, shape) => (shown(shape).length > shown(fullest).length ? shape : fullest)),
  );
  let placements: Matrix3[] = [];
  for (let round = 0, change = Infinity; round < ROUNDS && change > SETTLED; round++) {
    const before = mean;
    const admitted = shapes.filter(
      (shape) => 2 * shape.filter((at, i) => at && before[i]).length > shown(shape).length,
    );
    placements = admitted.map((shape) => similarityBetween(before, shape));
    const aligned = admitted.map((shape, index) => moved(invert(placements[index]), shape));
    const observations = before.map((_, point) => shown(aligned.map((shape) => shape[point])));
    mean = standardised(observations.map((visible) => (visible.length > 0 ? centroidOf(visible) : null)));
    change = Math.max(...mean.map((at, i) => (at ? (before[i] ? distance(at, before[i]) : Infinity) : 0)));
  }
  const [x, y] = centroidOf(placements.map(angleOf).map((angle) => [Math.cos(angle), Math.sin(angle)]));
  return moved(similarity(Math.atan2(y, x)), mean);
}

/** The mean shape, which must have every point. */
export function completeMean(shapes: PartialShape[]): Point[] {
  return meanShape(shapes).map((at, index) => {
    if (at) return at;
    const cause = shapes.some((shape) => shape[index])
      ? 'shows only in examples that share too few points with the others'
      : 'is hidden in every example';
    throw new CoalignError('input', `point ${index + 1} ${cause}; add an example that shows all the points`);
  });
}
