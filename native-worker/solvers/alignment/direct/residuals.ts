import { type DirectOptions, directOptions } from '../../../tools/align/api/align.ts';
import { IDENTITY, type Matrix3, multiply } from '../../../api/geometry.ts';
import { parallel, setFields, type Struct } from '../../../parallel/index.ts';
import { normaliser } from '../../motion/models.ts';

import { CELLS_PER_CHUNK } from './cells.ts';
import type { PairLevel } from './level.ts';

/** A cell's Gram matrix is that of eight steepest-descent images, the residual, the template and a constant. */
export const [MOTION, RESIDUAL, TEMPLATE, CONSTANT, COLUMNS] = [8, 8, 9, 10, 11];
const MID_GREY = 128;
const LOSSES = directOptions.shape.loss.unwrap().options;

/** One channel's arrays, which the kernels' `CellResiduals` describes. */
export interface ChannelResiduals extends Record<'residuals' | 'counts' | 'gains' | 'squares', Float32Array> {
  struct: Struct<'CellResiduals'>;
  products: Float64Array;
  cellWeights: Float64Array;
  /** Unless lighting is local, the frame's grey levels are taken to be `bias + gain * (template - 128)`. */
  gain: number;
  bias: number;
}

/** The residuals between a level's template and its warped frame, and their sums over each cell. */
export class LevelResiduals {
  /** This takes the full-size reference to the coordinates in which the warp Jacobian is taken. */
  readonly normalise: Matrix3;
  /** A pixel of the level has this size in those coordinates. */
  readonly pixelSize: number;
  readonly coordinates: Struct<'WarpCoordinates'>;
  readonly channels: ChannelResiduals[];
  /** These are the IRLS weights of the packed pixels. */
  readonly weights: Float32Array;
  private readonly jacobianAt: Float64Array;
  private readonly scratch: Int32Array;

  constructor(
    readonly level: PairLevel,
    readonly lighting: DirectOptions['lighting'],
    /** Under local lighting, each cell may be taken to move as a whole, which needs a quarter of the products. */
    readonly shiftsOnly = false,
  ) {
    const { arena, cells, channels, pair } = level;
    const [stacked, weights] = [cells.buffer(channels.length), (this.weights = cells.buffer())];
    const shared = {
      cells: cells.grid,
      ceiling: pair.frame.ceiling,
      local: lighting === 'local',
      mean: MID_GREY,
      weights,
    };
    this.channels = channels.map((packed, index) => {
      const [counts, gains, means, squares] = [0, 1, 2, 3].map(() => arena.f32(cells.count));
      const residuals = stacked.subarray(index * weights.length, (index + 1) * weights.length);
      const [products, cellWeights] = [arena.f64(COLUMNS * COLUMNS * cells.count), arena.f64(cells.count)];
      const own = { residuals, counts, gains, means, squares, products, cellWeights, gain: 1, bias: MID_GREY };
      return { ...own, struct: arena.struct('CellResiduals', { ...shared, ...packed, ...own }) };
    });
    this.scratch = arena.perThread(shiftsOnly ? 0 : 4 * (COLUMNS * cells.pixels + 16));
    this.normalise = normaliser(level.overlap);
    const [pixelSize, , x, , , y] = multiply(this.normalise, level.toReference);
    [this.pixelSize, this.jacobianAt] = [pixelSize, arena.f64(9)];
    this.coordinates = arena.struct('WarpCoordinates', { x, y, pixelSize, matrix: this.jacobianAt });
  }

  /** Takes the residuals of the level's last warp. */
  subtract(): void {
    for (const { struct, gain, bias } of this.channels) {
      setFields('CellResiduals', struct, { gain, bias });
      parallel.cellResiduals(this.level.cells.count, CELLS_PER_CHUNK, struct);
    }
  }

  /** Sets the IRLS weights of a loss, whose `threshold` is in grey levels. */
  reweigh(loss: DirectOptions['loss'], threshold: number): void {
    const { weights, channels } = this;
    const stacked = [channels[0].residuals, channels.length, weights.length] as const;
    parallel.robustWeights(weights.length, 1 << 14, ...stacked, LOSSES.indexOf(loss), threshold, weights);
  }

  /** Sums each cell's Gram matrix, with the warp Jacobian taken at a normalised matrix, and weighs the cells. */
  accumulate(jacobianAt = IDENTITY): void {
    this.jacobianAt.set(jacobianAt);
    const { count } = this.level.cells;
    for (const { struct } of this.channels) {
      if (this.shiftsOnly) parallel.cellShiftProducts(count, CELLS_PER_CHUNK, struct);
      else parallel.cellProducts(count, CELLS_PER_CHUNK, struct, this.coordinates, this.scratch);
    }
  }

  /** The root mean square residual of the median cell, over all channels. */
  get medianError(): number {
    const variances = new Float64Array(this.level.cells.count);
    for (const { squares, counts } of this.channels)
      for (let cell = 0; cell < variances.length; cell++) variances[cell] += squares[cell] / counts[cell] || 0;
    const unmeasured = variances.sort().lastIndexOf(0) + 1;
    return Math.sqrt(variances[(unmeasured + variances.length - 1) >> 1] || 0);
  }

  /** The root mean square residual, or NaN if nothing overlaps. */
  get error(): number {
    const total = (field: 'squares' | 'counts'): number =>
      this.channels.reduce((sum, channel) => channel[field].reduce((partial, value) => partial + value, sum), 0);
    return Math.sqrt(total('squares') / total('counts'));
  }
}
