import { doubleAt, floatAt, fourAt, setFloat } from '../../imaging/kernels/lanes';
import { FloatPlane } from '../../imaging/kernels/plane';

/** Writes rows of the greatest value in each 4 × 4 block. Both widths are multiples of 4, padded with minus infinity. */
export function poolMaxima(begin: i32, end: i32, map: usize, width: i32, height: i32, out: usize, outWidth: i32): void {
  for (let y = begin; y < end; y++) {
    const last = min(4 * y + 4, height);
    for (let x = 0; x < width; x += 4) {
      let most = fourAt(map, 4 * y * width + x);
      for (let row = 4 * y + 1; row < last; row++) most = f32x4.pmax(most, fourAt(map, row * width + x));
      most = f32x4.pmax(most, v128.shuffle<f32>(most, most, 2, 3, 0, 1));
      most = f32x4.pmax(most, v128.shuffle<f32>(most, most, 1, 0, 3, 2));
      setFloat(out, y * outWidth + (x >> 2), f32x4.extract_lane(most, 0));
    }
    for (let x = width >> 2; x < outWidth; x++) setFloat(out, y * outWidth + x, -Infinity);
  }
}

/**
 * Raises rows of bytes to 255 times the greatest score under each. Byte (x, y) covers the scores from
 * (left + x across, top + y down) to those of the next byte.
 */
export function paintHeat(
  begin: i32,
  end: i32,
  scores: FloatPlane,
  left: f32,
  top: f32,
  across: f32,
  down: f32,
  heat: usize,
  heatWidth: i32,
): void {
  for (let y = begin; y < end; y++) {
    const firstRow = <i32>floor(top + <f32>y * down);
    const endRow = min(max(<i32>floor(top + <f32>(y + 1) * down), firstRow + 1), scores.height);
    for (let x = 0; x < heatWidth; x++) {
      const firstColumn = <i32>floor(left + <f32>x * across);
      const endColumn = min(max(<i32>floor(left + <f32>(x + 1) * across), firstColumn + 1), scores.width);
      const at = heat + <usize>(y * heatWidth + x);
      let most = <i32>load<u8>(at);
      for (let row = max(firstRow, 0); row < endRow; row++) {
        for (let column = max(firstColumn, 0); column < endColumn; column++) {
          const score = floatAt(scores.data, row * scores.width + column);
          if (score > 0) most = max(most, <i32>(score * 255 + 0.5));
        }
      }
      store<u8>(at, min(most, 255));
    }
  }
}

/** Writes rows of `gain` times `scores`, which are doubles in rows `stride` apart, as floats. */
export function scoresToFloats(
  begin: i32,
  end: i32,
  scores: usize,
  stride: i32,
  columns: i32,
  gain: f64,
  out: usize,
): void {
  for (let y = begin; y < end; y++) {
    for (let x = 0; x < columns; x++) setFloat(out, y * columns + x, <f32>(gain * doubleAt(scores, y * stride + x)));
  }
}

/** The index of the first of the greatest values. */
export function indexOfGreatest(values: usize, count: i32): i32 {
  let best = 0;
  let greatest = floatAt(values, 0);
  for (let i = 1; i < count; i++) {
    if (floatAt(values, i) <= greatest) continue;
    greatest = floatAt(values, i);
    best = i;
  }
  return best;
}

/** Raises the bytes round a point to a cone of 255 times `score`. */
export function markHeat(x: f32, y: f32, radius: f32, score: f32, heat: usize, width: i32, height: i32): void {
  for (let row = max(<i32>(y - radius), 0); row < min(<i32>(y + radius) + 1, height); row++) {
    for (let column = max(<i32>(x - radius), 0); column < min(<i32>(x + radius) + 1, width); column++) {
      const across = <f32>column - x;
      const down = <f32>row - y;
      const level = <i32>((radius - sqrt(across * across + down * down)) * (score / radius) * 255);
      const at = heat + <usize>(row * width + column);
      store<u8>(at, max(<i32>load<u8>(at), level));
    }
  }
}
