// A pixel is four float lanes holding its channels in their stored order and scale. Lanes past the last are junk.

/** Four consecutive samples. */
export function loadFour<T>(address: usize): v128 {
  if (isFloat<T>()) return v128.load(address);
  if (sizeof<T>() == 2) return f32x4.convert_i32x4_s(v128.load16x4_u(address));
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(v128.load8x8_u(address)));
}

export function white<T>(): f32 {
  return isFloat<T>() ? 1 : sizeof<T>() == 2 ? 65535 : 255;
}

/** All bits set in the lane that follows the colours. */
export function alphaLane(channels: i32): v128 {
  return channels < 3 ? i32x4(0, -1, 0, 0) : i32x4(0, 0, 0, -1);
}

/** Rounds, clamps and packs the lanes to the start of the vector. Floats stay as they are. */
function pack<T>(pixel: v128): v128 {
  if (isFloat<T>()) return pixel;
  // Adding 1.5 × 2²³ leaves the nearest integer in the low bits, faster than V8's saturating conversion.
  const magic = f32x4.splat(12582912);
  const whole = i32x4.sub(f32x4.add(pixel, magic), magic);
  if (sizeof<T>() == 2) return i16x8.narrow_i32x4_u(whole, whole);
  const words = i16x8.narrow_i32x4_s(whole, whole);
  return i8x16.narrow_i16x8_u(words, words);
}

/** Writes `count` pixels as interleaved samples, touching nothing beyond them. */
export function storePixels<T>(pixels: usize, count: i32, channels: i32, target: usize): void {
  const size = sizeof<T>();
  for (let i = 0; i < count; i++, pixels += 16, target += <usize>channels * size) {
    const packed = pack<T>(v128.load(pixels));
    if (channels == 4) {
      if (size == 1) v128.store32_lane(target, packed, 0);
      else if (size == 2) v128.store64_lane(target, packed, 0);
      else v128.store(target, packed);
      continue;
    }
    v128.store_lane<T>(target, packed, 0);
    if (channels > 1) v128.store_lane<T>(target + size, packed, 1);
    if (channels > 2) v128.store_lane<T>(target + 2 * size, packed, 2);
  }
}
