import type { DirectOptions } from '../../../tools/align/api/align.ts';
import {
  type Box,
  compose,
  invert,
  type Matrix3,
  multiply,
  type Point,
  scaling,
  translation,
} from '../../../api/geometry.ts';
import { Arena, parallel } from '../../../parallel/index.ts';
import { filter } from '../../imaging/filter.ts';
import type { CompactPlane, Plane } from '../../imaging/raster.ts';
import { middleOf, scaleAt } from '../../motion/models.ts';
import { areaOf, overlapOf, type PicturePair } from '../pair.ts';
import { Cells, CELLS_PER_CHUNK, cellSide, chooseCells } from './cells.ts';
import { GRADIENT_ESTIMATORS, type GradientEstimator } from './gradients.ts';

export type LevelOptions = Pick<DirectOptions, 'gradient' | 'margin' | 'discardBoundary' | 'detail'>;

/** One channel's packed cells. */
export interface PackedChannel {
  template: Float32Array;
  warped: Float32Array;
  /** The gradients are the template's, unless a forwards rule has replaced them. */
  gradientX: Float32Array;
  gradientY: Float32Array;
}

/** A level with this many times the pixels of its cells is quicker to smooth in parts at each warp than once whole. */
const SPARSE = 6;

const SOFT_TAPS = [0.15, 0.225, 0.25, 0.225, 0.15];

/** How many levels coarser the frame must be for its pixels to be the size of the reference's. */
export function levelOffset(matrix: Matrix3, overlap: Box): number {
  return Math.min(Math.max(Math.round(Math.log2(scaleAt(matrix, middleOf(overlap)))) || 0, -5), 5);
}

/**
 * One level of a pair's pyramids, cut into cells where the two overlap under `start`.
 * Matrices that it takes and gives are between the full-size images.
 */
export class PairLevel implements Disposable {
  readonly arena = new Arena();
  readonly cells: Cells;
  readonly channels: PackedChannel[];
  readonly estimator: GradientEstimator;
  /** The overlap is in full-size pixels. */
  readonly overlap: Box;
  readonly frameLevel: number;

  /** This takes a pixel of this level to the full-size reference. */
  readonly toReference: Matrix3;
  /** This takes a pixel of the full-size frame to its level. */
  readonly fromFrame: Matrix3;
  private readonly margin: number;
  private readonly outside: number;
  /** These are the frame's channels under the estimator's smoothing, unless cells smooth their own parts. */
  private readonly smoothed?: Plane[];
  private readonly scratch: Int32Array;
  private warpedBy?: Matrix3;

  constructor(
    readonly pair: PicturePair,
    readonly index: number,
    start: Matrix3,
    options: LevelOptions,
  ) {
    const { smooth, derive, centre } = (this.estimator = GRADIENT_ESTIMATORS[options.gradient]);
    const enlarge = (level: number): Matrix3 => multiply(scaling(2 ** level), translation(centre, centre));
    this.overlap = options.discardBoundary ? overlapOf(pair, start) : areaOf(pair);
    this.frameLevel = Math.max(index + levelOffset(start, this.overlap), 0);
    this.toReference = enlarge(index);
    this.fromFrame = invert(enlarge(this.frameLevel));
    [this.margin, this.outside] = options.discardBoundary ? [options.margin, NaN] : [0, 0];

    const box = this.usableBox();
    const side = cellSide(box);
    this.cells = new Cells(
      this.arena,
      chooseCells(pair, index, box, side, Math.ceil((options.detail * 1e6) / side ** 2)),
      side,
    );
    this.scratch = this.arena.perThread(20 * side * side + 168 * 1024);
    const planes = pair.frame.channels.map((pyramid) => pyramid.stored(this.frameLevel));
    if (planes[0].data.length < SPARSE * this.cells.count * this.cells.pixels)
      this.smoothed = planes.map((plane) => filter(this.arena, plane, smooth));
    this.channels = pair.reference.channels.map((pyramid) => ({
      template: this.trim(this.cells.filtered(pyramid.stored(index), smooth, smooth), box),
      warped: this.cells.buffer(),
      gradientX: this.cells.filtered(pyramid.stored(index), derive, smooth),
      gradientY: this.cells.filtered(pyramid.stored(index), smooth, derive),
    }));
  }

