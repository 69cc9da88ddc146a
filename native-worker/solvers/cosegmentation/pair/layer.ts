// One layer of the hierarchy: connected regions that partition the picture, the borders between them, and their labels.
import type { Point } from '../../../api/geometry.ts';
import { Arena, kernels, parallel } from '../../../parallel/index.ts';
import { rowsPerChunk } from '../../imaging/filter.ts';
import type { Rgb8 } from '../../segmentation/pyramid.ts';
import type { Partition } from './slic.ts';

export interface RegionBorders {
  count: number;
  /** The two regions that each border parts. */
  ends: Int32Array;
  /** Two points that have each border's mean and spread: both x, then both y. */
  points: Float32Array;
  /** Lengths are in pixels. */
  lengths: Float32Array;
  /** How firmly each holds its two regions together. */
  weights: Float32Array;
}

/** The label of each region: where it goes in the other picture, and how far it is the subject. */
export interface RegionLabels {
  /** Four floats each, as in `Similarity`. */
  similarities: Float32Array;
  /** From `LEAST_ALPHA`, for background, to 1. */
  alphas: Float32Array;
}

export const blankLabels = (count: number): RegionLabels => ({
  similarities: new Float32Array(4 * count),
  alphas: new Float32Array(count),
});

export interface RegionLayer extends RegionLabels {
  count: number;
  /** Each region has an x and a y. */
  centroids: Float32Array;
  areas: Float32Array;
  borders: RegionBorders;
  /** What being the subject costs each region, less what being background does, apart from its mismatch. */
  biases: Float32Array;
  /** Each region's parent, if there is a layer above. */
  parents?: Int32Array;
}

/** The paper has no such floor. Even the sharpest edge must hold a little, or a patterned subject would fall apart. */
const LEAST_WEIGHT = 0.2;

export const isSubject = (alpha: number): boolean => alpha > 0.5;

export const centroidOf = ({ centroids }: RegionLayer, region: number): Point => [
  centroids[2 * region],
  centroids[2 * region + 1],
];

function blankLayer(count: number, borders: RegionBorders): RegionLayer {
  const floats = (each: number): Float32Array => new Float32Array(each * count);
  return {
    count,
    borders,
    centroids: floats(2),
    areas: floats(1),
    biases: floats(1),
    ...blankLabels(count),
  };
}

function blankBorders(count: number): RegionBorders {
  const floats = (each: number): Float32Array => new Float32Array(each * count);
  return { count, ends: new Int32Array(2 * count), points: floats(4), lengths: floats(1), weights: floats(1) };
}

/** Equation 13, times each border's length: weights fall with the squared difference of colour over twice its mean. */
export function weighByContrast({ count, ends, lengths, weights }: RegionBorders, colours: ArrayLike<number>): void {
  let total = 0;
  for (let border = 0; border < count; border++) {
    let square = 0;
    for (let c = 0; c < 3; c++)
      square += (colours[3 * ends[2 * border] + c] - colours[3 * ends[2 * border + 1] + c]) ** 2;
    weights[border] = square;
    total += square;
  }
  const gain = count / (2 * total || 1);
  for (let border = 0; border < count; border++)
    weights[border] = lengths[border] * (LEAST_WEIGHT + (1 - LEAST_WEIGHT) * Math.exp(-gain * weights[border]));
}

/** Makes a region of each pixel, row by row, with four neighbours and the same weights as `weighByContrast` gives. */
export function pixelLayer(arena: Arena, { width, height, data }: Rgb8): RegionLayer {
  using scratch = new Arena();
  const [count, borderCount] = [width * height, 2 * width * height - width - height];
  const floats = (length: number): Float32Array => arena.f32(length);
  const borders = {
    count: borderCount,
    ends: arena.i32(2 * borderCount),
    points: floats(4 * borderCount),
    lengths: floats(borderCount),
    weights: floats(borderCount + 3).subarray(0, borderCount),
  };
  const [centroids, areas, totals] = [floats(2 * count), floats(count), scratch.i32(height)];
  parallel.describePixelRows(
    height,
    rowsPerChunk(2 * width),
    scratch.share(data),
    width,
    height,
    centroids,
    areas,
    scratch.struct('BorderArrays', borders),
    totals,
  );
  const gain = borderCount / (2 * totals.reduce((sum, total) => sum + total) || 1);
  parallel.contrastWeights(Math.ceil(borderCount / 4), 1 << 14, borders.weights, gain, LEAST_WEIGHT);
  return {
    count,
    borders,
    centroids,
    areas,
    biases: floats(count),
    similarities: floats(4 * count),
    alphas: floats(count),
  };
}

