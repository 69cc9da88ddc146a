import { threadScratch } from '../../../parallel/kernels/thread';
import {
  addProduct,
  doubleAt,
  floatAt,
  fourAt,
  intAt,
  known,
  offset,
  setDouble,
  setFour,
  sumLanes,
} from '../../imaging/kernels/lanes';
import { CellResiduals } from './residuals';

// A cell's Gram matrix is that of eight steepest-descent images, one for each free entry of a homography, and then the
// residual, the template and a constant.
export const COLUMNS = 11;
export const MOTION = 8;
export const SHIFT_X = 2;
export const SHIFT_Y = 5;
export const RESIDUAL = 8;
export const TEMPLATE = 9;
export const CONSTANT = 10;

/** A cell with fewer pixels fits its own gain and bias too well to say anything. */
const FEWEST_PIXELS = 40;
/** Rounding to whole grey levels leaves about this variance after smoothing. */
const LEAST_VARIANCE = 0.02;
/** No real scene follows one matrix more closely than this many pixels, so the sharpest cells must not decide alone. */
const MODEL_ERROR = 0.03;

/** The normalised coordinates in which the warp Jacobian is taken. */
@unmanaged
export class WarpCoordinates {
  /** The level's pixel (0, 0) lies here. */
  x: f64;
  y: f64;
  pixelSize: f64;
  /** The Jacobian is taken at this matrix of nine doubles. */
  matrix: usize;
}

export function productsOf(products: usize, cell: i32): usize {
  return products + ((<usize>(cell * COLUMNS * COLUMNS)) << 3);
}

function entry(matrix: usize, index: i32): v128 {
  return f32x4.splat(<f32>doubleAt(matrix, index));
}

function matrixRow(matrix: usize, row: i32, x: v128, y: v128): v128 {
  return addProduct(addProduct(entry(matrix, 3 * row + 2), entry(matrix, 3 * row), x), entry(matrix, 3 * row + 1), y);
}

function setSymmetric(matrix: usize, size: i32, row: i32, column: i32, value: f64): void {
  setDouble(matrix, row * size + column, value);
  setDouble(matrix, column * size + row, value);
}

/** The columns of each four pixels lie together, so one pass reads one stream. */
function gram(columns: usize, pixels: i32, out: usize): void {
  const stop = offset(columns, pixels * COLUMNS);
  for (let row = 0; row < COLUMNS; row++) {
    for (let first = row; first < COLUMNS; first += 4) {
      let a = f32x4.splat(0);
      let b = f32x4.splat(0);
      let c = f32x4.splat(0);
      let d = f32x4.splat(0);
      const others = (<usize>(first - row)) << 4;
      for (let at = offset(columns, 4 * row); at < stop; at += COLUMNS * 16) {
        const own = v128.load(at);
        a = addProduct(a, own, v128.load(at + others));
        b = addProduct(b, own, v128.load(at + others, 16));
        c = addProduct(c, own, v128.load(at + others, 32));
        d = addProduct(d, own, v128.load(at + others, 48));
      }
      setSymmetric(out, COLUMNS, row, first, sumLanes(a));
      if (first + 1 < COLUMNS) setSymmetric(out, COLUMNS, row, first + 1, sumLanes(b));
      if (first + 2 < COLUMNS) setSymmetric(out, COLUMNS, row, first + 2, sumLanes(c));
      if (first + 3 < COLUMNS) setSymmetric(out, COLUMNS, row, first + 3, sumLanes(d));
    }
  }
}

/** Under local lighting a cell weighs the inverse of its residual variance, which mutes whatever has changed. */
function cellWeight(channel: CellResiduals, cell: i32): f64 {
  if (!channel.local) return 1;
  const pixels = <f64>floatAt(channel.counts, cell);
  const error = <f64>floatAt(channel.gains, cell) * MODEL_ERROR;
  if (pixels < FEWEST_PIXELS || error == 0) return 0;
  const products = productsOf(channel.products, cell);
  const energy = (doubleAt(products, SHIFT_X * (COLUMNS + 1)) + doubleAt(products, SHIFT_Y * (COLUMNS + 1))) / pixels;
  return 1 / (<f64>floatAt(channel.squares, cell) / pixels + LEAST_VARIANCE + energy * (error * error));
}