  get pixelSize(): number {
    return 2 ** this.index;
  }

  /** The cells' centres, in the full-size reference. */
  get centres(): Point[] {
    const { pixelSize, toReference, cells } = this;
    const offset = (pixelSize * (cells.side - 1)) / 2 + toReference[2];
    return cells.corners.map((corner) => [corner[0] * pixelSize + offset, corner[1] * pixelSize + offset]);
  }

  /** Fills `out` with a plane of the frame's level, seen through one matrix or through one per cell, after any `taps`. */
  sample(plane: Plane | CompactPlane, matrices: Matrix3[], out: Float32Array, taps?: number[]): void {
    using scratch = new Arena();
    const entries = matrices.flatMap((matrix) => compose(this.fromFrame, matrix, this.toReference));
    const source = scratch.struct('CellSampler', {
      ...plane,
      stride: plane.width,
      margin: this.margin,
      outside: this.outside,
      matrices: scratch.copy(new Float64Array(entries)),
      matrixStride: matrices.length > 1 ? 9 : 0,
      unsmoothed: scratch.struct('StoredPlane', plane),
      taps: taps ? scratch.copy(new Float32Array(taps)) : null,
    });
    parallel.sampleCells(this.cells.count, CELLS_PER_CHUNK, this.cells.grid, source, out, this.scratch);
  }

  /** Samples a channel of the frame under the estimator's smoothing. */
  sampleFrame(channel: number, matrices: Matrix3[], out: Float32Array): void {
    if (this.smoothed) this.sample(this.smoothed[channel], matrices, out);
    else this.sample(this.pair.frame.channels[channel].stored(this.frameLevel), matrices, out, this.estimator.smooth);
  }

  warp(matrices: Matrix3[]): void {
    if (matrices.length === 1 && matrices[0] === this.warpedBy) return;
    this.channels.forEach(({ warped }, channel) => this.sampleFrame(channel, matrices, warped));
    this.warpedBy = matrices.length === 1 ? matrices[0] : undefined;
  }

  /** Softens or sharpens each cell of the template to look like the frame under a motion that is nearly right. */
  matchSharpness(matrix: Matrix3): void {
    const { cells, pair } = this;
    this.warp([matrix]);
    this.channels.forEach(({ template, warped }, channel) => {
      const soft = cells.filtered(pair.reference.channels[channel].stored(this.index), SOFT_TAPS, SOFT_TAPS);
      parallel.matchSharpness(cells.count, CELLS_PER_CHUNK, template, soft, warped, cells.pixels, pair.frame.ceiling);
    });
  }

  [Symbol.dispose](): void {
    this.arena[Symbol.dispose]();
  }

  private usableBox(): Box {
    const { overlap, margin, pixelSize } = this;
    const { width, height } = this.pair.reference.channels[0].stored(this.index);
    const [x, y] = [overlap.x, overlap.y].map((start) => Math.max(Math.floor(start / pixelSize), margin));
    const right = Math.min(Math.ceil((overlap.x + overlap.width) / pixelSize), width - margin);
    const bottom = Math.min(Math.ceil((overlap.y + overlap.height) / pixelSize), height - margin);
    return { x, y, width: Math.max(right - x, 0), height: Math.max(bottom - y, 0) };
  }

  private trim(template: Float32Array, box: Box): Float32Array {
    const { count, grid } = this.cells;
    const { reference, region } = this.pair;
    parallel.trimCells(
      count,
      CELLS_PER_CHUNK,
      grid,
      template,
      box.x + box.width,
      box.y + box.height,
      reference.ceiling,
    );
    if (region) {
      const { data, width, height } = region.mask;
      const toMask = this.arena.copy(Float64Array.from(compose(region.toMask, this.toReference)));
      parallel.maskCells(count, CELLS_PER_CHUNK, grid, template, data, width, height, toMask);
    }
    return template;
  }
}
