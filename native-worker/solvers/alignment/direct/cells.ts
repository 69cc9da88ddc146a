import type { Box, Point } from '../../../api/geometry.ts';
import { Arena, parallel } from '../../../parallel/index.ts';
import type { Plane } from '../../imaging/raster.ts';
import { inRegion, type PicturePair } from '../pair.ts';
import { greyOf } from '../picture.ts';

export const CELLS_PER_CHUNK = 8;

/** Equal squares of a pyramid level. Packing them one after another gives every kernel whole vectors and no borders. */
export class Cells {
  readonly count: number;
  /** In each cell. */
  readonly pixels: number;
  readonly origins: Int32Array;

  constructor(
    private readonly arena: Arena,
    readonly corners: Point[],
    readonly side: number,
  ) {
    this.count = corners.length;
    this.pixels = side * side;
    this.origins = arena.copy(Int32Array.from(corners.flat()));
  }

  centre(cell: number): Point {
    const [x, y] = this.corners[cell];
    return [x + (this.side - 1) / 2, y + (this.side - 1) / 2];
  }

  buffer(channels = 1): Float32Array {
    return this.arena.f32(channels * this.count * this.pixels);
  }

  /** The cells of `plane` under a separable five-tap filter. */
  filtered({ data, width, height }: Plane, across: number[], down: number[]): Float32Array {
    const { count, origins, side } = this;
    const packed = this.buffer();
    using scratch = new Arena();
    const [acrossTaps, downTaps] = [across, down].map((taps) => scratch.copy(Float32Array.from(taps)));
    const rows = scratch.perThread(4 * ((side + 5) * side + 4));
    parallel.filterCells(
      count,
      CELLS_PER_CHUNK,
      data,
      width,
      height,
      origins,
      side,
      acrossTaps,
      downTaps,
      packed,
      rows,
    );
    return packed;
  }

  /** Fills `out` with `plane` seen through one matrix, or one per cell. Within `margin` of its border it is `outside`. */
  sample(
    { data, width, height }: Plane,
    matrices: Float64Array,
    margin: number,
    outside: number,
    out: Float32Array,
  ): void {
    using scratch = new Arena();
    const stride = matrices.length > 9 ? 9 : 0;
    parallel.sampleCells(
      this.count,
      CELLS_PER_CHUNK,
      data,
      width,
      height,
      this.origins,
      this.side,
      matrices,
      stride,
      margin,
      outside,
      out,
      scratch.perThread(20 * this.pixels + 128),
    );
  }
}

/** Small levels get small cells, so that there are enough to outvote a few bad ones. */
export function cellSide({ width, height }: Box): number {
  return Math.min(Math.max(4 * Math.round(Math.sqrt(width * height) / 64), 12), 32);
}

function contrastOf(pair: PicturePair, level: number, corners: Point[], side: number): Float32Array {
  // Two levels up there is less noise, and a sixteenth of the work.
  const { data, width, height } = greyOf(pair.reference).at(level + 2);
  const small = side / 4;
  using scratch = new Arena();
  const origins = scratch.i32(2 * corners.length);
  corners.forEach((corner, cell) => {
    origins[2 * cell] = Math.max(Math.min(corner[0] >> 2, width - small - 1), 0);
    origins[2 * cell + 1] = Math.max(Math.min(corner[1] >> 2, height - small - 1), 0);
  });
  const contrast = scratch.f32(corners.length);
  parallel.cellContrast(corners.length, 256, data, width, origins, small, pair.reference.ceiling, contrast);
  return contrast.slice();
}

const ZONES = 8;

/** The corners of cells that tile a box of a level; if they are over `limit`, the most detailed of every zone. */
export function chooseCells(pair: PicturePair, level: number, box: Box, side: number, limit: number): Point[] {
  let corners: Point[] = [];
  for (let y = box.y; y < box.y + box.height; y += side) {
    for (let x = box.x; x < box.x + box.width; x += side) corners.push([x, y]);
  }
  if (corners.length <= limit) return corners;
  const { region } = pair;
  if (region)
    corners = corners.filter(([x, y]) => inRegion(region, [(x + side / 2) * 2 ** level, (y + side / 2) * 2 ** level]));
  const contrast = contrastOf(pair, level, corners, side);
  const taken = new Int32Array(ZONES * ZONES);
  const ranks = new Float64Array(corners.length);
  const order = [...corners.keys()].sort((a, b) => contrast[b] - contrast[a]);
  order.forEach((cell, overall) => {
    const [x, y] = corners[cell];
    const zone = Math.floor(((y - box.y) / box.height) * ZONES) * ZONES + Math.floor(((x - box.x) / box.width) * ZONES);
    ranks[cell] = Math.min(overall, ZONES * ZONES * taken[zone]++);
  });
  const kept = order.sort((a, b) => ranks[a] - ranks[b]).slice(0, limit);
  return kept.sort((a, b) => a - b).map((cell) => corners[cell]);
}
