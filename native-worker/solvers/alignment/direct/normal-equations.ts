import { Arena, parallel } from '../../../parallel/index.ts';
import {
  type ChannelResiduals,
  COLUMNS,
  CONSTANT,
  type LevelResiduals,
  MOTION,
  RESIDUAL,
  TEMPLATE,
} from './residuals.ts';

/** The Gauss-Newton model of the cost, in the eight entries of a normalised homography. */
export interface MotionEquations {
  /** This is JᵀWJ, 8 by 8, where the columns of J are the steepest-descent images. */
  hessian: Float64Array;
  /** This is JᵀWr. */
  descent: Float64Array;
}

const GRAM = COLUMNS * COLUMNS;
const at = (row: number, column: number): number => row * COLUMNS + column;

function sumOfCells({ products }: ChannelResiduals): Float64Array {
  const sum = new Float64Array(GRAM);
  for (let first = 0; first < products.length; first += GRAM)
    for (let i = 0; i < GRAM; i++) sum[i] += products[first + i];
  return sum;
}

/** Moves the channel's global gain and bias to those that best explain its weighted residuals. */
export function refitGainAndBias(channel: ChannelResiduals): void {
  const sum = sumOfCells(channel);
  const withTemplate = (row: number): number =>
    sum[at(row, TEMPLATE)] -
    (sum[at(row, CONSTANT)] / (sum[at(CONSTANT, CONSTANT)] + 1e-6)) * sum[at(TEMPLATE, CONSTANT)];
  const gain = withTemplate(RESIDUAL) / (withTemplate(TEMPLATE) + 1e-6);
  channel.gain += gain;
  channel.bias += (sum[at(RESIDUAL, CONSTANT)] - gain * sum[at(TEMPLATE, CONSTANT)]) / sum[at(CONSTANT, CONSTANT)];
}

/** The weighted mean of the squared residuals. `cellWeights` has an array for each channel. */
export function weightedCost({ channels }: LevelResiduals, cellWeights: Float64Array[]): number {
  let [squares, total] = [0, 0];
  channels.forEach(({ products }, channel) => {
    cellWeights[channel].forEach((weight, cell) => {
      squares += weight * products[cell * GRAM + at(RESIDUAL, RESIDUAL)];
      total += weight * products[cell * GRAM + at(CONSTANT, CONSTANT)];
    });
  });
  return squares / total;
}

const CELLS_PER_SUM = 128;

/** `factor` turns the gradient times the warp Jacobian into the steepest-descent images, in a cell of some gain. */
export function normalEquations(
  { channels, lighting, shiftsOnly, coordinates }: LevelResiduals,
  factor: (gain: number) => number,
): MotionEquations {
  const hessian = new Float64Array(MOTION * MOTION);
  const descent = new Float64Array(MOTION);
  for (const channel of channels) {
    using scratch = new Arena();
    // Unless each cell has its own lighting, they count as one.
    const products = lighting === 'local' ? channel.products : scratch.copy(sumOfCells(channel));
    const factors = scratch.copy(new Float64Array(lighting === 'local' ? channel.gains : [channel.gain]).map(factor));
    const count = Math.min(factors.length, channel.cellWeights.length);
    const sums = scratch.f64(Math.ceil(count / CELLS_PER_SUM) * MOTION * (MOTION + 1));
    if (shiftsOnly)
      parallel.reduceCellShifts(count, CELLS_PER_SUM, CELLS_PER_SUM, channel.struct, coordinates, factors, sums);
    else
      parallel.reduceCells(
        count,
        CELLS_PER_SUM,
        CELLS_PER_SUM,
        products,
        channel.cellWeights,
        factors,
        lighting !== 'fixed',
        sums,
      );
    for (let first = 0, row = 0; first < sums.length; first += MOTION + 1, row = (row + 1) % MOTION) {
      descent[row] += sums[first + RESIDUAL];
      for (let column = row; column < MOTION; column++)
        hessian[column * MOTION + row] = hessian[row * MOTION + column] += sums[first + column];
    }
  }
  return { hessian, descent };
}
