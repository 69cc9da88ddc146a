function mixPixels<T>(
  begin: i32,
  end: i32,
  source: usize,
  channels: i32,
  first: i32,
  count: i32,
  gain: f32,
  plane: usize,
): void {
  const step = <usize>channels * sizeof<T>();
  let pixel = source + <usize>begin * step + <usize>first * sizeof<T>();
  for (let i = begin; i < end; i++, pixel += step) {
    let sum = <f32>load<T>(pixel);
    for (let c = 1; c < count; c++) sum += <f32>load<T>(pixel + <usize>c * sizeof<T>());
    store<f32>(plane + ((<usize>i) << 2), sum * gain);
  }
}

/** Sums four pixels of 8-bit RGB at a time, and returns the first pixel that it left. */
function mixRgb8(begin: i32, end: i32, source: usize, gain: f32, plane: usize): i32 {
  const spread = i8x16(0, 1, 2, -1, 3, 4, 5, -1, 6, 7, 8, -1, 9, 10, 11, -1);
  const gains = f32x4.splat(gain);
  let i = begin;
  for (; i + 4 <= end; i += 4) {
    const bytes = i8x16.swizzle(v128.load(source + <usize>i * 3), spread);
    const sums = i32x4.extadd_pairwise_i16x8_s(i16x8.extadd_pairwise_i8x16_u(bytes));
    v128.store(plane + ((<usize>i) << 2), f32x4.mul(f32x4.convert_i32x4_s(sums), gains));
  }
  return i;
}

/** Writes `gain` times the sum of `count` channels, from channel `first`, for each interleaved pixel. */
export function mixChannels(
  begin: i32,
  end: i32,
  source: usize,
  sampleBytes: i32,
  channels: i32,
  first: i32,
  count: i32,
  gain: f32,
  plane: usize,
): void {
  if (sampleBytes == 1 && channels == 3 && count == 3) begin = mixRgb8(begin, end, source, gain, plane);
  if (sampleBytes == 1) mixPixels<u8>(begin, end, source, channels, first, count, gain, plane);
  else if (sampleBytes == 2) mixPixels<u16>(begin, end, source, channels, first, count, gain, plane);
  else mixPixels<f32>(begin, end, source, channels, first, count, gain, plane);
}
