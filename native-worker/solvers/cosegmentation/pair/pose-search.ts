// Where one subject lies in the other picture, as a whole. Grids of HOG blocks are correlated at every shift, over a range
// of scales and angles. The best poses are then scored again as a deformable part model, each part free to move a little.
import { centreOf, type Point, type Size } from '../../../api/geometry.ts';
import { Arena, parallel } from '../../../parallel/index.ts';
import type { Monitor } from '../../monitor.ts';
import {
  binsTurnedBy,
  BLOCK_LENGTH,
  hogField,
  type HogField,
  type HogShape,
  RADIANS_PER_BIN,
  SCALES_PER_OCTAVE,
  SIGNED_BINS,
} from './hog.ts';
import { isRuledOut, type WorkingPicture, tentFilter } from './picture.ts';
import { applySimilarity, invertSimilarity, type Similarity, similarityThrough } from './similarity.ts';

export interface DeformedPose {
  /** This maps the first picture to the second. */
  similarity: Similarity;
  /** The correlation of the two pictures in this pose, from 0 to about 1, discounted if the pose is unlikely. */
  score: number;
  /** What to add to the similarity, in the second picture's pixels, at a point of the first. */
  deformationAt: (point: Point) => Point;
}

/** A picture has this many cells along its longer side, at its own scale. */
const CELLS = 64;
/** Every grid has this length, so that products of two fit in 32 bits. */
const GRID_LENGTH = 30_000;
const SHAPE: HogShape = { pixelsPerCell: 4, radius: 1, noise: 25, surround: { cell: 2, share: 0.5 } };
/** The standard deviation of the preference for the centre, in widths and heights. */
const CENTRE_PRIOR_WIDTH = 1;
/** Minus the logarithm of a pose's prior is these times the squares of its octaves of scale and its bins of angle. */
const [SCALE_PENALTY, ANGLE_PENALTY] = [0.3, 0.08];
/** How many shifts each scale and angle puts forward, how many cells apart, and how many of all are scored again. */
const [PEAKS, PEAKS_APART, FINALISTS] = [3, 4, 24];
/** A part may move this many cells, which is also the standard deviation of its discount. */
const PART_REACH = 7;
/** Tents of these radii, in squares of 2 × 2 cells, make a part and smooth the parts' moves. */
const [PART_RADIUS, DEFORMATION_RADIUS] = [1, 2];

interface PoseGrid extends Size {
  data: Int16Array;
  /** This maps its cells to the picture's pixels. */
  placement: Similarity;
}

/** How much each cell counts: photographers centre their subjects, and what the user has ruled out is ignored. */
function cellWeights(picture: WorkingPicture, { width, height, step }: HogField): Float32Array {
  return new Float32Array(width * height).map((_, cell) => {
    const [x, y] = [(cell % width) + 0.5, Math.floor(cell / width) + 0.5];
    const row = Math.min(Math.floor(y * step), picture.height - 1);
    const mark = picture.marks[row * picture.width + Math.min(Math.floor(x * step), picture.width - 1)];
    if (isRuledOut(mark)) return 0;
    return Math.exp(-((x / width - 0.5) ** 2 + (y / height - 0.5) ** 2) / (2 * CENTRE_PRIOR_WIDTH ** 2));
  });
}

/** The field weighted, turned by a whole number of bins, and scaled to a fixed length. */
function turnedGrid(arena: Arena, field: HogField, weights: Float32Array, bins: number): PoseGrid {
  const [cosine, sine] = [Math.cos(bins * RADIANS_PER_BIN), Math.sin(bins * RADIANS_PER_BIN)];
  // Only quarter turns change the frame: the corners that other turns cut off count for little.
  const isSideways = Math.abs(sine) > Math.abs(cosine) + 1e-9;
  const [width, height] = isSideways ? [field.height, field.width] : [field.width, field.height];
  const [a, b, left, top] = similarityThrough(cosine, -sine, centreOf({ width, height }), centreOf(field));
  const order = binsTurnedBy(bins);
  const values = new Float32Array(width * height * BLOCK_LENGTH);
  let squares = 0;
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += BLOCK_LENGTH) {
      const [column, row] = [Math.round(a * x - b * y + left), Math.round(b * x + a * y + top)];
      if (column < 0 || row < 0 || column >= field.width || row >= field.height) continue;
      const cell = row * field.width + column;
      for (let bin = 0; bin < BLOCK_LENGTH; bin++) {
        const value = weights[cell] * field.data[cell * BLOCK_LENGTH + order[bin]];
        values[at + bin] = value;
        squares += value * value;
      }
    }
  }
  const data = arena.i16(values.length);
  const gain = GRID_LENGTH / (Math.sqrt(squares) || 1);
  for (let at = 0; at < data.length; at++) data[at] = gain * values[at];
  const { step } = field;
  return { width, height, data, placement: [a * step, b * step, (left + 0.5) * step - 0.5, (top + 0.5) * step - 0.5] };
}

/** A picture's grids, shrunk by any number of steps of scale and turned by any number of bins. */
export class PoseGrids {
  private readonly fields: [HogField, Float32Array][] = [];
  private readonly grids = new Map<string, PoseGrid>();

  constructor(
    private readonly arena: Arena,
    private readonly picture: WorkingPicture,
  ) {}

  at(scale: number, bins = 0): PoseGrid {
    const key = `${scale} ${bins}`;
    const grid = this.grids.get(key) ?? turnedGrid(this.arena, ...(this.fields[scale] ??= this.describe(scale)), bins);
    this.grids.set(key, grid);
    return grid;
  }

