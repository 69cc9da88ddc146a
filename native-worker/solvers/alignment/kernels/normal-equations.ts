// `frame` holds twelve doubles: the normalised position (x, y) of the level's pixel (0, 0), the size of a pixel,
// and the normalised matrix at which the warp's Jacobian is taken.
import {
  addProduct,
  doubleAt,
  floatAt,
  fourAt,
  intAt,
  known,
  offset,
  setFour,
  sumLanes,
} from '../../imaging/kernels/lanes';
import { threadScratch } from '../../../parallel/kernels/thread';

/** Eight steepest-descent images, one per free entry of a homography; then the residual, the template and one. */
const COLUMNS = 11;
const MOTION = 8;

function entry(frame: usize, index: i32): v128 {
  return f32x4.splat(<f32>doubleAt(frame, 3 + index));
}

function matrixRow(frame: usize, row: i32, x: v128, y: v128): v128 {
  return addProduct(addProduct(entry(frame, 3 * row + 2), entry(frame, 3 * row), x), entry(frame, 3 * row + 1), y);
}

function position(frame: usize, axis: i32, pixel: i32): f64 {
  return doubleAt(frame, axis) + doubleAt(frame, 2) * pixel;
}

function setSymmetric(matrix: usize, size: i32, row: i32, column: i32, value: f64): void {
  store<f64>(matrix + ((<usize>(row * size + column)) << 3), value);
  store<f64>(matrix + ((<usize>(column * size + row)) << 3), value);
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

/** Writes each cell's weighted products of the columns, 11 by 11 doubles. `scratch`: 11 side² + 16 floats. */
export function cellProducts(
  begin: i32,
  end: i32,
  origins: usize,
  side: i32,
  frame: usize,
  template: usize,
  gradientX: usize,
  gradientY: usize,
  residuals: usize,
  weights: usize,
  summaries: usize,
  out: usize,
  scratch: usize,
): void {
  const columns = threadScratch(scratch);
  const lanes = f32x4.mul(f32x4(0, 1, 2, 3), f32x4.splat(<f32>doubleAt(frame, 2)));
  for (let cell = begin; cell < end; cell++) {
    const centre = f32x4.splat(floatAt(summaries, 4 * cell + 2));
    let at = columns;
    for (let row = 0, i = cell * side * side; row < side; row++) {
      const y = f32x4.splat(<f32>position(frame, 1, intAt(origins, 2 * cell + 1) + row));
      for (let column = 0; column < side; column += 4, i += 4, at += COLUMNS * 16) {
        const x = f32x4.add(f32x4.splat(<f32>position(frame, 0, intAt(origins, 2 * cell) + column)), lanes);
        const used = known(f32x4.add(fourAt(residuals, i), f32x4.add(fourAt(gradientX, i), fourAt(gradientY, i))));
        const root = v128.and(f32x4.sqrt(fourAt(weights, i)), used);
        const nearness = f32x4.div(f32x4.splat(1), matrixRow(frame, 2, x, y));
        const scale = f32x4.mul(root, nearness);
        const alongX = v128.and(f32x4.mul(fourAt(gradientX, i), scale), used);
        const alongY = v128.and(f32x4.mul(fourAt(gradientY, i), scale), used);
        const outward = addProduct(f32x4.mul(alongX, matrixRow(frame, 0, x, y)), alongY, matrixRow(frame, 1, x, y));
        const inward = f32x4.neg(f32x4.mul(outward, nearness));
        setFour(at, 0, f32x4.mul(alongX, x));
        setFour(at, 4, f32x4.mul(alongX, y));
        setFour(at, 8, alongX);
        setFour(at, 12, f32x4.mul(alongY, x));
        setFour(at, 16, f32x4.mul(alongY, y));
        setFour(at, 20, alongY);
        setFour(at, 24, f32x4.mul(inward, x));
        setFour(at, 28, f32x4.mul(inward, y));
        setFour(at, 32, v128.and(f32x4.mul(fourAt(residuals, i), root), used));
        setFour(at, 36, v128.and(f32x4.mul(f32x4.sub(fourAt(template, i), centre), root), used));
        setFour(at, 40, root);
      }
    }
    gram(columns, side * side, out + ((<usize>(cell * COLUMNS * COLUMNS)) << 3));
  }
}

/** How far the entry `index` of a homography moves the point (x, y) along one axis, at the identity. */
function movement(index: i32, axis: i32, x: f64, y: f64): f64 {
  const factor = index % 3 == 0 ? x : index % 3 == 1 ? y : 1;
  if (index >= 6) return -factor * (axis == 0 ? x : y);
  return index / 3 == axis ? factor : 0;
}

/**
 * Writes each cell's weighted sum of the residual times the template's second derivatives by the eight entries:
 * 8 by 8 doubles, the part of Newton's Hessian that Gauss-Newton leaves out.
 */
export function cellCurvature(
  begin: i32,
  end: i32,
  origins: usize,
  side: i32,
  frame: usize,
  gradientX: usize,
  gradientY: usize,
  secondXX: usize,
  secondXY: usize,
  secondYY: usize,
  residuals: usize,
  weights: usize,
  out: usize,
): void {
  const perUnit = 1 / doubleAt(frame, 2);
  for (let cell = begin; cell < end; cell++) {
    const sums = out + ((<usize>(cell * MOTION * MOTION)) << 3);
    memory.fill(sums, 0, MOTION * MOTION * 8);
    for (let pixel = 0, i = cell * side * side; pixel < side * side; pixel++, i++) {
      const weight = <f64>(floatAt(residuals, i) * floatAt(weights, i)) * perUnit;
      if (isNaN(weight + floatAt(secondXY, i))) continue;
      const x = position(frame, 0, intAt(origins, 2 * cell) + (pixel % side));
      const y = position(frame, 1, intAt(origins, 2 * cell + 1) + pixel / side);
      for (let row = 0; row < MOTION; row++) {
        const dx = movement(row, 0, x, y);
        const dy = movement(row, 1, x, y);
        // The perspective entries also bend the warp itself.
        const rowDepth = row == 6 ? x : row == 7 ? y : 0;
        const bendX =
          (floatAt(secondXX, i) * dx + floatAt(secondXY, i) * dy) * perUnit - floatAt(gradientX, i) * rowDepth;
        const bendY =
          (floatAt(secondXY, i) * dx + floatAt(secondYY, i) * dy) * perUnit - floatAt(gradientY, i) * rowDepth;
        const slope = floatAt(gradientX, i) * dx + floatAt(gradientY, i) * dy;
        for (let column = row; column < MOTION; column++) {
          const depth = column == 6 ? x : column == 7 ? y : 0;
          const term = bendX * movement(column, 0, x, y) + bendY * movement(column, 1, x, y) - slope * depth;
          setSymmetric(sums, MOTION, row, column, doubleAt(sums, row * MOTION + column) + weight * term);
        }
      }
    }
  }
}
