import type { Box, Point } from '../../../api/geometry.ts';
import { Arena, parallel, type Struct } from '../../../parallel/index.ts';
import type { CompactPlane, Plane } from '../../imaging/raster.ts';
import { bestEverywhere, descendingOrder, zoneOf } from '../../matching/zones.ts';
import { inRegion, type PicturePair } from '../pair.ts';
import { greyOf } from '../picture.ts';

export const CELLS_PER_CHUNK = 8;

/** Equal squares of a pyramid level. Packing them one after another gives every kernel whole vectors and no borders. */
export class Cells {
  readonly count: number;
  /** Each cell has this many pixels. */
  readonly pixels: number;
  readonly grid: Struct<'CellGrid'>;

  constructor(
    private readonly arena: Arena,
    readonly corners: Point[],
    readonly side: number,
  ) {
    this.count = corners.length;
    this.pixels = side * side;
    const [lefts, tops] = [0, 1].map((axis) => arena.copy(new Int32Array(corners.map((corner) => corner[axis]))));
    this.grid = arena.struct('CellGrid', { lefts, tops, side });
  }

  buffer(channels = 1): Float32Array {
    return this.arena.f32(channels * this.count * this.pixels);
  }

  /** Packs the cells of `plane` under a separable five-tap filter. */
  filtered(plane: Plane | CompactPlane, across: number[], down: number[]): Float32Array {
    const { count, grid, side } = this;
    const packed = this.buffer();
    using scratch = new Arena();
    const [acrossTaps, downTaps] = [across, down].map((taps) => scratch.copy(new Float32Array(taps)));
    const [source, rows] = [scratch.struct('StoredPlane', plane), scratch.perThread(4 * ((side + 5) * side + 8))];
    parallel.filterCells(count, CELLS_PER_CHUNK, grid, source, acrossTaps, downTaps, packed, rows);
    return packed;
  }
}

/** Small levels get small cells, so that there are enough to outvote a few bad ones. */
export function cellSide({ width, height }: Box): number {
  return Math.min(Math.max(4 * Math.round(Math.sqrt(width * height) / 64), 12), 32);
}

function contrastOf({ reference }: PicturePair, level: number, corners: Point[], side: number): Float32Array {
  // Two levels up there is less noise, and a sixteenth of the work.
  const plane = greyOf(reference).at(level + 2);
  const shrink = (start: number, length: number): number => Math.max(Math.min(start >> 2, length - side / 4 - 1), 0);
  using scratch = new Arena();
  const small = corners.map((corner): Point => [shrink(corner[0], plane.width), shrink(corner[1], plane.height)]);
  const { count, grid } = new Cells(scratch, small, side / 4);
  const contrast = scratch.f32(count);
  parallel.cellContrast(count, 256, grid, scratch.struct('FloatPlane', plane), reference.ceiling, contrast);
  return contrast.slice();
}

const ZONES = 8;

/** Gives the corners of cells that tile a box of a level. If they are over `limit`, each zone keeps its most detailed. */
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
  const order = descendingOrder(contrast);
  const kept = bestEverywhere(order, (cell) => zoneOf(corners[cell], box, ZONES), ZONES, limit);
  return kept.sort((a, b) => a - b).map((cell) => corners[cell]);
}
