import type { Matrix3, Size } from '../../../api/geometry.ts';
import { Arena, kernels, parallel } from '../../../parallel/index.ts';
import { ImageStack, wholeVectors } from './stack.ts';

/** A picture's channels, one plane after another in shared memory, with NaN where nothing is known. */
export interface PlanarImage extends Size {
  channels: number;
  data: Float32Array;
}

const PIXELS_PER_CHUNK = 4096;

/**
 * The pixels of a grid that a model describes, listed block by block. A block moves by one matrix, and is the unit of
 * occlusion for the efficient robust method. Blocks are grouped in regions, each with appearance modes of its own.
 */
export class PixelDomain {
  readonly count: number;
  readonly stride: number;
  readonly x: Float32Array;
  readonly y: Float32Array;
  /** Where each block starts in the list, and where the last one ends. */
  readonly bounds: Int32Array;
  /** A weight of 1 for each pixel. */
  readonly ones: Float32Array;
  private readonly neighbours: Int32Array;

  /** `blocks` lists each block's pixels, as indices into the grid, and `regions` gives each block's region. */
  constructor(
    arena: Arena,
    readonly size: Size,
    blocks: number[][],
    readonly regions: number[] = blocks.map(() => 0),
  ) {
    const cells = blocks.flat();
    this.count = cells.length;
    this.stride = wholeVectors(this.count);
    [this.x, this.y] = [arena.f32(this.stride), arena.f32(this.stride)];
    this.ones = arena.f32(this.stride).fill(1, 0, this.count);
    this.bounds = arena.i32(blocks.length + 1);
    blocks.forEach(({ length }, block) => (this.bounds[block + 1] = this.bounds[block] + length));

    // A border of missing pixels saves checking for the grid's edges.
    const pitch = size.width + 2;
    const pixelAt = new Int32Array(pitch * (size.height + 2)).fill(-1);
    const regionOf = new Int32Array(this.count);
    const placeOf = (pixel: number): number => (this.y[pixel] + 1) * pitch + this.x[pixel] + 1;
    this.forEach((pixel, block) => {
      this.x[pixel] = cells[pixel] % size.width;
      this.y[pixel] = Math.floor(cells[pixel] / size.width);
      pixelAt[placeOf(pixel)] = pixel;
      regionOf[pixel] = regions[block];
    });
    // A region's modes end abruptly at its border, which must not pass for an edge.
    this.neighbours = arena.i32(4 * this.count);
    const steps = [-1, 1, -pitch, pitch];
    this.forEach((pixel) => {
      for (let side = 0; side < 4; side++) {
        const other = pixelAt[placeOf(pixel) + steps[side]];
        this.neighbours[4 * pixel + side] = regionOf[other] === regionOf[pixel] ? other : pixel;
      }
    });
  }

  get blockCount(): number {
    return this.regions.length;
  }

  forEach(visit: (pixel: number, block: number) => void): void {
    for (let block = 0; block < this.blockCount; block++)
      for (let pixel = this.bounds[block]; pixel < this.bounds[block + 1]; pixel++) visit(pixel, block);
  }

  /** The mean of `values` in each block. */
  blockMeans(values: Float32Array): number[] {
    return this.regions.map((_, block) => {
      const [first, end] = [this.bounds[block], this.bounds[block + 1]];
      let sum = 0;
      for (let pixel = first; pixel < end; pixel++) sum += values[pixel];
      return sum / Math.max(end - first, 1);
    });
  }

  /** Fills `out` with the picture at the pixels, moved by a matrix for each block. What it lacks is NaN. */
  sample(picture: PlanarImage, matrices: Matrix3[], out: ImageStack): void {
    using scratch = new Arena();
    const entries = scratch.f64(9 * matrices.length);
    matrices.forEach((matrix, block) => entries.set(matrix, 9 * block));
    const grain = Math.ceil((this.blockCount * PIXELS_PER_CHUNK) / this.count);
    const { bounds, x, y, stride } = this;
    const planes = scratch.struct('PlanarPicture', picture);
    parallel.sampleBlocks(this.blockCount, grain, bounds, entries, x, y, planes, stride, out.data);
  }

  /** The derivatives of one image across and down, as a stack of two. */
  gradient(arena: Arena, image: ImageStack): ImageStack {
    const both = image.like(arena, 2);
    const { count, stride, neighbours } = this;
    for (const axis of [0, 1]) {
      const { data } = both.slice(axis);
      parallel.listGradient(count, 4 * PIXELS_PER_CHUNK, image.data, stride, image.channels, neighbours, axis, data);
    }
    return both;
  }

  /** Blurs one channel in place. Each pass adds 0.8 to the kernel's variance. */
  smooth(values: Float32Array, passes: number): void {
    using scratch = new Arena();
    const other = scratch.f32(this.stride);
    for (let pass = 0; pass < passes; pass++) {
      kernels.listSmooth(this.count, values, this.neighbours, other);
      kernels.listSmooth(this.count, other, this.neighbours, values);
    }
  }

  /** Blank images over these pixels. */
  images(arena: Arena, channels = 1, count = 1): ImageStack {
    return ImageStack.zeros(arena, this.stride, channels, count);
  }
}

interface BlockLayout {
  /** How many blocks there are across and down. */
  tiles?: number;
  /** How many regions there are across and down. */
  regionsAcross?: number;
  includes?: (x: number, y: number) => boolean;
}

/** The pixels of a grid, or some of them, in rectangular blocks. */
export function tiledDomain(
  arena: Arena,
  size: Size,
  { tiles = 12, regionsAcross = 1, includes = () => true }: BlockLayout = {},
): PixelDomain {
  const blocks = Array.from({ length: tiles * tiles }, (): number[] => []);
  for (let y = 0; y < size.height; y++) {
    const row = Math.floor((y * tiles) / size.height) * tiles;
    for (let x = 0; x < size.width; x++)
      if (includes(x, y)) blocks[row + Math.floor((x * tiles) / size.width)].push(y * size.width + x);
  }
  const regionOf = (tile: number): number => Math.floor((tile * regionsAcross) / tiles);
  const regions = blocks.map(
    (_, block) => regionOf(Math.floor(block / tiles)) * regionsAcross + regionOf(block % tiles),
  );
  return new PixelDomain(arena, size, blocks, regions);
}
