// Dense histograms of oriented gradients (Taniai et al., section 5.1). The paper's descriptor is four blocks, each
// normalised by itself, so only the blocks are stored: any descriptor, turned or not, is four look-ups.
import type { Size } from '../../../api/geometry.ts';
import { Arena, parallel } from '../../../parallel/index.ts';
import { rowsPerChunk } from '../../imaging/filter.ts';
import type { Rgb8 } from '../../segmentation/pyramid.ts';
import { resized, tentFilter } from './picture.ts';

export const SIGNED_BINS = 16;
export const BLOCK_LENGTH = SIGNED_BINS * 1.5;
/** The stored value of 1. */
export const BLOCK_UNIT = 250;
const CLIP = 0.5;

export interface BlockField extends Size {
  /** The side of a cell, in the picture's pixels. */
  step: number;
  data: Int8Array;
}

export interface BlockShape {
  /** The picture is resampled to have this many pixels across a cell. */
  pixelsPerCell: number;
  /** Of the tent that pools the cells. */
  radius: number;
  /** Gradients of this many grey levels count as faint. */
  noise: number;
  /** What is usual around a block is measured in squares of this many cells, and this share of it is taken away. */
  surroundCell: number;
  surroundShare: number;
}

const SURROUND_RADIUS = 2;

/**
 * What a block is measured against: mostly the mean of its surroundings, and for the rest that of the picture.
 * Without it, foliage matches any foliage and a horizon any horizon, better than one car matches another.
 */
function usualBlocks(arena: Arena, blocks: Float32Array, size: Size, { surroundCell, surroundShare }: BlockShape) {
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
    const [near, far] = [surroundShare / sums[cell + BLOCK_LENGTH], (1 - surroundShare) / overall[BLOCK_LENGTH]];
    for (let bin = 0; bin < BLOCK_LENGTH; bin++) data[at++] = near * sums[cell + bin] + far * overall[bin];
  }
  if (surroundShare < 0) data.fill(0);
  return { width, height, data };
}

/** `turn` is added to the direction of every gradient, in bins. */
export function blockField(arena: Arena, picture: Rgb8, step: number, shape: BlockShape, turn = 0): BlockField {
  using scratch = new Arena();
  const { pixelsPerCell: cell, surroundCell } = shape;
  const [width, height] = [picture.width, picture.height].map((length) => Math.max(Math.round(length / step), 2));
  const image = resized(scratch, picture, step / cell, { width: width * cell, height: height * cell });
  const [count, rows] = [width * height, rowsPerChunk(4 * width * cell ** 2)];
  const cells = scratch.f32(count * SIGNED_BINS);
  parallel.binGradients(height, rows, image.data, image.width, image.height, cell, turn, cells);
  tentFilter(cells, [height, width], shape.radius);
  const blocks = scratch.f32(count * BLOCK_LENGTH);
  parallel.normaliseBlocks(count, 1 << 12, cells, shape.noise, CLIP, blocks);
  const usual = usualBlocks(scratch, blocks, { width, height }, shape);
  const data = arena.array<Int8Array>(Int8Array, count * BLOCK_LENGTH);
  const surround = [usual.data, usual.width, usual.height, surroundCell] as const;
  parallel.quantiseBlocks(height, rows, blocks, width, ...surround, BLOCK_UNIT, data);
  return { width, height, step, data };
}

/** For each bin of a block that is turned by a whole number of bins, the bin that it comes from. */
export const binsTurnedBy = (bins: number): Uint8Array =>
  new Uint8Array(BLOCK_LENGTH).map((_, bin) =>
    bin < SIGNED_BINS ? (bin - bins) & (SIGNED_BINS - 1) : SIGNED_BINS + ((bin - bins) & (SIGNED_BINS / 2 - 1)),
  );

export const RADIANS_PER_BIN = (2 * Math.PI) / SIGNED_BINS;

export const SCALES_PER_OCTAVE = 4;

/** One picture's fields for matching, made when they are first asked for. */
export class Descriptors {
  private readonly fields = new Map<string, BlockField>();
  /** From a descriptor's centre to those of its blocks along each axis, in cells. */
  readonly spread = 2;

  /** `zoom` enlarges every descriptor, to make up for a subject that is larger than its partner. */
  constructor(
    private readonly arena: Arena,
    readonly picture: Rgb8,
    private readonly zoom: number,
  ) {}

  /** The field whose descriptors are larger by `scale` steps. */
  at(scale: number, turn = 0): BlockField {
    const key = `${scale} ${turn}`;
    const step = 2.5 * this.zoom * 2 ** (scale / SCALES_PER_OCTAVE);
    const shape = { pixelsPerCell: 2, radius: 2, noise: 20, surroundCell: 8, surroundShare: 0.8 };
    const field = this.fields.get(key) ?? blockField(this.arena, this.picture, step, shape, turn);
    this.fields.set(key, field);
    return field;
  }
}
