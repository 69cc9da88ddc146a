// The mean and energy of every window in a row, by sliding sums in doubles.
// `columns` holds a sum and a sum of squares for each column of the plane, and room for four more.
import { highHalves, lowHalves, offset, twoAt } from '../../imaging/kernels/lanes';

/** A window is flat if its energy is within this share of its sum of squares, plus FLAT_VARIANCE for each pixel. */
export const FLAT_SHARE = 1e-9;
export const FLAT_VARIANCE = 1e-8;

/** All windows of a template's size in an image. */
@unmanaged
export class Windows {
  image: usize;
  imageWidth: i32;
  width: i32;
  height: i32;
  /** Whether each window's mean is taken out. */
  centred: bool;

  /** The number of windows in a row. */
  @inline get count(): i32 {
    return this.imageWidth - this.width + 1;
  }
}

export function columnBytes(width: i32): usize {
  return <usize>(width + 4) * 16;
}

function addToColumns(at: usize, sums: v128, squares: v128): void {
  v128.store(at, f64x2.add(v128.load(at), lowHalves(sums, squares)));
  v128.store(at, f64x2.add(v128.load(at, 16), highHalves(sums, squares)), 16);
}

/** Makes the columns cover `rows` rows from `top`. Unless `fresh`, they covered those from the row above. */
export function moveColumns(columns: usize, plane: usize, width: i32, top: i32, rows: i32, fresh: bool): void {
  if (fresh) {
    memory.fill(columns, 0, columnBytes(width));
    for (let y = top; y < top + rows; y++) {
      for (let x = 0; x < width; x += 2) {
        const values = twoAt(offset(plane, y * width + x));
        addToColumns(columns + <usize>x * 16, values, f64x2.mul(values, values));
      }
    }
    return;
  }
  const above = offset(plane, (top - 1) * width);
  const last = offset(above, rows * width);
  for (let x = 0; x < width; x += 2) {
    const entering = twoAt(offset(last, x));
    const leaving = twoAt(offset(above, x));
    const change = f64x2.sub(entering, leaving);
    addToColumns(columns + <usize>x * 16, change, f64x2.mul(change, f64x2.add(entering, leaving)));
  }
}

/**
 * Writes a row of windows' means (zero unless `centred`) and their energies about them. The energy is zero where
 * a window is flat by a margin, so that `exactCorrelation` is sure to agree.
 */
export function measureWindows(columns: usize, windows: Windows, means: usize, energies: usize): void {
  const count = windows.count;
  const pixels = <f64>windows.width * <f64>windows.height;
  const toMean = f64x2.splat(windows.centred ? 1 / pixels : 0);
  const flatShare = f64x2.splat(FLAT_SHARE / 2);
  const flatEnergy = f64x2.splat((FLAT_VARIANCE / 2) * pixels);
  const span = <usize>windows.width * 16;
  let first = f64x2.splat(0);
  for (let at = columns; at < columns + span; at += 16) first = f64x2.add(first, v128.load(at));
  for (let x = 0, at = columns; x < count; x += 2, at += 32) {
    const change = f64x2.sub(v128.load(at + span), v128.load(at));
    const second = f64x2.add(first, change);
    const sums = lowHalves(first, second);
    const squares = highHalves(first, second);
    first = f64x2.add(first, f64x2.add(change, f64x2.sub(v128.load(at + span, 16), v128.load(at, 16))));
    const mean = f64x2.mul(sums, toMean);
    const energy = f64x2.sub(squares, f64x2.mul(sums, mean));
    const textured = f64x2.gt(energy, f64x2.add(f64x2.mul(squares, flatShare), flatEnergy));
    v128.store64_lane(offset(means, x), f32x4.demote_f64x2_zero(mean), 0);
    v128.store64_lane(offset(energies, x), f32x4.demote_f64x2_zero(v128.and(energy, textured)), 0);
  }
}

/** Caps four bounds at 1, and makes them 0 where the window is flat. */
export function finishBounds(bounds: v128, energies: v128): v128 {
  return v128.and(f32x4.pmin(bounds, f32x4.splat(1)), f32x4.gt(energies, f32x4.splat(0)));
}
