import { type DirectOptions, directOptions } from '../../../tools/align/api/align.ts';
import { IDENTITY, type Matrix3, multiply } from '../../../api/geometry.ts';
import { parallel } from '../../../parallel/index.ts';
import { normaliser } from '../../motion/models.ts';
import { quantile } from '../../statistics.ts';
import { CELLS_PER_CHUNK } from './cells.ts';
import type { PairLevel } from './level.ts';

/** The layout of a cell's products: eight entries of a homography, then these. */
export const [MOTION, RESIDUAL, TEMPLATE, CONSTANT, COLUMNS] = [8, 8, 9, 10, 11];
const MID_GREY = 128;
const LOSSES = directOptions.shape.loss.unwrap().options;

/** How the frame's grey levels follow the reference's: `level + gain * (value - MID_GREY)`. */
export interface GainAndBias {
  gain: number;
  level: number;
}

export interface CellSummary {
  pixels: number;
  gain: number;
  /** Of the residuals. */
  variance: number;
}

/** The residuals between a level's template and its warped frame, and their sums over each cell. */
export class LevelResiduals {
  /** From the full-size reference to the coordinates in which the products are taken. */
  readonly normalise: Matrix3;
  readonly exposures: GainAndBias[];
  readonly residuals: Float32Array[];
  readonly weights: Float32Array;
  /** The kernels' description of the coordinates. */
  readonly coordinates: Float64Array;
  /** By channel: a square of `COLUMNS` for each cell. */
  readonly products: Float64Array[];
  private readonly summaries: Float32Array[];

  private readonly scratch: Int32Array;

  constructor(
    readonly level: PairLevel,
    readonly lighting: DirectOptions['lighting'],
  ) {
    const { arena, cells, channels } = level;
    const stacked = cells.buffer(channels.length);
    const length = cells.count * cells.pixels;
    this.normalise = normaliser(level.overlap);
    this.exposures = channels.map(() => ({ gain: 1, level: MID_GREY }));
    this.residuals = channels.map((_, channel) => stacked.subarray(channel * length, (channel + 1) * length));
    this.weights = cells.buffer();
    this.summaries = channels.map(() => arena.f32(4 * cells.count));
    this.products = channels.map(() => arena.f64(COLUMNS * COLUMNS * cells.count));
    this.scratch = arena.perThread(4 * (COLUMNS * cells.pixels + 16));
    const [pixelSize, , x, , , y] = multiply(this.normalise, level.toReference);
    this.coordinates = arena.copy(Float64Array.of(x, y, pixelSize, ...IDENTITY));
  }

  /** A level's pixel, in normalised coordinates. */
  get pixelSize(): number {
    return this.coordinates[2];
  }

  /** Takes the residuals of the level's last warp. */
  subtract(): void {
    const { cells, channels, pair } = this.level;
    channels.forEach(({ template, warped }, channel) => {
      const { gain, level } = this.exposures[channel];
      const [residuals, summaries] = [this.residuals[channel], this.summaries[channel]];
      const local = this.lighting === 'local';
      parallel.cellResiduals(
        cells.count,
        CELLS_PER_CHUNK,
        template,
        warped,
        cells.pixels,
        pair.frame.ceiling,
        local,
        gain,
        MID_GREY,
        level,
        residuals,
        summaries,
      );
    });
  }

  reweigh(loss: DirectOptions['loss'], threshold: number): void {
    const { weights, residuals } = this;
    parallel.robustWeights(
      weights.length,
      1 << 14,
      residuals[0],
      residuals.length,
      weights.length,
      LOSSES.indexOf(loss),
      threshold,
      weights,
    );
  }

  /** Sums the products of each cell, with the warp's Jacobian taken at a normalised matrix. */
  accumulate(jacobianAt = IDENTITY): void {
    const { count, origins, side } = this.level.cells;
    this.coordinates.set(jacobianAt, 3);
    this.level.channels.forEach(({ template, gradientX, gradientY }, channel) => {
      const [residuals, summaries, products] = [
        this.residuals[channel],
        this.summaries[channel],
        this.products[channel],
      ];
      parallel.cellProducts(
        count,
        CELLS_PER_CHUNK,
        origins,
        side,
        this.coordinates,
        template,
        gradientX,
        gradientY,
        residuals,
        this.weights,
        summaries,
        products,
        this.scratch,
      );
    });
  }

  summary(channel: number, cell: number): CellSummary {
    const values = this.summaries[channel];
    return {
      pixels: values[4 * cell],
      gain: values[4 * cell + 1],
      variance: values[4 * cell + 3] / values[4 * cell] || 0,
    };
  }

  productsOf(channel: number, cell: number): Float64Array {
    return this.products[channel].subarray(cell * COLUMNS * COLUMNS, (cell + 1) * COLUMNS * COLUMNS);
  }

  /** The root mean square residual of the median cell, over all channels. */
  get typicalError(): number {
    const variances = this.level.cells.corners.map((_, cell) =>
      this.summaries.reduce((sum, _, channel) => sum + this.summary(channel, cell).variance, 0),
    );
    return Math.sqrt(
      quantile(
        variances.filter((variance) => variance > 0),
        0.5,
      ) || 0,
    );
  }

  /** The root mean square residual, or NaN if nothing overlaps. */
  get error(): number {
    let [pixels, squares] = [0, 0];
    for (const values of this.summaries) {
      for (let at = 0; at < values.length; at += 4) {
        pixels += values[at];
        squares += values[at + 3];
      }
    }
    return Math.sqrt(squares / pixels);
  }
}
