// Dense histograms of oriented gradients (Taniai et al., section 5.1). The paper's descriptor is four blocks, each
// normalised by itself, so only the blocks are stored: any descriptor, turned or not, is four look-ups.
import type { Size } from '../../../api/geometry.ts';
import type { PairOptions } from '../../../tools/match/api/pair.ts';
import { Arena, defineTask, parallel, runTasks } from '../../../parallel/index.ts';
import { rowsPerChunk } from '../../imaging/filter.ts';
import type { Monitor } from '../../monitor.ts';
import type { Rgb8 } from '../../segmentation/pyramid.ts';
import { resizeByTent, tentFilter } from './picture.ts';

export const SIGNED_BINS = 16;
export const BLOCK_LENGTH = SIGNED_BINS * 1.5;
/** The stored value of 1. */
export const BLOCK_UNIT = 250;
const CLIP = 0.5;

export interface HogField extends Size {
  /** The side of a cell, in the picture's pixels. */
  step: number;
  data: Int8Array;
}

export interface HogShape {
  /** The picture is resampled to have this many pixels across a cell. */
  pixelsPerCell: number;
  /** A tent of this radius pools the cells. */
  radius: number;
  /** Gradients of this many grey levels count as faint. */
  noise: number;
  surround?: Surround;
}

/** A mean is subtracted from each block: `share` of the mean around it, and the rest from the whole picture's. */
interface Surround {
  /** The means are kept for squares of this many cells. */
  cell: number;
  share: number;
}

const SURROUND_RADIUS = 2;

/** Unless this is taken away, any foliage matches other foliage, and a horizon another, better than two cars do. */
function localMeanBlocks(
  arena: Arena,
  blocks: Float32Array,
  size: Size,
  surround?: Surround,
): Size & { data: Float32Array } {
  if (!surround) return { width: 1, height: 1, data: arena.f32(BLOCK_LENGTH) };
  const { cell: surroundCell, share } = surround;
  const [width, height] = [size.width, size.height].map((length) => Math.ceil(length / surroundCell));
  const stride = BLOCK_LENGTH + 4;
  const sums = arena.f32(width * height * stride);
  const overall = new Float64Array(stride);
  // Blocks overlap, so some of them say as much as all.
  const skip = Math.ceil(surroundCell / 3);
  for (let y = 0; y < size.height; y += skip) {
    for (let x = 0; x < size.width; x += skip) {
      const from = (y * size.width + x) * BLOCK_LENGTH;
      const to = (Math.floor(y / surroundCell) * width + Math.floor(x / surroundCell)) * stride;
      for (let bin = 0; bin < BLOCK_LENGTH; bin++) sums[to + bin] += blocks[from + bin];
      sums[to + BLOCK_LENGTH]++;
    }
  }
  for (let at = 0; at < sums.length; at++) overall[at % stride] += sums[at];
  tentFilter(sums, [height, width], SURROUND_RADIUS);
  const data = arena.f32(width * height * BLOCK_LENGTH);
  for (let cell = 0, at = 0; cell < sums.length; cell += stride) {
    const [near, far] = [share / sums[cell + BLOCK_LENGTH], (1 - share) / overall[BLOCK_LENGTH]];
    for (let bin = 0; bin < BLOCK_LENGTH; bin++) data[at++] = near * sums[cell + bin] + far * overall[bin];
  }
  return { width, height, data };
}

