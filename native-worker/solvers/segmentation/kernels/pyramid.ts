// Images here are 8-bit RGB, three bytes to a pixel.

/** A pixel's channels, and the next byte, as 32-bit integers. */
export function rgbAt(image: usize, pixel: i32): v128 {
  return i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(image + <usize>pixel * 3)));
}

function convert<T>(begin: i32, end: i32, source: usize, channels: i32, gain: f32, rgb: usize): void {
  for (let pixel = <usize>begin; pixel < <usize>end; pixel++) {
    for (let c: usize = 0; c < 3; c++) {
      const sample = <f32>load<T>(source + (pixel * channels + (channels < 3 ? 0 : c)) * sizeof<T>());
      const level = sample * gain + 0.5;
      store<u8>(rgb + pixel * 3 + c, level > 255 ? 255 : level > 0 ? <u8>level : 0);
    }
  }
}

/** Grey or colour of any depth, times `gain`, without its alpha. */
export function toRgb8(
  begin: i32,
  end: i32,
  source: usize,
  sampleBytes: i32,
  channels: i32,
  gain: f32,
  rgb: usize,
): void {
  if (sampleBytes == 1) convert<u8>(begin, end, source, channels, gain, rgb);
  else if (sampleBytes == 2) convert<u16>(begin, end, source, channels, gain, rgb);
  else convert<f32>(begin, end, source, channels, gain, rgb);
}

/** Rows of the means of 2 × 2 blocks. An odd last row or column counts twice. */
export function halveRgb8(begin: i32, end: i32, fine: usize, width: i32, height: i32, coarse: usize): void {
  const halfWidth = (width + 1) >> 1;
  for (let y = begin; y < end; y++) {
    const upper = 2 * y * width;
    const lower = min(2 * y + 1, height - 1) * width;
    for (let x = 0, out = coarse + <usize>(y * halfWidth) * 3; x < halfWidth; x++, out += 3) {
      const right = min(2 * x + 1, width - 1);
      const above = i32x4.add(rgbAt(fine, upper + 2 * x), rgbAt(fine, upper + right));
      const below = i32x4.add(rgbAt(fine, lower + 2 * x), rgbAt(fine, lower + right));
      const mean = i32x4.shr_u(i32x4.add(i32x4.add(above, below), i32x4.splat(2)), 2);
      v128.store8_lane(out, mean, 0);
      v128.store8_lane(out, mean, 4, 1);
      v128.store8_lane(out, mean, 8, 2);
    }
  }
}
