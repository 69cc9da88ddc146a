import { addProduct, doubleAt, floatAt, fourAt, offset, setFloat } from '../../imaging/kernels/lanes';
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

function paintRow(scores: usize, width: i32, left: f32, across: f32, heat: usize, heatWidth: i32): void {
  for (let x = 0, first = <i32>floor(left); x < heatWidth; x++) {
    const next = <i32>floor(left + <f32>(x + 1) * across);
    let most = f32x4.splat(0);
    for (let column = max(first, 0), end = min(max(next, first + 1), width); column < end; column++)
      most = f32x4.pmax(most, v128.load32_splat(offset(scores, column)));
    const level = min(<i32>(f32x4.extract_lane(most, 0) * 255 + 0.5), 255);
    store<u8>(heat + <usize>x, max(<i32>load<u8>(heat + <usize>x), level));
    first = next;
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
    for (let row = max(firstRow, 0); row < endRow; row++)
      paintRow(
        offset(scores.data, row * scores.width),
        scores.width,
        left,
        across,
        heat + <usize>(y * heatWidth),
        heatWidth,
      );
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
  const end = min(<i32>(x + radius) + 1, width);
  const gain = f32x4.splat((score / radius) * 255);
  for (let row = max(<i32>(y - radius), 0); row < min(<i32>(y + radius) + 1, height); row++) {
    const down = f32x4.splat(<f32>row - y);
    for (let column = max(<i32>(x - radius), 0); column < end; column += 4) {
      const columns = i32x4.add(i32x4(0, 1, 2, 3), i32x4.splat(column));
      const across = f32x4.sub(f32x4.convert_i32x4_s(columns), f32x4.splat(x));
      const depth = f32x4.sub(f32x4.splat(radius), f32x4.sqrt(addProduct(f32x4.mul(across, across), down, down)));
      const levels = v128.and(i32x4.trunc_sat_f32x4_s(f32x4.mul(depth, gain)), i32x4.lt_s(columns, i32x4.splat(end)));
      const words = i16x8.narrow_i32x4_s(levels, levels);
      const at = heat + <usize>(row * width + column);
      v128.store32_lane(at, i8x16.max_u(v128.load32_zero(at), i8x16.narrow_i16x8_u(words, words)), 0);
    }
  }
}
