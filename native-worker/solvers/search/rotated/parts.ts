// Stable sub-templates, here called parts, and the places in an image that look like them: section 3.1 of Kim's paper.
import type { Point } from '../../../api/geometry.ts';
import { Arena, kernels, parallel } from '../../../parallel/index.ts';
import { newPlane, type Plane } from '../../imaging/raster.ts';
import { FEATURE_BYTES, type FourierFeatures, featuresAt, UNIT_DISTANCE } from './features.ts';

/** The paper's thresholds of stability. The magnitude is in grey levels. */
export const STABLE = { distance: 0.05, degrees: 9, magnitude: 0.0025 * 255 };
/** The side of the cells in which kernels/feature-distance.ts keeps one candidate each. */
const CELL = 8;

/** Joins the tests of equations 8 and 21 in one number: a pixel is stable where it is under 1. Its rows are the features' stride. */
export function instabilityOf(arena: Arena, features: FourierFeatures, weights: Int16Array): Plane {
  const out = newPlane(arena, { width: features.stride, height: features.height });
  const limits = [STABLE.distance * UNIT_DISTANCE, (STABLE.degrees * 256) / 360] as const;
  kernels.measureInstability(arena.struct('FeatureMap', features), weights, ...limits, STABLE.magnitude, out.data);
  return out;
}

/**
 * The centres of up to `count` parts that lie inside a template, the most stable first, and well apart.
 * A template that is short of stable pixels makes do with the least unstable.
 */
export function chooseParts(features: FourierFeatures, radius: number, weights: Int16Array, count: number): Point[] {
  using scratch = new Arena();
  const { data, width: stride } = instabilityOf(scratch, features, weights);
  const [width, height] = [features.width - 2 * radius, features.height - 2 * radius];
  const room = scratch.f32(width * height);
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++) room[y * width + x] = -data[(y + radius) * stride + x + radius];
  const spacing = Math.max(Math.floor(0.7 * Math.sqrt(room.length / count)), 1);
  const parts: Point[] = [];
  while (parts.length < count) {
    const best = kernels.indexOfGreatest(room, room.length);
    if (room[best] === -Infinity) break;
    const [x, y] = [best % width, Math.floor(best / width)];
    parts.push([x + radius, y + radius]);
    for (let row = Math.max(y - spacing, 0); row <= Math.min(y + spacing, height - 1); row++)
      room.fill(-Infinity, row * width + Math.max(x - spacing, 0), row * width + Math.min(x + spacing + 1, width));
  }
  return parts;
}

export interface PartMatch {
  at: Point;
  /** The distance between the features runs from 0 to 1. */
  distance: number;
}

/** For each part, the `count` places in the image whose features are nearest, at most one from each small cell. */
export function matchParts(
  image: FourierFeatures,
  template: FourierFeatures,
  parts: Point[],
  weights: Int16Array,
  count: number,
): PartMatch[][] {
  using scratch = new Arena();
  const queries = scratch.u8(parts.length * FEATURE_BYTES);
  parts.forEach((part, index) => queries.set(featuresAt(template, part), index * FEATURE_BYTES));
  const [across, down] = [Math.ceil(image.width / CELL), Math.ceil(image.height / CELL)];
  const [cells, kept] = [across * down, Math.min(count, across * down)];
  const [nearest, chosen] = [scratch.i32(parts.length * cells), scratch.i32(parts.length * kept)];
  parallel.nearestInCells(down, 2, scratch.struct('FeatureMap', image), queries, parts.length, weights, nearest);
  parallel.smallestCells(parts.length, 2, nearest, cells, kept, chosen);
  return parts.map((_, part) =>
    Array.from(chosen.subarray(part * kept, (part + 1) * kept), (cell): PartMatch => {
      const entry = nearest[part * cells + cell];
      const at: Point = [(cell % across) * CELL + (entry & 7), Math.floor(cell / across) * CELL + ((entry >> 3) & 7)];
      return { at, distance: (entry >> 6) / UNIT_DISTANCE };
    }),
  );
}
