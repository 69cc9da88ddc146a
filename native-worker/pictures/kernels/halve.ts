/**
 * Writes `count` pixels of 8-bit RGB or RGBA, each the rounded mean of two from `upper` and two from `lower`.
 * All three rows need 16 bytes of slack.
 */
export function halveRows(upper: usize, lower: usize, count: i32, channels: i32, out: usize): void {
  // This puts each sample beside the same one of the next pixel, for two pairs of pixels.
  const paired =
    channels == 3
      ? i8x16(0, 3, 1, 4, 2, 5, 6, 9, 7, 10, 8, 11, -1, -1, -1, -1)
      : i8x16(0, 4, 1, 5, 2, 6, 3, 7, 8, 12, 9, 13, 10, 14, 11, 15);
  for (let at = 0; at < count * channels; at += 2 * channels) {
    const above = i16x8.extadd_pairwise_i8x16_u(i8x16.swizzle(v128.load(upper + 2 * at), paired));
    const below = i16x8.extadd_pairwise_i8x16_u(i8x16.swizzle(v128.load(lower + 2 * at), paired));
    const means = i16x8.shr_u(i16x8.add(i16x8.add(above, below), i16x8.splat(2)), 2);
    v128.store64_lane(out + at, i8x16.narrow_i16x8_u(means, means), 0);
  }
}
