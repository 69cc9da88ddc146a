// Pixels are 0-based, x right and y down; (0, 0) is the centre of the first pixel of the upright image.
import { z } from 'zod';

export const point = z.tuple([z.number(), z.number()]);
export type Point = z.infer<typeof point>;

export const size = z.object({ width: z.int().positive(), height: z.int().positive() });
export type Size = z.infer<typeof size>;

export const box = size.extend({ x: z.int(), y: z.int() });
export type Box = z.infer<typeof box>;

/** Nine numbers, row by row. */
export const matrix = z.array(z.number()).length(9);
export type Matrix3 = z.infer<typeof matrix>;

/**
 * Maps a pixel of the reference to the same point in a frame: bend by `radial.reference`, apply `matrix`,
 * bend by `radial.frame`. Bending by k moves a point at distance r from its image's centre to r (1 + k r²),
 * with r in half diagonals.
 */
export const transform = z.object({
  matrix,
  radial: z.object({ reference: z.number(), frame: z.number() }).optional(),
});
export type Transform = z.infer<typeof transform>;

export const IDENTITY: Matrix3 = [1, 0, 0, 0, 1, 0, 0, 0, 1];

export function multiply(left: Matrix3, right: Matrix3): Matrix3 {
  return IDENTITY.map((_, index) => {
    const column = index % 3;
    const row = index - column;
    return left[row] * right[column] + left[row + 1] * right[column + 3] + left[row + 2] * right[column + 6];
  });
}

/** The product of the matrices, so the last is applied first, scaled to end in ±1. */
export function compose(...matrices: Matrix3[]): Matrix3 {
  const product = matrices.reduce(multiply);
  const scale = Math.abs(product[8]) || 1;
  return product.map((value) => value / scale);
}

export function invert([a, b, c, d, e, f, g, h, i]: Matrix3): Matrix3 {
  const adjugate = [
    e * i - f * h,
    c * h - b * i,
    b * f - c * e,
    f * g - d * i,
    a * i - c * g,
    c * d - a * f,
    d * h - e * g,
    b * g - a * h,
    a * e - b * d,
  ];
  const determinant = a * adjugate[0] + b * adjugate[3] + c * adjugate[6];
  return adjugate.map((value) => value / determinant);
}

export const translation = (x: number, y: number): Matrix3 => [1, 0, x, 0, 1, y, 0, 0, 1];

export const scaling = (factor: number): Matrix3 => [factor, 0, 0, 0, factor, 0, 0, 0, 1];

export function project(m: Matrix3, [x, y]: Point): Point {
  const depth = m[6] * x + m[7] * y + m[8];
  return [(m[0] * x + m[1] * y + m[2]) / depth, (m[3] * x + m[4] * y + m[5]) / depth];
}

export const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

export const centreOf = ({ width, height }: Size): Point => [(width - 1) / 2, (height - 1) / 2];

export const halfDiagonal = ({ width, height }: Size): number => Math.hypot(width, height) / 2;

export function bend([x, y]: Point, coefficient: number, image: Size): Point {
  const [cx, cy] = centreOf(image);
  const stretch = coefficient * (distance([x, y], [cx, cy]) / halfDiagonal(image)) ** 2;
  return [x + (x - cx) * stretch, y + (y - cy) * stretch];
}

/** The point that `bend` moves to the given one. */
export function unbend([x, y]: Point, coefficient: number, image: Size): Point {
  const [cx, cy] = centreOf(image);
  const bent = distance([x, y], [cx, cy]) / halfDiagonal(image);
  if (bent === 0 || coefficient === 0) return [x, y];
  let radius = bent;
  for (let step = 0; step < 8; step++) {
    radius -= (radius * (1 + coefficient * radius ** 2) - bent) / Math.max(1 + 3 * coefficient * radius ** 2, 0.1);
  }
  return [cx + ((x - cx) * radius) / bent, cy + ((y - cy) * radius) / bent];
}

/** Where a pixel of the reference lies in the frame. */
export function toFrame({ matrix, radial }: Transform, pixel: Point, reference: Size, frame: Size): Point {
  if (!radial) return project(matrix, pixel);
  return bend(project(matrix, bend(pixel, radial.reference, reference)), radial.frame, frame);
}

/** Where a pixel of the frame lies in the reference. */
export function toReference({ matrix, radial }: Transform, pixel: Point, reference: Size, frame: Size): Point {
  if (!radial) return project(invert(matrix), pixel);
  return unbend(project(invert(matrix), unbend(pixel, radial.frame, frame)), radial.reference, reference);
}

/** From the pixels of one size to those of another that covers the same picture. */
export function resizing(from: Size, to: Size): Matrix3 {
  const [across, down] = [to.width / from.width, to.height / from.height];
  return [across, 0, (across - 1) / 2, 0, down, (down - 1) / 2, 0, 0, 1];
}

export const sameSize = (first: Size, second: Size): boolean =>
  first.width === second.width && first.height === second.height;

/** The same shape with at most that many pixels. */
export function sizeWithin({ width, height }: Size, pixels: number): Size {
  const scale = Math.min(1, Math.sqrt(pixels / (width * height)));
  const fit = (side: number): number => Math.max(1, Math.min(Math.floor(side * scale), Math.floor(pixels)));
  return { width: fit(width), height: fit(height) };
}

export const times = (matrix: Matrix3, [x, y, z]: number[]): number[] =>
  [0, 3, 6].map((row) => matrix[row] * x + matrix[row + 1] * y + matrix[row + 2] * z);
