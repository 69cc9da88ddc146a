import { floatAt, fourAt, known, lanesBefore, setFour } from '../../imaging/kernels/lanes';
import { FloatPlane } from '../../imaging/kernels/plane';

/** Writes `(plane - mean) across[x] down[y]`, with zero for NaN, to rows that are `stride` floats apart. */
export function windowRows(
  begin: i32,
  end: i32,
  plane: FloatPlane,
  mean: f32,
  across: usize,
  down: usize,
  out: usize,
  stride: i32,
): void {
  const width = plane.width;
  for (let y = begin; y < end; y++) {
    for (let x = 0; x < width; x += 4) {
      const centred = f32x4.sub(fourAt(plane.data, y * width + x), f32x4.splat(mean));
      const windowed = f32x4.mul(f32x4.mul(centred, fourAt(across, x)), f32x4.splat(floatAt(down, y)));
      setFour(out, y * stride + x, lanesBefore(width, x, v128.and(windowed, known(windowed))));
    }
  }
}

/** The largest of `count` floats, a multiple of four, or zero if none is positive. */
export function highestValue(values: usize, count: i32): f32 {
  let highest = f32x4.splat(0);
  for (let i = 0; i < count; i += 4) highest = f32x4.pmax(highest, fourAt(values, i));
  highest = f32x4.pmax(highest, v128.shuffle<f32>(highest, highest, 2, 3, 0, 1));
  return max(f32x4.extract_lane(highest, 0), f32x4.extract_lane(highest, 1));
}

/** Sets the byte of each local maximum above `least`. The sides are powers of two, and wrap round. */
export function markPeaks(begin: i32, end: i32, surface: FloatPlane, least: f32, marks: usize): void {
  const width = surface.width;
  const data = surface.data;
  for (let y = begin; y < end; y++) {
    for (let x = 0; x < width; x++) {
      const value = floatAt(data, y * width + x);
      let near = value > least ? 0 : 10;
      while (
        near < 9 &&
        floatAt(data, ((y + near / 3 - 1) & (surface.height - 1)) * width + ((x + (near % 3) - 1) & (width - 1))) <=
          value
      )
        near++;
      if (near == 9) store<u8>(marks + <usize>(y * width + x), 1);
    }
  }
}
