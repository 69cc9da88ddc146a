// These turn the cells' Gram matrices into the normal equations of the motion alone.
import { doubleAt, intAt, setDouble } from '../../imaging/kernels/lanes';
import {
  COLUMNS,
  CONSTANT,
  MOTION,
  productsOf,
  RESIDUAL,
  SHIFT_X,
  SHIFT_Y,
  TEMPLATE,
  WarpCoordinates,
  warpJacobian,
} from './normal-equations';
import { CellResiduals } from './residuals';

/** This keeps a flat or empty cell from dividing by zero. */
const TINY = 1e-6;

function perConstantOf(products: usize): f64 {
  return 1 / (doubleAt(products, CONSTANT * (COLUMNS + 1)) + TINY);
}

function withoutBias(products: usize, row: i32, column: i32, perConstant: f64): f64 {
  const shared = doubleAt(products, row * COLUMNS + CONSTANT) * doubleAt(products, column * COLUMNS + CONSTANT);
  return doubleAt(products, row * COLUMNS + column) - shared * perConstant;
}

/** The last two arguments are the reciprocals of the pivots. With zeros, it gives the product as it is. */
function schurEntry(products: usize, row: i32, column: i32, perConstant: f64, perTemplate: f64): f64 {
  const gain = withoutBias(products, row, TEMPLATE, perConstant) * perTemplate;
  return withoutBias(products, row, column, perConstant) - gain * withoutBias(products, column, TEMPLATE, perConstant);
}

/** An entry of the Schur complement that is left once the gain and the bias are solved for. */
export function withoutLighting(products: usize, row: i32, column: i32): f64 {
  const perConstant = perConstantOf(products);
  return schurEntry(
    products,
    row,
    column,
    perConstant,
    1 / (withoutBias(products, TEMPLATE, TEMPLATE, perConstant) + TINY),
  );
}

/**
 * Adds up each `chunkSize` cells into 8 rows of 9 doubles: the Hessian's upper triangle, then the descent. A cell has a
 * weight, and a factor for its steepest-descent images. With `lighting`, its gain and bias are eliminated first.
 */
export function reduceCells(
  begin: i32,
  end: i32,
  chunkSize: i32,
  cells: usize,
  weights: usize,
  factors: usize,
  lighting: bool,
  out: usize,
): void {
  const sums = out + ((<usize>((begin / chunkSize) * MOTION * (MOTION + 1))) << 3);
  for (let cell = begin; cell < end; cell++) {
    const weight = doubleAt(weights, cell);
    if (weight == 0) continue;
    const factor = doubleAt(factors, cell);
    const products = productsOf(cells, cell);
    const perConstant = lighting ? perConstantOf(products) : 0;
    const perTemplate = lighting ? 1 / (withoutBias(products, TEMPLATE, TEMPLATE, perConstant) + TINY) : 0;
    for (let row = 0; row < MOTION; row++) {
      for (let column = row, at = row * (MOTION + 2); column <= RESIDUAL; column++, at++) {
        const reduced = schurEntry(products, row, column, perConstant, perTemplate);
        setDouble(sums, at, doubleAt(sums, at) + weight * factor * (column == RESIDUAL ? 1 : factor) * reduced);
      }
    }
  }
}

/** Does what `reduceCells` does after `cellShiftProducts`, with the warp Jacobian at the identity and each cell's centre. */
export function reduceCellShifts(
  begin: i32,
  end: i32,
  chunkSize: i32,
  channel: CellResiduals,
  coordinates: WarpCoordinates,
  factors: usize,
  out: usize,
): void {
  const sums = out + ((<usize>((begin / chunkSize) * MOTION * (MOTION + 1))) << 3);
  const middle = <f64>(channel.cells.side - 1) / 2;
  for (let cell = begin; cell < end; cell++) {
    const factor = doubleAt(factors, cell);
    const weight = doubleAt(channel.cellWeights, cell) * factor;
    if (weight == 0) continue;
    const products = productsOf(channel.products, cell);
    const xx = weight * factor * withoutLighting(products, SHIFT_X, SHIFT_X);
    const xy = weight * factor * withoutLighting(products, SHIFT_X, SHIFT_Y);
    const yy = weight * factor * withoutLighting(products, SHIFT_Y, SHIFT_Y);
    const descentX = weight * withoutLighting(products, SHIFT_X, RESIDUAL);
    const descentY = weight * withoutLighting(products, SHIFT_Y, RESIDUAL);
    const x = coordinates.x + coordinates.pixelSize * (middle + intAt(channel.cells.lefts, cell));
    const y = coordinates.y + coordinates.pixelSize * (middle + intAt(channel.cells.tops, cell));
    for (let row = 0; row < MOTION; row++) {
      const dx = warpJacobian(row, 0, x, y);
      const dy = warpJacobian(row, 1, x, y);
      const alongX = xx * dx + xy * dy;
      const alongY = xy * dx + yy * dy;
      const line = sums + <usize>(8 * row * (MOTION + 1));
      addThree(line, alongX, x, y);
      addThree(line + 24, alongY, x, y);
      const inward = -(alongX * x + alongY * y);
      setDouble(line, 6, doubleAt(line, 6) + inward * x);
      setDouble(line, 7, doubleAt(line, 7) + inward * y);
      setDouble(line, RESIDUAL, doubleAt(line, RESIDUAL) + descentX * dx + descentY * dy);
    }
  }
}

/** Adds `value` times the derivatives by one row of the matrix: x, y and 1. */
function addThree(sums: usize, value: f64, x: f64, y: f64): void {
  setDouble(sums, 0, doubleAt(sums, 0) + value * x);
  setDouble(sums, 1, doubleAt(sums, 1) + value * y);
  setDouble(sums, 2, doubleAt(sums, 2) + value);
}