/** Writes each cell's Gram matrix under the IRLS weights, and its own weight. `scratch` holds 11 side² + 16 floats. */
export function cellProducts(
  begin: i32,
  end: i32,
  channel: CellResiduals,
  coordinates: WarpCoordinates,
  scratch: usize,
): void {
  const side = channel.cells.side;
  const gradientX = channel.gradientX;
  const gradientY = channel.gradientY;
  const residuals = channel.residuals;
  const matrix = coordinates.matrix;
  const pixelSize = coordinates.pixelSize;
  const columns = threadScratch(scratch);
  const lanes = f32x4.mul(f32x4(0, 1, 2, 3), f32x4.splat(<f32>pixelSize));
  for (let cell = begin; cell < end; cell++) {
    const mean = f32x4.splat(floatAt(channel.means, cell));
    const left = intAt(channel.cells.lefts, cell);
    let at = columns;
    for (let row = 0, i = cell * side * side; row < side; row++) {
      const y = f32x4.splat(<f32>(coordinates.y + pixelSize * (intAt(channel.cells.tops, cell) + row)));
      for (let column = 0; column < side; column += 4, i += 4, at += COLUMNS * 16) {
        const x = f32x4.add(f32x4.splat(<f32>(coordinates.x + pixelSize * (left + column))), lanes);
        const used = known(f32x4.add(fourAt(residuals, i), f32x4.add(fourAt(gradientX, i), fourAt(gradientY, i))));
        const root = v128.and(f32x4.sqrt(fourAt(channel.weights, i)), used);
        const inverseDepth = f32x4.div(f32x4.splat(1), matrixRow(matrix, 2, x, y));
        const scale = f32x4.mul(root, inverseDepth);
        const alongX = v128.and(f32x4.mul(fourAt(gradientX, i), scale), used);
        const alongY = v128.and(f32x4.mul(fourAt(gradientY, i), scale), used);
        const outward = addProduct(f32x4.mul(alongX, matrixRow(matrix, 0, x, y)), alongY, matrixRow(matrix, 1, x, y));
        const inward = f32x4.neg(f32x4.mul(outward, inverseDepth));
        setFour(at, 0, f32x4.mul(alongX, x));
        setFour(at, 4, f32x4.mul(alongX, y));
        setFour(at, 8, alongX);
        setFour(at, 12, f32x4.mul(alongY, x));
        setFour(at, 16, f32x4.mul(alongY, y));
        setFour(at, 20, alongY);
        setFour(at, 24, f32x4.mul(inward, x));
        setFour(at, 28, f32x4.mul(inward, y));
        setFour(at, 32, v128.and(f32x4.mul(fourAt(residuals, i), root), used));
        setFour(at, 36, v128.and(f32x4.mul(f32x4.sub(fourAt(channel.template, i), mean), root), used));
        setFour(at, 40, root);
      }
    }
    gram(columns, side * side, productsOf(channel.products, cell));
    setDouble(channel.cellWeights, cell, cellWeight(channel, cell));
  }
}

/** How far the entry `index` of a homography moves the point (x, y) along one axis, at the identity. */
export function warpJacobian(index: i32, axis: i32, x: f64, y: f64): f64 {
  const factor = index % 3 == 0 ? x : index % 3 == 1 ? y : 1;
  if (index >= 6) return -factor * (axis == 0 ? x : y);
  return index / 3 == axis ? factor : 0;
}

/** Sums the weighted products of the gradient, the residual, the template and one, into their places in a Gram matrix. */
function translationProducts(channel: CellResiduals, cell: i32, out: usize): void {
  const pixels = channel.cells.side * channel.cells.side;
  const first = cell * pixels;
  const gradientX = offset(channel.gradientX, first);
  const gradientY = offset(channel.gradientY, first);
  const residuals = offset(channel.residuals, first);
  const template = offset(channel.template, first);
  const weights = offset(channel.weights, first);
  const mean = f32x4.splat(floatAt(channel.means, cell));
  const zero = f32x4.splat(0);
  // Each name is its two factors: the gradient's x and y, the residual r, the template t and the constant c.
  let xx = zero,
    xy = zero,
    xr = zero,
    xt = zero,
    xc = zero;
  let yy = zero,
    yr = zero,
    yt = zero,
    yc = zero;
  let rr = zero,
    rt = zero,
    rc = zero;
  let tt = zero,
    tc = zero,
    cc = zero;
  for (let at: usize = 0; at < <usize>(4 * pixels); at += 16) {
    const used = known(
      f32x4.add(v128.load(residuals + at), f32x4.add(v128.load(gradientX + at), v128.load(gradientY + at))),
    );
    const weight = v128.and(v128.load(weights + at), used);
    const t = v128.and(f32x4.sub(v128.load(template + at), mean), used);
    let weighted = f32x4.mul(weight, t);
    cc = f32x4.add(cc, weight);
    tc = f32x4.add(tc, weighted);
    tt = addProduct(tt, weighted, t);
    const r = v128.and(v128.load(residuals + at), used);
    weighted = f32x4.mul(weight, r);
    rc = f32x4.add(rc, weighted);
    rt = addProduct(rt, weighted, t);
    rr = addProduct(rr, weighted, r);
    const y = v128.and(v128.load(gradientY + at), used);
    weighted = f32x4.mul(weight, y);
    yc = f32x4.add(yc, weighted);
    yt = addProduct(yt, weighted, t);
    yr = addProduct(yr, weighted, r);
    yy = addProduct(yy, weighted, y);
    const x = v128.and(v128.load(gradientX + at), used);
    weighted = f32x4.mul(weight, x);
    xc = f32x4.add(xc, weighted);
    xt = addProduct(xt, weighted, t);
    xr = addProduct(xr, weighted, r);
    xy = addProduct(xy, weighted, y);
    xx = addProduct(xx, weighted, x);
  }
  setSymmetric(out, COLUMNS, SHIFT_X, SHIFT_X, sumLanes(xx));
  setSymmetric(out, COLUMNS, SHIFT_X, SHIFT_Y, sumLanes(xy));
  setSymmetric(out, COLUMNS, SHIFT_Y, SHIFT_Y, sumLanes(yy));
  setLastColumns(out, SHIFT_X, xr, xt, xc);
  setLastColumns(out, SHIFT_Y, yr, yt, yc);
  setLastColumns(out, RESIDUAL, rr, rt, rc);
  setLastColumns(out, TEMPLATE, rt, tt, tc);
  setLastColumns(out, CONSTANT, rc, tc, cc);
}

