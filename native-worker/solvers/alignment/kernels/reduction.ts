// From the cells' products to the normal equations of the motion alone.
import { doubleAt } from '../../imaging/kernels/lanes';

const COLUMNS = 11;
const MOTION = 8;
const RESIDUAL = 8;
const TEMPLATE = 9;
const CONSTANT = 10;
/** Keeps a flat or empty cell from dividing by zero. */
const TINY = 1e-6;

/** A product once the bias is solved for. With `perConstant` of zero, the product as it is. */
function unbiased(products: usize, row: i32, column: i32, perConstant: f64): f64 {
  const shared = doubleAt(products, row * COLUMNS + CONSTANT) * doubleAt(products, column * COLUMNS + CONSTANT);
  return doubleAt(products, row * COLUMNS + column) - shared * perConstant;
}

/**
 * Adds up the cells of a chunk, into 8 rows of 9 doubles for each `chunkSize` cells: the Hessian's upper triangle, then the
 * descent. `factors` holds each cell's weight and slope. With `lighting`, each cell's gain and bias are eliminated first.
 */
export function reduceCells(
  begin: i32,
  end: i32,
  chunkSize: i32,
  cells: usize,
  factors: usize,
  lighting: bool,
  out: usize,
): void {
  const sums = out + ((<usize>((begin / chunkSize) * MOTION * (MOTION + 1))) << 3);
  for (let cell = begin; cell < end; cell++) {
    const weight = doubleAt(factors, 2 * cell);
    if (weight == 0) continue;
    const slope = doubleAt(factors, 2 * cell + 1);
    const products = cells + ((<usize>(cell * COLUMNS * COLUMNS)) << 3);
    const perConstant = lighting ? 1 / (doubleAt(products, CONSTANT * COLUMNS + CONSTANT) + TINY) : 0;
    const perTemplate = lighting ? 1 / (unbiased(products, TEMPLATE, TEMPLATE, perConstant) + TINY) : 0;
    for (let row = 0; row < MOTION; row++) {
      const gain = unbiased(products, row, TEMPLATE, perConstant) * perTemplate;
      for (let column = row; column <= RESIDUAL; column++) {
        const reduced =
          unbiased(products, row, column, perConstant) - gain * unbiased(products, column, TEMPLATE, perConstant);
        const sum = sums + ((<usize>(row * (MOTION + 1) + column)) << 3);
        store<f64>(sum, load<f64>(sum) + weight * slope * (column == RESIDUAL ? 1 : slope) * reduced);
      }
    }
  }
}
