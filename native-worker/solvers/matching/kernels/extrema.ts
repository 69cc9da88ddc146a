import { floatAt, fourAt, offset, setFour } from '../../imaging/kernels/lanes';

/** Ridges localise badly, so the ratio of the principal curvatures may be at most this: Lowe's r, in section 4.1. */
const EDGE_RATIO: f32 = 10;

/** Fits a quadratic round a pixel: the offsets in x, y and layer, and the value there; NaN if it is no clean peak. */
function interpolate(below: usize, layer: usize, above: usize, width: i32): v128 {
  const value = floatAt(layer, 0);
  const dx = (floatAt(layer, 1) - floatAt(layer, -1)) / 2;
  const dy = (floatAt(layer, width) - floatAt(layer, -width)) / 2;
  const ds = (floatAt(above, 0) - floatAt(below, 0)) / 2;
  const xx = floatAt(layer, 1) + floatAt(layer, -1) - 2 * value;
  const yy = floatAt(layer, width) + floatAt(layer, -width) - 2 * value;
  const ss = floatAt(above, 0) + floatAt(below, 0) - 2 * value;
  const xy =
    (floatAt(layer, width + 1) - floatAt(layer, width - 1) - floatAt(layer, 1 - width) + floatAt(layer, -1 - width)) /
    4;
  const determinant = xx * yy - xy * xy;
  if (!((xx + yy) * (xx + yy) * EDGE_RATIO < determinant * (EDGE_RATIO + 1) * (EDGE_RATIO + 1)))
    return f32x4.splat(NaN);
  const x = (xy * dy - yy * dx) / determinant;
  const y = (xy * dx - xx * dy) / determinant;
  const s = -ds / ss;
  if (!(abs(x) < 1.5 && abs(y) < 1.5 && abs(s) <= 1)) return f32x4.splat(NaN);
  return f32x4(x, y, s, value + (dx * x + dy * y + ds * s) / 2);
}

/** The lanes of `values` that exceed, in the direction of `sign`, the 3 by 3 pixels round `at`. */
function exceeds(values: v128, sign: v128, at: usize, width: i32, withCentre: bool): v128 {
  let wins = i32x4.splat(-1);
  for (let dy = -1; dy <= 1; dy++) {
    for (let dx = -1; dx <= 1; dx++) {
      if (withCentre || dx != 0 || dy != 0)
        wins = v128.and(wins, f32x4.gt(values, v128.xor(fourAt(at, dy * width + dx), sign)));
    }
  }
  return wins;
}

/** Three neighbouring differences of Gaussians, of one size. */
@unmanaged
export class ExtremaSearch {
  below: usize;
  layer: usize;
  above: usize;
  width: i32;
  height: i32;
  border: i32;
  threshold: f32;
  /** A row keeps at most this many extrema. */
  capacity: i32;
}

/**
 * Finds the extrema of `layer` among its 26 neighbours in space and scale. Row y writes its count to `counts[y]` and
 * a vector (x, y, layer offset, value) for each to its own part of `out`.
 */
export function findExtrema(begin: i32, end: i32, search: ExtremaSearch, counts: usize, out: usize): void {
  const below = search.below;
  const layer = search.layer;
  const above = search.above;
  const width = search.width;
  const border = search.border;
  for (let y = begin; y < end; y++) {
    let count = 0;
    for (let x = border; y >= border && y < search.height - border && x + 4 <= width - border; x += 4) {
      const i = y * width + x;
      const size = f32x4.abs(fourAt(layer, i));
      const sign = v128.xor(size, fourAt(layer, i));
      let found = f32x4.gt(size, f32x4.splat(search.threshold));
      if (v128.any_true(found)) found = v128.and(found, exceeds(size, sign, offset(layer, i), width, false));
      if (!v128.any_true(found)) continue;
      found = v128.and(
        found,
        v128.and(
          exceeds(size, sign, offset(below, i), width, true),
          exceeds(size, sign, offset(above, i), width, true),
        ),
      );
      for (let lanes = i32x4.bitmask(found); lanes != 0 && count < search.capacity; lanes &= lanes - 1) {
        const lane = ctz(lanes);
        const peak = interpolate(offset(below, i + lane), offset(layer, i + lane), offset(above, i + lane), width);
        if (isNaN(f32x4.extract_lane(peak, 0))) continue;
        setFour(out, 4 * (y * search.capacity + count++), f32x4.add(peak, f32x4(<f32>(x + lane), <f32>y, 0, 0)));
      }
    }
    store<i32>(offset(counts, y), count);
  }
}