function setLastColumns(out: usize, row: i32, residual: v128, template: v128, constant: v128): void {
  setSymmetric(out, COLUMNS, row, RESIDUAL, sumLanes(residual));
  setSymmetric(out, COLUMNS, row, TEMPLATE, sumLanes(template));
  setSymmetric(out, COLUMNS, row, CONSTANT, sumLanes(constant));
}

/**
 * Does what `cellProducts` does for a translation, with 15 products in place of 66. Only the rows and columns of the
 * shift, the residual, the template and the constant are written.
 */
export function cellShiftProducts(begin: i32, end: i32, channel: CellResiduals): void {
  for (let cell = begin; cell < end; cell++) {
    translationProducts(channel, cell, productsOf(channel.products, cell));
    setDouble(channel.cellWeights, cell, cellWeight(channel, cell));
  }
}

/**
 * Writes each cell's weighted sum of the residual times the template's second derivatives by the eight entries:
 * 8 by 8 doubles, the part of Newton's Hessian that Gauss-Newton leaves out.
 */
export function cellCurvature(
  begin: i32,
  end: i32,
  channel: CellResiduals,
  coordinates: WarpCoordinates,
  secondXX: usize,
  secondXY: usize,
  secondYY: usize,
  out: usize,
): void {
  const side = channel.cells.side;
  const gradientX = channel.gradientX;
  const gradientY = channel.gradientY;
  const perUnit = 1 / coordinates.pixelSize;
  for (let cell = begin; cell < end; cell++) {
    const sums = out + ((<usize>(cell * MOTION * MOTION)) << 3);
    memory.fill(sums, 0, MOTION * MOTION * 8);
    for (let pixel = 0, i = cell * side * side; pixel < side * side; pixel++, i++) {
      const weight = <f64>(floatAt(channel.residuals, i) * floatAt(channel.weights, i)) * perUnit;
      if (isNaN(weight + floatAt(secondXY, i))) continue;
      const x = coordinates.x + coordinates.pixelSize * (intAt(channel.cells.lefts, cell) + (pixel % side));
      const y = coordinates.y + coordinates.pixelSize * (intAt(channel.cells.tops, cell) + pixel / side);
      for (let row = 0; row < MOTION; row++) {
        const dx = warpJacobian(row, 0, x, y);
        const dy = warpJacobian(row, 1, x, y);
        // The perspective entries also bend the warp itself.
        const rowDepth = row == 6 ? x : row == 7 ? y : 0;
        const curvatureX =
          (floatAt(secondXX, i) * dx + floatAt(secondXY, i) * dy) * perUnit - floatAt(gradientX, i) * rowDepth;
        const curvatureY =
          (floatAt(secondXY, i) * dx + floatAt(secondYY, i) * dy) * perUnit - floatAt(gradientY, i) * rowDepth;
        const steepestDescent = floatAt(gradientX, i) * dx + floatAt(gradientY, i) * dy;
        for (let column = row; column < MOTION; column++) {
          const depth = column == 6 ? x : column == 7 ? y : 0;
          const term =
            curvatureX * warpJacobian(column, 0, x, y) +
            curvatureY * warpJacobian(column, 1, x, y) -
            steepestDescent * depth;
          setSymmetric(sums, MOTION, row, column, doubleAt(sums, row * MOTION + column) + weight * term);
        }
      }
    }
  }
}
