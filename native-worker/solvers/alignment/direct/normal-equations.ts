import type { Point } from '../../../api/geometry.ts';
import { Arena, parallel } from '../../../parallel/index.ts';
import type { InformationMatrix } from '../../motion/fit.ts';
import { COLUMNS, type LevelResiduals, CONSTANT, type GainAndBias, MOTION, RESIDUAL, TEMPLATE } from './residuals.ts';

/** The quadratic model of the cost in the eight entries of a normalised homography. */
export interface NormalEquations {
  /** 8 by 8. */
  hessian: Float64Array;
  /** The steepest-descent images times the residuals. */
  descent: Float64Array;
}

const [SHIFT_X, SHIFT_Y] = [2, 5];
const at = (row: number, column: number): number => row * COLUMNS + column;

/** Solves for gain and bias whatever the motion, leaving the Schur complement in the upper triangle. */
function eliminateLighting(products: Float64Array): void {
  for (let pivot = CONSTANT; pivot >= TEMPLATE; pivot--) {
    const diagonal = products[at(pivot, pivot)] + 1e-6;
    for (let row = 0; row < pivot; row++) {
      const factor = products[at(row, pivot)] / diagonal;
      for (let column = row; column < pivot; column++)
        products[at(row, column)] -= factor * products[at(column, pivot)];
    }
  }
}

/** A cell with fewer pixels fits its own gain and bias too well to say anything. */
export const FEWEST_PIXELS = 40;
/** Rounding to whole grey levels leaves about this variance after smoothing. */
const LEAST_VARIANCE = 0.02;
/** In pixels: no real scene follows one matrix more closely, so the sharpest cells must not decide alone. */
const MODEL_ERROR = 0.03;

/** Each cell's weight under local lighting: the inverse of its residual variance, which mutes whatever has changed. */
export function cellWeight(comparison: LevelResiduals, channel: number, cell: number): number {
  if (comparison.lighting !== 'local') return 1;
  const { pixels, gain, variance } = comparison.summary(channel, cell);
  if (pixels < FEWEST_PIXELS || gain === 0) return 0;
  const [products, first] = [comparison.products[channel], cell * COLUMNS * COLUMNS];
  const steepness = (products[first + at(SHIFT_X, SHIFT_X)] + products[first + at(SHIFT_Y, SHIFT_Y)]) / pixels;
  return 1 / (variance + LEAST_VARIANCE + steepness * (gain * MODEL_ERROR) ** 2);
}

/** Calls `visit` with each cell's products and weight. */
function forEachCell(
  comparison: LevelResiduals,
  channel: number,
  visit: (products: Float64Array, cell: number) => void,
): void {
  for (let cell = 0; cell < comparison.level.cells.count; cell++) visit(comparison.productsOf(channel, cell), cell);
}

function sumOfCells(comparison: LevelResiduals, channel: number): Float64Array {
  const sum = new Float64Array(COLUMNS * COLUMNS);
  forEachCell(comparison, channel, (products) => {
    for (let i = 0; i < sum.length; i++) sum[i] += products[i];
  });
  return sum;
}

/** The exposure that best explains the channel's weighted residuals. */
export function refitExposure(comparison: LevelResiduals, channel: number): GainAndBias {
  const sum = sumOfCells(comparison, channel);
  const { gain, level } = comparison.exposures[channel];
  eliminateLighting(sum);
  const extraGain = sum[at(RESIDUAL, TEMPLATE)] / (sum[at(TEMPLATE, TEMPLATE)] + 1e-6);
  const extraLevel =
    (sum[at(RESIDUAL, CONSTANT)] - extraGain * sum[at(TEMPLATE, CONSTANT)]) / sum[at(CONSTANT, CONSTANT)];
  return { gain: gain + extraGain, level: level + extraLevel };
}

/** The cost that the weights define, per unit of weight. `weights` are `cellWeight`s, by channel and cell. */
export function weightedCost(comparison: LevelResiduals, weights: number[][]): number {
  let [squares, total] = [0, 0];
  weights.forEach((cellWeights, channel) => {
    forEachCell(comparison, channel, (products, cell) => {
      squares += cellWeights[cell] * products[at(RESIDUAL, RESIDUAL)];
      total += cellWeights[cell] * products[at(CONSTANT, CONSTANT)];
    });
  });
  return squares / total;
}

export function cellWeights(comparison: LevelResiduals): number[][] {
  const { channels, cells } = comparison.level;
  return channels.map((_, channel) => cells.corners.map((_, cell) => cellWeight(comparison, channel, cell)));
}

const CELLS_PER_SUM = 128;

/** `slope` says how much the residual changes, per unit of gradient and normalised motion, in a cell of some gain. */
export function normalEquations(
  comparison: LevelResiduals,
  weights: number[][],
  slope: (gain: number) => number,
): NormalEquations {
  const hessian = new Float64Array(MOTION * MOTION);
  const descent = new Float64Array(MOTION);
  weights.forEach((cellWeights, channel) => {
    using scratch = new Arena();
    // Unless each cell has its own lighting, they count as one.
    const isLocal = comparison.lighting === 'local';
    const count = isLocal ? cellWeights.length : 1;
    const products = isLocal ? comparison.products[channel] : scratch.copy(sumOfCells(comparison, channel));
    const factors = scratch.f64(2 * count);
    for (let cell = 0; cell < count; cell++) {
      factors[2 * cell] = isLocal ? cellWeights[cell] : 1;
      factors[2 * cell + 1] = slope((isLocal ? comparison.summary(channel, cell) : comparison.exposures[channel]).gain);
    }
    const sums = scratch.f64(Math.ceil(count / CELLS_PER_SUM) * MOTION * (MOTION + 1));
    parallel.reduceCells(count, CELLS_PER_SUM, CELLS_PER_SUM, products, factors, comparison.lighting !== 'fixed', sums);
    for (let first = 0, row = 0; first < sums.length; first += MOTION + 1, row = (row + 1) % MOTION) {
      descent[row] += sums[first + RESIDUAL];
      for (let column = row; column < MOTION; column++)
        hessian[column * MOTION + row] = hessian[row * MOTION + column] += sums[first + column];
    }
  });
  return { hessian, descent };
}

export interface CellShift {
  /** In the level's pixels: what the template shows at x, the warped frame shows at x + shift. */
  shift: Point;
  information: InformationMatrix;
}

/** Along an edge a cell can't tell its shift. This share of its certainty across the edge holds it still. */
const APERTURE = 0.02;

/** The shift that one cell would choose for itself, to first order, under local lighting. */
export function cellShift(comparison: LevelResiduals, channel: number, cell: number): CellShift {
  const products = comparison.productsOf(channel, cell).slice();
  eliminateLighting(products);
  const { gain } = comparison.summary(channel, cell);
  const hold = APERTURE * (products[at(SHIFT_X, SHIFT_X)] + products[at(SHIFT_Y, SHIFT_Y)]);
  const [xx, xy, yy] = [products[at(SHIFT_X, SHIFT_X)], products[at(SHIFT_X, SHIFT_Y)], products[at(SHIFT_Y, SHIFT_Y)]];
  const [pullX, pullY] = [products[at(SHIFT_X, RESIDUAL)], products[at(SHIFT_Y, RESIDUAL)]];
  const scale = -1 / (gain * ((xx + hold) * (yy + hold) - xy * xy));
  const weight = cellWeight(comparison, channel, cell) * gain * gain;
  return {
    shift: [((yy + hold) * pullX - xy * pullY) * scale, ((xx + hold) * pullY - xy * pullX) * scale],
    information: [weight * xx, weight * xy, weight * yy],
  };
}
