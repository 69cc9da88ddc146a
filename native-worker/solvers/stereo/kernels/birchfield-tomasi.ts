// The dissimilarity of Birchfield and Tomasi, as Boykov, Veksler and Zabih use it (section 8.1).
import {
  addProduct,
  clamp,
  floatAt,
  fourAt,
  intAt,
  offset,
  setFloat,
  setFour,
  setInt,
} from '../../imaging/kernels/lanes';

/**
 * For some rows of a channel, writes three channels to `out`: the levels, and the least and the greatest within half a
 * pixel along the row, and also along the column if `vertical`.
 */
export function levelRanges(
  begin: i32,
  end: i32,
  levels: usize,
  width: i32,
  height: i32,
  vertical: bool,
  out: usize,
): void {
  const area = width * height;
  for (let y = begin; y < end; y++) {
    const above = vertical ? clamp(y - 1, height) : y;
    const below = vertical ? clamp(y + 1, height) : y;
    for (let x = 0; x < width; x++) {
      const level = floatAt(levels, y * width + x);
      const left = floatAt(levels, y * width + clamp(x - 1, width));
      const right = floatAt(levels, y * width + clamp(x + 1, width));
      const up = floatAt(levels, above * width + x);
      const down = floatAt(levels, below * width + x);
      setFloat(out, y * width + x, level);
      setFloat(out, area + y * width + x, (level + min(min(min(left, right), min(up, down)), level)) / 2);
      setFloat(out, 2 * area + y * width + x, (level + max(max(max(left, right), max(up, down)), level)) / 2);
    }
  }
}

function outside(levels: usize, ranges: usize, area: i32): v128 {
  const level = fourAt(levels, 0);
  const gap = f32x4.pmax(f32x4.sub(fourAt(ranges, area), level), f32x4.sub(level, fourAt(ranges, 2 * area)));
  return f32x4.pmax(gap, f32x4.splat(0));
}

/** Two views as `levelRanges` wrote their three channels, and the labels by which the first may move. */
@unmanaged
class ShiftMatching {
  first: usize;
  second: usize;
  width: i32;
  height: i32;
  /** Each label has a shift across and one down. */
  shifts: usize;
  /** Dissimilarities are truncated here, in levels. */
  limit: f32;
  /** A squared level costs `unit`, and a pixel that leaves the picture pays `unseen`. */
  unit: f32;
  unseen: i32;
}

/** Writes the data costs of some labels: each pixel's truncated dissimilarity, squared and averaged over the channels. */
export function shiftCosts(begin: i32, end: i32, matching: ShiftMatching, costs: usize): void {
  const first = matching.first;
  const second = matching.second;
  const width = matching.width;
  const height = matching.height;
  const limit = f32x4.splat(matching.limit);
  const scale = f32x4.splat(matching.unit / 3);
  const area = width * height;
  for (let label = begin; label < end; label++) {
    const across = intAt(matching.shifts, 2 * label);
    const down = intAt(matching.shifts, 2 * label + 1);
    const out = costs + ((<usize>label * <usize>area) << 2);
    for (let pixel = 0; pixel < area; pixel++) setInt(out, pixel, matching.unseen);
    for (let y = max(-down, 0); y < min(height, height - down); y++) {
      const stop = y * width + min(width, width - across);
      for (let pixel = y * width + max(-across, 0); pixel < stop; pixel += 4) {
        let sum = f32x4.splat(0);
        for (let channel = 0; channel < 3; channel++) {
          const here = offset(first, 3 * channel * area + pixel);
          const there = offset(second, 3 * channel * area + pixel + down * width + across);
          const gap = f32x4.pmin(f32x4.pmin(outside(here, there, area), outside(there, here, area)), limit);
          sum = addProduct(sum, gap, gap);
        }
        let four = i32x4.trunc_sat_f32x4_s(f32x4.nearest(f32x4.mul(sum, scale)));
        if (pixel + 4 <= stop) setFour(out, pixel, four);
        else {
          for (let rest = pixel; rest < stop; rest++, four = v128.shuffle<i32>(four, four, 1, 2, 3, 0))
            setInt(out, rest, i32x4.extract_lane(four, 0));
        }
      }
    }
  }
}
