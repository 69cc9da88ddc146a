// Work on one image over a list of pixels. `neighbours` has four indices for each: left, right, above and below,
// with the pixel itself in place of one that is missing.
import { addProduct, floatAt, fourAt, intAt, known, offset, setFloat, setFour } from '../../imaging/kernels/lanes';

/** Differences across (axis 0) or down (1): central, or one-sided at an edge. */
export function listGradient(
  begin: i32,
  end: i32,
  image: usize,
  stride: i32,
  channels: i32,
  neighbours: usize,
  axis: i32,
  out: usize,
): void {
  for (let pixel = begin; pixel < end; pixel++) {
    const before = intAt(neighbours, 4 * pixel + 2 * axis);
    const after = intAt(neighbours, 4 * pixel + 2 * axis + 1);
    const share: f32 = before == pixel || after == pixel ? 1 : 0.5;
    for (let plane = 0; plane < channels * stride; plane += stride) {
      setFloat(out, plane + pixel, share * (floatAt(image, plane + after) - floatAt(image, plane + before)));
    }
  }
}

/** The mean of each pixel and its four neighbours. */
export function listSmooth(count: i32, values: usize, neighbours: usize, out: usize): void {
  for (let pixel = 0; pixel < count; pixel++) {
    let sum = floatAt(values, pixel);
    for (let side = 0; side < 4; side++) sum += floatAt(values, intAt(neighbours, 4 * pixel + side));
    setFloat(out, pixel, 0.2 * sum);
  }
}

/** Writes `sampled - expected`, and 1 to `visible`; or zero to both, where any channel of `sampled` is NaN. */
export function listDifference(
  sampled: usize,
  expected: usize,
  stride: i32,
  channels: i32,
  out: usize,
  visible: usize,
): void {
  for (let pixel = 0; pixel < stride; pixel += 4) {
    let usable = i32x4.splat(-1);
    for (let at = pixel; at < channels * stride; at += stride) usable = v128.and(usable, known(fourAt(sampled, at)));
    for (let at = pixel; at < channels * stride; at += stride) {
      setFour(out, at, v128.and(f32x4.sub(fourAt(sampled, at), fourAt(expected, at)), usable));
    }
    setFour(visible, pixel, v128.and(f32x4.splat(1), usable));
  }
}

/** Each pixel's length over the channels, divided by its `spread`. */
export function listResidualNorms(residual: usize, stride: i32, channels: i32, spread: usize, out: usize): void {
  for (let pixel = 0; pixel < stride; pixel += 4) {
    let sum = f32x4.splat(0);
    for (let at = pixel; at < channels * stride; at += stride) {
      sum = addProduct(sum, fourAt(residual, at), fourAt(residual, at));
    }
    setFour(out, pixel, f32x4.div(f32x4.sqrt(sum), fourAt(spread, pixel)));
  }
}

/** Multiplies `values` by `factors`. */
export function listProduct(count: i32, values: usize, factors: usize): void {
  for (let i = 0; i < count; i += 4) setFour(values, i, f32x4.mul(fourAt(values, i), fourAt(factors, i)));
}

/** Shortens gradients to a length of at most `gain`, which those much longer than `softness` all but reach. */
export function saturateEdges(count: i32, across: usize, down: usize, softness: f32, gain: f32): void {
  for (let i = 0; i < count; i += 4) {
    const x = fourAt(across, i);
    const y = fourAt(down, i);
    const length = f32x4.sqrt(addProduct(addProduct(f32x4.splat(softness * softness), x, x), y, y));
    const factor = f32x4.div(f32x4.splat(gain), length);
    v128.store(offset(across, i), f32x4.mul(x, factor));
    v128.store(offset(down, i), f32x4.mul(y, factor));
  }
}
