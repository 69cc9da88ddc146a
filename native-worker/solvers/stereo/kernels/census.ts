// Zabih and Woodfill's census transform over 5 × 5 pixels: a bit for each neighbour that is darker than the centre.
import { clamp, floatAt, fourAt, setInt } from '../../imaging/kernels/lanes';

const REACH = 2;
/** Differences of fewer levels than this are noise. */
const MARGIN: f32 = 0.5;

export function censusRows(begin: i32, end: i32, grey: usize, width: i32, height: i32, codes: usize): void {
  for (let y = begin; y < end; y++) {
    for (let x = 0; x < width; x++) {
      const centre = floatAt(grey, y * width + x) - MARGIN;
      let code = 0;
      for (let down = -REACH; down <= REACH; down++) {
        const row = clamp(y + down, height) * width;
        for (let across = -REACH; across <= REACH; across++)
          code = (code << 1) | (<i32>(floatAt(grey, row + clamp(x + across, width)) < centre));
      }
      setInt(codes, y * width + x, code);
    }
  }
}

/**
 * Some rows of a cost volume, by row, disparity and column: `step` for each bit that differs, up to 255.
 * Entries whose match lies outside the right view are left alone.
 */
export function censusVolume(
  begin: i32,
  end: i32,
  left: usize,
  right: usize,
  width: i32,
  least: i32,
  labels: i32,
  step: i32,
  volume: usize,
): void {
  for (let y = begin; y < end; y++) {
    for (let label = 0; label < labels; label++) {
      const disparity = least + label;
      const out = volume + <usize>((y * labels + label) * width);
      const stop = min(width, width + disparity);
      for (let x = max(disparity, 0); x < stop; x += 4) {
        const bits = i8x16.popcnt(v128.xor(fourAt(left, y * width + x), fourAt(right, y * width + x - disparity)));
        const costs = i32x4.dot_i16x8_s(i16x8.extadd_pairwise_i8x16_u(bits), i16x8.splat(<i16>step));
        const halves = i16x8.narrow_i32x4_s(costs, costs);
        const bytes = i32x4.extract_lane(i8x16.narrow_i16x8_u(halves, halves), 0);
        // The end of a row is written byte by byte, since the next may be another thread's.
        if (x + 4 <= stop) store<i32>(out + x, bytes);
        else for (let lane = 0; x + lane < stop; lane++) store<u8>(out + x + lane, bytes >> (8 * lane));
      }
    }
  }
}
