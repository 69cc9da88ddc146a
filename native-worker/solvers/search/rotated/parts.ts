// Stable sub-templates, here called parts, and the places in an image that look like them: section 3.1 of Kim's paper.
import type { Point } from '../../../api/geometry.ts';
import { Arena, kernels, parallel } from '../../../parallel/index.ts';
import { newPlane, type Plane } from '../../imaging/raster.ts';
import { FEATURE_BYTES, type Features, featuresAt, UNIT_DISTANCE } from './features.ts';

/** The paper's thresholds of stability. The magnitude is in grey levels. */
export const STABLE = { distance: 0.05, degrees: 9, magnitude: 0.0025 * 255 };
/** Of the cells in which kernels/search/feature-distance.ts keeps one candidate each. */
const CELL = 8;

/** Equations 8 and 21 as one number: a pixel is stable where it is under 1. Its rows are the features' stride. */
export function instabilityOf(arena: Arena, features: Features, weights: Int16Array): Plane {
  const { data, width, height, stride, strengths } = features;
  const out = newPlane(arena, { width: stride, height });
  const limits = [STABLE.distance * UNIT_DISTANCE, (STABLE.degrees * 256) / 360] as const;
  kernels.measureInstability(data, strengths, width, height, stride, weights, ...limits, STABLE.magnitude, out.data);
  return out;
}

/**
 * The centres of up to `count` parts that lie inside a template, the most stable first, and well apart.
 * A template that is short of stable pixels makes do with the least unstable.
 */
export function chooseParts(features: Features, radius: number, weights: Int16Array, count: number): Point[] {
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

export interface Sighting {
  at: Point;
  /** From 0 to 1. */
  distance: number;
}

/** For each part, the `count` places in the image whose features are nearest, at most one from each small cell. */
export function sightParts(
  image: Features,
  template: Features,
  parts: Point[],
  weights: Int16Array,
  count: number,
): Sighting[][] {
  using scratch = new Arena();
  const queries = scratch.u8(parts.length * FEATURE_BYTES);
  parts.forEach((part, index) => queries.set(featuresAt(template, part), index * FEATURE_BYTES));
  const { data, width, height, stride } = image;
  const [across, down] = [Math.ceil(width / CELL), Math.ceil(height / CELL)];
  const [cells, kept] = [across * down, Math.min(count, across * down)];
  const [nearest, chosen] = [scratch.i32(parts.length * cells), scratch.i32(parts.length * kept)];
  parallel.nearestInCells(down, 2, data, width, height, stride, queries, parts.length, weights, nearest);
  parallel.smallestCells(parts.length, 2, nearest, cells, kept, chosen);
  return parts.map((_, part) =>
    Array.from(chosen.subarray(part * kept, (part + 1) * kept), (cell): Sighting => {
      const entry = nearest[part * cells + cell];
      const at: Point = [(cell % across) * CELL + (entry & 7), Math.floor(cell / across) * CELL + ((entry >> 3) & 7)];
      return { at, distance: (entry >> 6) / UNIT_DISTANCE };
    }),
  );
}