  private describe(scale: number): [HogField, Float32Array] {
    const step = (Math.max(this.picture.width, this.picture.height) / CELLS) * 2 ** (scale / SCALES_PER_OCTAVE);
    const field = hogField(this.arena, this.picture, step, SHAPE);
    return [field, cellWeights(this.picture, field)];
  }
}

interface PoseCandidate {
  first: PoseGrid;
  second: PoseGrid;
  /** This leads from the first grid's cells to the second's. */
  shift: Point;
  /** How likely such a pose is, up to 1. */
  prior: number;
  score: number;
}

/** The best shifts among those that put the centre of the smaller grid inside the larger. */
function bestShifts(first: PoseGrid, second: PoseGrid, prior: number): PoseCandidate[] {
  using scratch = new Arena();
  const [across, down] = [Math.max(first.width, second.width), Math.max(first.height, second.height)];
  const [left, top] = [(second.width - first.width - across) >> 1, (second.height - first.height - down) >> 1];
  const products = scratch.f32(across * down);
  const [own, other] = [first, second].map((grid) => scratch.struct('DescriptorGrid', grid));
  parallel.correlateCells(down, 4, own, other, left, top, across, products);
  return Array.from({ length: PEAKS }, () => {
    const best = products.reduce((found, product, index) => (product > products[found] ? index : found), 0);
    const [x, y] = [best % across, Math.floor(best / across)];
    // Only every second row was counted.
    const score = (2 * prior * products[best]) / GRID_LENGTH ** 2;
    for (let row = Math.max(y - PEAKS_APART, 0); row <= Math.min(y + PEAKS_APART, down - 1); row++)
      products.fill(
        -Infinity,
        row * across + Math.max(x - PEAKS_APART, 0),
        row * across + Math.min(x + PEAKS_APART + 1, across),
      );
    return { first, second, shift: [left + x, top + y], prior, score };
  });
}

/** Lets the neighbourhood of each 2 × 2 cells move to where it correlates best, at a discount for the distance. */
function scoreWithParts({ first, second, shift, prior }: PoseCandidate): DeformedPose {
  using scratch = new Arena();
  const [columns, rows, side] = [first.width >> 1, first.height >> 1, 2 * PART_REACH + 1];
  const stride = 4 * Math.ceil(side ** 2 / 4);
  const products = scratch.f32(columns * rows * stride);
  const [own, other] = [first, second].map((grid) => scratch.struct('DescriptorGrid', grid));
  parallel.correlateNearby(rows, 4, own, other, ...shift, PART_REACH, stride, products);
  tentFilter(products, [rows, columns], PART_RADIUS);

  const moveOf = (index: number): Point => [(index % side) - PART_REACH, Math.floor(index / side) - PART_REACH];
  const discounts = new Float32Array(side ** 2).map((_, index) =>
    Math.exp(-0.5 * (Math.hypot(...moveOf(index)) / PART_REACH) ** 2),
  );
  const moves = scratch.f32(4 * columns * rows);
  let total = 0;
  for (let part = 0; part < columns * rows; part++) {
    let [best, most] = [0, 0];
    for (let index = 0; index < discounts.length; index++) {
      const product = discounts[index] * products[part * stride + index];
      if (product <= most) continue;
      best = index;
      most = product;
    }
    total += most / GRID_LENGTH ** 2;
    const [x, y] = moveOf(best);
    moves.set([x * most ** 2, y * most ** 2, most ** 2], 4 * part);
  }
  tentFilter(moves, [rows, columns], DEFORMATION_RADIUS);

  const [deformations, toGrid, [step]] = [moves.slice(), invertSimilarity(first.placement), second.placement];
  const deformationAt = (point: Point): Point => {
    const [x, y] = applySimilarity(toGrid, point).map((cell, axis) =>
      Math.min(Math.max(cell >> 1, 0), [columns, rows][axis] - 1),
    );
    const [across, down, weight] = deformations.subarray(4 * (y * columns + x));
    return weight > 1 ? [(step * across) / weight, (step * down) / weight] : [0, 0];
  };
  const origin = applySimilarity(first.placement, [0, 0]);
  const similarity = similarityThrough(
    step * toGrid[0],
    step * toGrid[1],
    origin,
    applySimilarity(second.placement, shift),
  );
  return { similarity, score: prior * total, deformationAt };
}

/** Searches a factor of two in scale either way, and either all angles or those near upright. */
export function searchPose(first: PoseGrids, second: PoseGrids, anyAngle: boolean, monitor: Monitor): DeformedPose {
  const angles = anyAngle ? [...Array(SIGNED_BINS).keys()] : [-1, 0, 1];
  const candidates: PoseCandidate[] = [];
  for (let scale = -SCALES_PER_OCTAVE; scale <= SCALES_PER_OCTAVE; scale++) {
    for (const bins of angles) {
      monitor((scale / SCALES_PER_OCTAVE + 1) / 2);
      const penalty = SCALE_PENALTY * (scale / SCALES_PER_OCTAVE) ** 2 + (anyAngle ? 0 : ANGLE_PENALTY * bins ** 2);
      // Whichever subject is the larger is shrunk.
      candidates.push(
        ...bestShifts(first.at(Math.max(-scale, 0), bins), second.at(Math.max(scale, 0)), Math.exp(-penalty)),
      );
    }
  }
  const poses = candidates
    .sort((a, b) => b.score - a.score)
    .slice(0, FINALISTS)
    .map(scoreWithParts);
  return poses.reduce((best, pose) => (pose.score > best.score ? pose : best));
}