/** `turn` is added to the direction of every gradient, in bins. */
export function hogField(arena: Arena, picture: Rgb8, step: number, shape: HogShape, turn = 0): HogField {
  using scratch = new Arena();
  const { pixelsPerCell: cell, surround } = shape;
  const [width, height] = [picture.width, picture.height].map((length) => Math.max(Math.round(length / step), 2));
  const image = resizeByTent(scratch, picture, step / cell, { width: width * cell, height: height * cell });
  const [count, rows] = [width * height, rowsPerChunk(4 * width * cell ** 2)];
  const cells = scratch.f32(count * SIGNED_BINS);
  parallel.binGradients(height, rows, image.data, image.width, image.height, cell, turn, cells);
  tentFilter(cells, [height, width], shape.radius);
  const blocks = scratch.f32(count * BLOCK_LENGTH);
  parallel.normaliseBlocks(count, 1 << 12, cells, shape.noise, CLIP, blocks);
  const means = localMeanBlocks(scratch, blocks, { width, height }, surround);
  const data = arena.array<Int8Array>(Int8Array, count * BLOCK_LENGTH);
  const grid = [means.data, means.width, means.height, surround?.cell ?? 1] as const;
  parallel.quantiseBlocks(height, rows, blocks, width, ...grid, BLOCK_UNIT, data);
  return { width, height, step, data };
}

/** For each bin of a block that is turned by a whole number of bins, the bin that it comes from. */
export const binsTurnedBy = (bins: number): Uint8Array =>
  new Uint8Array(BLOCK_LENGTH).map((_, bin) =>
    bin < SIGNED_BINS ? (bin - bins) & (SIGNED_BINS - 1) : SIGNED_BINS + ((bin - bins) & (SIGNED_BINS / 2 - 1)),
  );

export const RADIANS_PER_BIN = (2 * Math.PI) / SIGNED_BINS;

export const SCALES_PER_OCTAVE = 4;

/** With cells of this many working pixels and the tent below, a block is about as wide as the paper's 18. */
const CELL = 2.5;
/** A descriptor's blocks lie this many cells from its centre along each axis. */
export const BLOCK_SPREAD = 2;

const SHAPES: Record<PairOptions['comparison'], HogShape> = {
  correlation: { pixelsPerCell: 2, radius: 2, noise: 20, surround: { cell: 8, share: 0.8 } },
  distance: { pixelsPerCell: 2, radius: 2, noise: 3 },
};

/** A descriptor is compared with the other picture's at these steps of scale, either side of the pose's. */
export const SCALES = [-2, -1, 0, 1, 2];
/** Bags of words are made at these steps of scale. */
export const WORD_SCALES = [0, 2, 4];
/** These are all the fields that matching reads, as a scale and a turn, from the largest down. */
const FIELDS = [...new Set([...SCALES, ...WORD_SCALES])].flatMap((scale) =>
  (scale === 0 ? [0, 0.5] : [0]).map((turn) => ({ scale, turn })),
);

/** One picture's fields for matching. */
export interface HogPyramid {
  comparison: PairOptions['comparison'];
  /** Gives the field whose descriptors are larger by `scale` steps, and whose gradients are turned by `turn` bins. */
  at(scale: number, turn?: number): HogField;
}

const describeHog = defineTask(
  'describeHog',
  (shape: HogShape) =>
    ({ picture, step, turn }: { picture: Rgb8; step: number; turn: number }, { arena }) =>
      hogField(arena, picture, step, shape, turn),
);

/** Each of `zooms` enlarges a picture's descriptors, to make up for a subject that is larger than its partner. */
export function hogPyramids(
  arena: Arena,
  pictures: Rgb8[],
  zooms: number[],
  comparison: PairOptions['comparison'],
  monitor?: Monitor,
): HogPyramid[] {
  const inputs = FIELDS.flatMap(({ scale, turn }) =>
    pictures.map(({ width, height, channels, data }, side) => ({
      picture: { width, height, channels, data },
      step: CELL * zooms[side] * 2 ** (scale / SCALES_PER_OCTAVE),
      turn,
    })),
  );
  const fields = runTasks(arena, describeHog, SHAPES[comparison], inputs, monitor);
  return pictures.map((_, side) => ({
    comparison,
    at: (scale, turn = 0) =>
      fields[pictures.length * FIELDS.findIndex((each) => each.scale === scale && each.turn === turn) + side],
  }));
}
