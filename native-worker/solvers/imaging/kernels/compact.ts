// Planes of 16-bit integers, which take half the memory of floats.
import { setFloat } from './lanes';
import { SPECK_CONTRAST } from './levels';

function sumChannels<T>(begin: i32, end: i32, source: usize, channels: i32, count: i32, out: usize): void {
  for (let i = begin; i < end; i++) {
    const pixel = source + <usize>(i * channels) * sizeof<T>();
    let sum = <u32>load<T>(pixel);
    if (count == 3) sum += <u32>load<T>(pixel, sizeof<T>()) + <u32>load<T>(pixel, 2 * sizeof<T>());
    store<u16>(out + <usize>(2 * i), sizeof<T>() == 2 && count == 3 ? (sum + 1) / 3 : sum);
  }
}

function sumRgb8(address: usize): v128 {
  const bytes = i8x16.swizzle(v128.load(address), i8x16(0, 1, 2, -1, 3, 4, 5, -1, 6, 7, 8, -1, 9, 10, 11, -1));
  return i32x4.extadd_pairwise_i16x8_s(i16x8.extadd_pairwise_i8x16_u(bytes));
}

/** Writes the sum of each pixel's first `count` channels, 1 or 3, at 8 bits, and their rounded mean at 16. */
export function compactChannels(
  begin: i32,
  end: i32,
  source: usize,
  sampleBytes: i32,
  channels: i32,
  count: i32,
  out: usize,
): void {
  for (; sampleBytes == 1 && channels == 3 && count == 3 && begin + 8 <= end; begin += 8) {
    const at = source + <usize>(3 * begin);
    v128.store(out + <usize>(2 * begin), i16x8.narrow_i32x4_u(sumRgb8(at), sumRgb8(at + 12)));
  }
  if (sampleBytes == 1) sumChannels<u8>(begin, end, source, channels, count, out);
  else sumChannels<u16>(begin, end, source, channels, count, out);
}

/** Does what `removeSpecks` does, eight pixels at a time. */
export function removeCompactSpecks(
  begin: i32,
  end: i32,
  plane: usize,
  width: i32,
  height: i32,
  least: i32,
  peaks: usize,
): void {
  const stride = <usize>(2 * width);
  for (let y = max(begin, 1); y < min(end, height - 1); y++) {
    let peak = i16x8.splat(0);
    for (let x = 1; x + 8 < width; x += 8) {
      const at = plane + <usize>y * stride + <usize>(2 * x);
      let high = i16x8.max_u(v128.load(at - 2), v128.load(at, 2));
      let low = i16x8.min_u(v128.load(at - 2), v128.load(at, 2));
      for (let row = at - stride - 2; row < at + stride; row += 2 * stride) {
        high = i16x8.max_u(i16x8.max_u(high, v128.load(row)), i16x8.max_u(v128.load(row, 2), v128.load(row, 4)));
        low = i16x8.min_u(i16x8.min_u(low, v128.load(row)), i16x8.min_u(v128.load(row, 2), v128.load(row, 4)));
      }
      const spread = i16x8.min_u(i16x8.sub(high, low), i16x8.splat(<i16>(65535 / <i32>SPECK_CONTRAST)));
      const margin = i16x8.max_u(i16x8.mul(spread, i16x8.splat(<i16>SPECK_CONTRAST)), i16x8.splat(<i16>least));
      const specks = i16x8.gt_u(v128.load(at), i16x8.add_sat_u(high, margin));
      if (v128.any_true(specks)) v128.store(at, v128.bitselect(high, v128.load(at), specks));
      peak = i16x8.max_u(peak, v128.load(at));
    }
    peak = i16x8.max_u(peak, v128.shuffle<i32>(peak, peak, 2, 3, 0, 1));
    peak = i16x8.max_u(peak, v128.shuffle<i32>(peak, peak, 1, 0, 3, 2));
    setFloat(peaks, y, <f32>max(i16x8.extract_lane_u(peak, 0), i16x8.extract_lane_u(peak, 1)));
  }
}
