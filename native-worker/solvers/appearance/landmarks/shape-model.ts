import { invert, type Matrix3, type Point, project } from '../../../api/geometry.ts';
import type { TrainOptions } from '../../../tools/landmarks/api/landmarks.ts';
import { Arena } from '../../../parallel/index.ts';
import { orthonormalise } from '../linear/appearance.ts';
import { principalAxes, principalComponents } from '../linear/components.ts';
import { projections, ImageStack, wholeVectors } from '../linear/stack.ts';
import { moved, type PartialShape, similarityBetween } from './procrustes.ts';

/** A mean shape of radius 1, and the ways in which it changes other than by a similarity. */
export interface ShapeModel {
  mean: Point[];
  /** The modes are orthonormal, and each has a displacement for each point. */
  modes: Point[][];
  variances: number[];
}

/** An instance of a shape model: the mean plus a multiple of each mode, then moved by a similarity. */
export interface ShapePose {
  placement: Matrix3;
  coefficients: number[];
}

export function displaced(points: Point[], modes: Point[][], coefficients: number[]): Point[] {
  return points.map(([x, y], index) => {
    for (let mode = 0; mode < modes.length; mode++) {
      x += coefficients[mode] * modes[mode][index][0];
      y += coefficients[mode] * modes[mode][index][1];
    }
    return [x, y];
  });
}

export const pointsAt = ({ mean, modes }: ShapeModel, { placement, coefficients }: ShapePose): Point[] =>
  displaced(mean, modes, coefficients).map((at) => project(placement, at));

/** The pose nearest to some points. Those that are hidden are taken to lie where the mean has them. */
export function poseOf({ mean, modes }: ShapeModel, points: PartialShape): ShapePose {
  const placement = similarityBetween(mean, points);
  const aligned = moved(invert(placement), points);
  const coefficientOf = (mode: Point[]): number =>
    aligned.reduce(
      (sum, at, i) => (at ? sum + (at[0] - mean[i][0]) * mode[i][0] + (at[1] - mean[i][1]) * mode[i][1] : sum),
      0,
    );
  return { placement, coefficients: modes.map(coefficientOf) };
}

function stacked(arena: Arena, shapes: PartialShape[], points: number): ImageStack {
  const stack = ImageStack.zeros(arena, wholeVectors(points), 2, shapes.length);
  shapes.forEach((shape, index) => {
    for (const axis of [0, 1])
      stack
        .slice(index)
        .channel(axis)
        .set(shape.map((at) => at?.[axis] ?? NaN));
  });
  return stack;
}

const unstacked = ({ data, stride, length, count }: ImageStack, points: number, gains: number[] = []): Point[][] =>
  Array.from({ length: count }, (_, shape) =>
    Array.from({ length: points }, (_, point) => {
      const [at, gain] = [shape * length + point, gains[shape] ?? 1];
      return [gain * data[at], gain * data[at + stride]];
    }),
  );

/** How the mean changes when it is shifted, scaled and turned. */
export const similarityModes = (mean: Point[]): Point[][] => [
  mean.map(() => [1, 0]),
  mean.map(() => [0, 1]),
  mean,
  mean.map(([x, y]) => [-y, x]),
];

const BENDING_ORDER = 3;
/** The deviation of the gentlest bend with one example, in radii of the shape. */
const BENDING = 0.04;

/** Slow waves of displacement, weaker as they get shorter. A shape of radius 1 is about 3 across. */
function bends(mean: Point[], deviation: number): Point[][] {
  const wave = (position: number, order: number): number => Math.cos(order * Math.PI * (position / 3.5 + 0.5));
  const fields: Point[][] = [];
  for (let across = 0; across <= BENDING_ORDER; across++) {
    for (let down = Number(across === 0); across + down <= BENDING_ORDER; down++) {
      const heights = mean.map(([x, y]) => (deviation / (across + down)) * wave(x, across) * wave(y, down));
      fields.push(
        heights.map((height) => [height, 0]),
        heights.map((height) => [0, height]),
      );
    }
  }
  return fields;
}

/** Section 2.1.2 of Gross, Matthews and Baker (2006), with smooth bends added that fade as examples are added. */
export function learnShape(
  mean: Point[],
  shapes: PartialShape[],
  { variance, shapeModes: most, flexibility }: Pick<TrainOptions, 'variance' | 'shapeModes' | 'flexibility'>,
): ShapeModel {
  using arena = new Arena();
  const { length: points } = mean;
  const ones = arena.f32(wholeVectors(points)).fill(1, 0, points);
  const aligned = shapes.map((shape) => moved(invert(similarityBetween(mean, shape)), shape));
  const components = principalComponents(arena, stacked(arena, aligned, points), ones, { variance, most });

  const learned = unstacked(components.modes, points, components.variances.map(Math.sqrt));
  const changes = stacked(
    arena,
    [...learned, ...bends(mean, (flexibility * BENDING) / Math.sqrt(shapes.length))],
    points,
  );
  // Shapes that were aligned by a part of their points keep a little of their pose.
  const rigid = orthonormalise(stacked(arena, similarityModes(mean), points), ones);
  for (let index = 0; index < changes.count; index++)
    changes.slice(index).add(rigid, projections(rigid, changes.slice(index), ones), -1);
  const { modes, eigenvalues } = principalAxes(arena, changes, ones, {
    variance: 1,
    most: Math.min(most, 2 * points - 4),
  });
  return { mean, modes: unstacked(modes, points), variances: eigenvalues };
}