/** Adds up, for each part, the runs of values that belong to its members. */
export function sumsOver(values: ArrayLike<number>, { count, owners }: Partition): Float32Array {
  using scratch = new Arena();
  const each = values.length / owners.length;
  const typed = scratch.share(
    values instanceof Uint8Array || values instanceof Float32Array ? values : Float32Array.from(values),
  );
  const sums = scratch.f64(each * count);
  kernels.sumByOwner(owners.length, each, typed, typed.BYTES_PER_ELEMENT, scratch.share(owners), sums);
  return new Float32Array(sums);
}

/** The same for values of pixels, divided by the areas of the layer that the partition makes. */
export function meansOver(values: ArrayLike<number>, parts: Partition, { areas }: RegionLayer): Float32Array {
  const each = values.length / parts.owners.length;
  return sumsOver(values, parts).map((sum, at) => sum / areas[Math.floor(at / each)]);
}

/** The moments of a border's pixels, up to the second. */
interface BorderMoments {
  ends: [number, number];
  length: number;
  weight: number;
  x: number;
  y: number;
  xx: number;
  xy: number;
  yy: number;
}

/** The two points that lie one standard deviation either way along the border's principal axis. */
function sigmaPoints({ length, ...sums }: BorderMoments): number[] {
  const [x, y] = [sums.x / length, sums.y / length];
  const [xx, xy, yy] = [sums.xx / length - x * x, sums.xy / length - x * y, sums.yy / length - y * y];
  const [angle, reach] = [Math.atan2(2 * xy, xx - yy) / 2, Math.sqrt(Math.max(xx + yy, 0))];
  const [alongX, alongY] = [reach * Math.cos(angle), reach * Math.sin(angle)];
  return [x - alongX, x + alongX, y - alongY, y + alongY];
}

function mergedBorders(below: RegionBorders, { count, owners }: Partition): RegionBorders {
  const moments = new Map<number, BorderMoments>();
  for (let border = 0; border < below.count; border++) {
    const first = owners[below.ends[2 * border]];
    const second = owners[below.ends[2 * border + 1]];
    if (first === second) continue;
    const key = Math.min(first, second) * count + Math.max(first, second);
    const sums = moments.get(key) ?? { ends: [first, second], length: 0, weight: 0, x: 0, y: 0, xx: 0, xy: 0, yy: 0 };
    moments.set(key, sums);
    sums.length += below.lengths[border];
    sums.weight += below.weights[border];
    for (let point = 4 * border; point < 4 * border + 2; point++) {
      const [x, y, share] = [below.points[point], below.points[point + 2], below.lengths[border] / 2];
      sums.x += share * x;
      sums.y += share * y;
      sums.xx += share * x * x;
      sums.xy += share * x * y;
      sums.yy += share * y * y;
    }
  }
  const borders = blankBorders(moments.size);
  [...moments.values()].forEach((sums, border) => {
    borders.ends.set(sums.ends, 2 * border);
    borders.points.set(sigmaPoints(sums), 4 * border);
    borders.lengths[border] = sums.length;
    borders.weights[border] = sums.weight;
  });
  return borders;
}

/** The layer whose regions are the parts of a partition of this one. Each has the label of one of its members. */
export function mergedLayer(below: RegionLayer, parts: Partition): RegionLayer {
  const layer = blankLayer(parts.count, mergedBorders(below.borders, parts));
  layer.areas = sumsOver(below.areas, parts);
  layer.biases = sumsOver(below.biases, parts);
  const members = new Int32Array(parts.count);
  for (let member = 0; member < below.count; member++) {
    const region = parts.owners[member];
    const share = below.areas[member] / layer.areas[region];
    layer.centroids[2 * region] += share * below.centroids[2 * member];
    layer.centroids[2 * region + 1] += share * below.centroids[2 * member + 1];
    members[region] = member;
  }
  members.forEach((member, region) => {
    layer.alphas[region] = below.alphas[member];
    layer.similarities.set(below.similarities.subarray(4 * member, 4 * member + 4), 4 * region);
  });
  return layer;
}

export function neighboursOf({ count, borders: { ends } }: RegionLayer): number[][] {
  const neighbours = Array.from({ length: count }, (): number[] => []);
  ends.forEach((region, end) => neighbours[region].push(ends[end ^ 1]));
  return neighbours;
}

/** Equation 19: the connected sets of regions that are in one group. */
export function connectedGroups(layer: RegionLayer, groups: ArrayLike<number>): Partition {
  const [neighbours, owners] = [neighboursOf(layer), new Int32Array(layer.count).fill(-1)];
  let count = 0;
  for (let first = 0; first < layer.count; first++) {
    if (owners[first] >= 0) continue;
    const reached = new Set([first]);
    for (const region of reached) {
      owners[region] = count;
      for (const other of neighbours[region]) if (groups[other] === groups[first]) reached.add(other);
    }
    count++;
  }
  return { count, owners };
}
