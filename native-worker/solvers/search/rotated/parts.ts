// Stable sub-templates, here called parts, and the places in an image that look like them: section 3.1 of Kim's paper.
import type { Point } from '../../../api/geometry.ts';
import { Arena, kernels, parallel } from '../../../parallel/index.ts';
import { newPlane, type Plane } from '../../imaging/raster.ts';
import { FEATURE_BYTES, type FourierFeatures, featuresAt, orientationAt, UNIT_DISTANCE } from './features.ts';
import { blankVotes, type VoteList } from './hough.ts';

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

/** The template's features, the centres of its parts, and its own centre among them. */
export interface PartedTemplate {
  features: FourierFeatures;
  parts: Point[];
  centre: Point;
}

/** Each part votes from the `count` places in the image whose features are nearest, at most one from each small cell. */
export function matchParts(
  arena: Arena,
  image: FourierFeatures,
  { features, parts, centre }: PartedTemplate,
  weights: Int16Array,
  count: number,
): VoteList {
  using scratch = new Arena();
  const queries = scratch.u8(parts.length * FEATURE_BYTES);
  parts.forEach((part, index) => queries.set(featuresAt(features, part), index * FEATURE_BYTES));
  const [across, down] = [Math.ceil(image.width / CELL), Math.ceil(image.height / CELL)];
  const [cells, kept] = [across * down, Math.min(count, across * down)];
  const [nearest, chosen] = [scratch.i32(parts.length * cells), scratch.i32(parts.length * kept)];
  const map = scratch.struct('FeatureMap', image);
  parallel.nearestInCells(down, 2, map, queries, parts.length, weights, nearest);
  parallel.smallestCells(parts.length, 2, nearest, cells, kept, chosen);
  const voters = parts.map((at, part) => ({
    nearest: nearest.subarray(part * cells),
    cells: chosen.subarray(part * kept),
    orientation: orientationAt(features, at),
    dx: centre[0] - at[0],
    dy: centre[1] - at[1],
  }));
  const list = blankVotes(arena, parts.length * kept);
  kernels.castVotes(map, scratch.struct('VotingPart', voters), parts.length, kept, UNIT_DISTANCE, list.votes);
  return list;
}
