import { floatAt, fourAt, known, lanesBefore, offset, setDouble, setFloat, setFour, sumLanes } from './lanes';

/** A speck stands this many times further above its neighbours than they spread. Optics never focus so sharply. */
export const SPECK_CONTRAST: f32 = 3;

/**
 * Lowers each lone hot pixel to its brightest neighbour, and writes each row's largest value to `peaks`.
 * Safe in place on many threads: no neighbour of a speck is one, before or after the repair.
 */
export function removeSpecks(
  begin: i32,
  end: i32,
  plane: usize,
  width: i32,
  height: i32,
  least: f32,
  peaks: usize,
): void {
  for (let y = max(begin, 1); y < min(end, height - 1); y++) {
    const row = offset(plane, y * width);
    let peak = f32x4.splat(0);
    for (let x = 1; x + 4 < width; x += 4) {
      let high = f32x4.pmax(fourAt(row, x - 1), fourAt(row, x + 1));
      let low = f32x4.pmin(fourAt(row, x - 1), fourAt(row, x + 1));
      for (let dx = -1; dx <= 1; dx++) {
        const above = fourAt(row, x + dx - width);
        const below = fourAt(row, x + dx + width);
        high = f32x4.pmax(high, f32x4.pmax(above, below));
        low = f32x4.pmin(low, f32x4.pmin(above, below));
      }
      const margin = f32x4.pmax(f32x4.mul(f32x4.sub(high, low), f32x4.splat(SPECK_CONTRAST)), f32x4.splat(least));
      const specks = f32x4.gt(fourAt(row, x), f32x4.add(high, margin));
      if (v128.any_true(specks)) setFour(row, x, v128.bitselect(high, fourAt(row, x), specks));
      peak = f32x4.pmax(peak, fourAt(row, x));
    }
    peak = f32x4.pmax(peak, v128.shuffle<f32>(peak, peak, 2, 3, 0, 1));
    setFloat(peaks, y, max(f32x4.extract_lane(peak, 0), f32x4.extract_lane(peak, 1)));
  }
}

/** `out = gain * first + weight * second`; chunks must be multiples of four. */
export function blendPlanes(
  begin: i32,
  end: i32,
  first: usize,
  gain: f32,
  second: usize,
  weight: f32,
  out: usize,
): void {
  for (let i = begin; i < end; i += 4) {
    const scaled = f32x4.mul(fourAt(first, i), f32x4.splat(gain));
    setFour(out, i, f32x4.add(scaled, f32x4.mul(fourAt(second, i), f32x4.splat(weight))));
  }
}

/** Marks as unknown (NaN) the pixels that are less than half opaque, on a scale of 0 to 255. */
export function hideTransparent(begin: i32, end: i32, plane: usize, alpha: usize): void {
  for (let i = begin; i < end; i++) if (floatAt(alpha, i) < 127.5) setFloat(plane, i, NaN);
}

/** Writes four doubles for each row: the count of its values that are not NaN, and the sums of their first three powers. */
export function rowMoments(begin: i32, end: i32, plane: usize, width: i32, out: usize): void {
  for (let y = begin; y < end; y++) {
    let count = f32x4.splat(0);
    let sum = count;
    let squares = count;
    let cubes = count;
    for (let x = 0; x < width; x += 4) {
      const used = lanesBefore(width, x, known(fourAt(plane, y * width + x)));
      const values = v128.and(fourAt(plane, y * width + x), used);
      count = f32x4.add(count, v128.and(f32x4.splat(1), used));
      sum = f32x4.add(sum, values);
      squares = f32x4.add(squares, f32x4.mul(values, values));
      cubes = f32x4.add(cubes, f32x4.mul(f32x4.mul(values, values), values));
    }
    setDouble(out, 4 * y, sumLanes(count));
    setDouble(out, 4 * y + 1, sumLanes(sum));
    setDouble(out, 4 * y + 2, sumLanes(squares));
    setDouble(out, 4 * y + 3, sumLanes(cubes));
  }
}

/** Subtracts the least value, if it is above `least`, and returns what was subtracted. */
export function removePedestal(values: usize, count: i32, least: f32): f32 {
  let lowest = <f32>Infinity;
  for (let i = 0; i < count; i++) if (floatAt(values, i) < lowest) lowest = floatAt(values, i);
  if (!(lowest > least && isFinite(lowest))) return 0;
  for (let i = 0; i < count; i++) setFloat(values, i, floatAt(values, i) - lowest);
  return lowest;
}
