// One layer of the hierarchy: connected regions that partition the picture, the borders between them, and their labels.
import type { Point } from '../../../api/geometry.ts';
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

/** A region for each pixel, row by row, with four neighbours. */
export function pixelLayer({ width, height, data }: Rgb8): RegionLayer {
  const borders = blankBorders(2 * width * height - width - height);
  const layer = blankLayer(width * height, borders);
  const { ends, points } = borders;
  let border = 0;
  const connect = (x: number, y: number, toX: number, toY: number): void => {
    ends[2 * border] = y * width + x;
    ends[2 * border + 1] = toY * width + toX;
    points[4 * border] = x;
    points[4 * border + 1] = toX;
    points[4 * border + 2] = y;
    points[4 * border++ + 3] = toY;
  };
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      layer.centroids[at++] = x;
      layer.centroids[at++] = y;
      if (x + 1 < width) connect(x, y, x + 1, y);
      if (y + 1 < height) connect(x, y, x, y + 1);
    }
  }
  layer.areas.fill(1);
  borders.lengths.fill(1);
  weighByContrast(borders, data);
  return layer;
}

/** Adds up, for each part, the runs of values that belong to its members. */
export function sumsOver(values: ArrayLike<number>, { count, owners }: Partition): Float32Array {
  const each = values.length / owners.length;
  const sums = new Float64Array(each * count);
  for (let member = 0, at = 0; member < owners.length; member++)
    for (let i = 0; i < each; i++) sums[each * owners[member] + i] += values[at++];
  return Float32Array.from(sums);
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
  copyLabels(layer, below, members);
  return layer;
}

/** Gives each region of a layer the label of the region of `source` that is named for it. */
export function copyLabels(layer: RegionLayer, source: RegionLayer, named: Int32Array): void {
  for (let region = 0; region < layer.count; region++) {
    layer.alphas[region] = source.alphas[named[region]];
    for (let i = 0; i < 4; i++) layer.similarities[4 * region + i] = source.similarities[4 * named[region] + i];
  }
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
