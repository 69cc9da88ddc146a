// These turn the cells' Gram matrices into the normal equations of the motion alone.
import { doubleAt, setDouble } from '../../imaging/kernels/lanes';
import { COLUMNS, CONSTANT, MOTION, productsOf, RESIDUAL, TEMPLATE } from './normal-equations';

/** This keeps a flat or empty cell from dividing by zero. */
const TINY = 1e-6;

function withoutBias(products: usize, row: i32, column: i32): f64 {
  const shared = doubleAt(products, row * COLUMNS + CONSTANT) * doubleAt(products, column * COLUMNS + CONSTANT);
  return (
    doubleAt(products, row * COLUMNS + column) - shared * (1 / (doubleAt(products, CONSTANT * (COLUMNS + 1)) + TINY))
  );
}

/** An entry of the Schur complement that is left once the gain and the bias are solved for. */
export function withoutLighting(products: usize, row: i32, column: i32): f64 {
  const gain = withoutBias(products, row, TEMPLATE) * (1 / (withoutBias(products, TEMPLATE, TEMPLATE) + TINY));
  return withoutBias(products, row, column) - gain * withoutBias(products, column, TEMPLATE);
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
    for (let row = 0; row < MOTION; row++) {
      for (let column = row, at = row * (MOTION + 2); column <= RESIDUAL; column++, at++) {
        const reduced = lighting ? withoutLighting(products, row, column) : doubleAt(products, row * COLUMNS + column);
        setDouble(sums, at, doubleAt(sums, at) + weight * factor * (column == RESIDUAL ? 1 : factor) * reduced);
      }
    }
  }
}
