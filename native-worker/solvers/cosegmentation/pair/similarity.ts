import type { Point } from '../../../api/geometry.ts';

/**
 * Takes the point p, as a complex number, to (a + ib) p + (x + iy). Unlike the paper's form it is not centred on a
 * node, so it can be copied between nodes, and averaged, as it stands.
 */
export type Similarity = [a: number, b: number, x: number, y: number];

export const applySimilarity = ([a, b, x, y]: Similarity, [u, v]: Point): Point => [
  a * u - b * v + x,
  b * u + a * v + y,
];

export const scaleOf = ([a, b]: Similarity): number => Math.hypot(a, b);

/** The similarity with this linear part that takes `from` to `to`. */
export function similarityThrough(a: number, b: number, from: Point, to: Point): Similarity {
  const [x, y] = applySimilarity([a, b, 0, 0], from);
  return [a, b, to[0] - x, to[1] - y];
}

export function invertSimilarity([a, b, x, y]: Similarity): Similarity {
  const square = a * a + b * b;
  return similarityThrough(a / square, -b / square, [x, y], [0, 0]);
}

export const similarityAt = (all: Float32Array, index: number): Similarity => [
  all[4 * index],
  all[4 * index + 1],
  all[4 * index + 2],
  all[4 * index + 3],
];

/** The similarity that agrees with a mapping at a point, and best follows it `reach` away along both axes. */
export function tangentTo(map: (point: Point) => Point, [x, y]: Point, reach: number): Similarity {
  const [left, right, above, below] = [
    map([x - reach, y]),
    map([x + reach, y]),
    map([x, y - reach]),
    map([x, y + reach]),
  ];
  const a = (right[0] - left[0] + below[1] - above[1]) / (4 * reach);
  const b = (right[1] - left[1] - below[0] + above[0]) / (4 * reach);
  return similarityThrough(a, b, [x, y], map([x, y]));
}
