// Arithmetic on four neighbouring points at once. A field holds one plane of floats per label, `stride` bytes apart
// and padded to whole vectors, so a kernel may write the padding but must leave it out of any sum.
import { addProduct } from '../../imaging/kernels/lanes';

/** The byte offset of a float or a 32-bit integer. */
export function word(index: i32): usize {
  return (<usize>index) << 2;
}

/** The total of a pair of doubles. */
export function tallied(sums: v128): f64 {
  return f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
}

/** Leaves a chunk's sum at its place among the partial sums, which the caller adds in order. */
export function reportSum(partials: usize, begin: i32, chunkSize: i32, sums: v128): void {
  store<f64>(partials + ((<usize>(begin / chunkSize)) << 3), tallied(sums));
}

/** The product of one row of a `labels`-square matrix with four points' values. */
export function rowProduct(matrix: usize, row: i32, labels: i32, values: usize, stride: usize): v128 {
  let sum = f32x4.splat(0);
  for (let label = 0; label < labels; label++) {
    const entry = v128.load32_splat(matrix + word(row * labels + label));
    sum = addProduct(sum, entry, v128.load(values + <usize>label * stride));
  }
  return sum;
}

/** Zeroes the lanes, of the points from `point` on, that do not come before `end`. */
export function lanesBefore(end: i32, point: i32, values: v128): v128 {
  return point + 4 <= end ? values : v128.and(values, i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(end - point)));
}

/** Adds to a pair of doubles those lanes, of the points from `point` on, that come before `end`. */
export function tally(sums: v128, values: v128, point: i32, end: i32): v128 {
  values = lanesBefore(end, point, values);
  const high = f64x2.promote_low_f32x4(v128.shuffle<f32>(values, values, 2, 3, 2, 3));
  return f64x2.add(sums, f64x2.add(f64x2.promote_low_f32x4(values), high));
}

/** The exponential of values up to 0. It stops falling at e⁻³⁰, well clear of slow subnormal numbers. */
export function exponential(values: v128): v128 {
  const binary = f32x4.mul(f32x4.pmax(values, f32x4.splat(-30)), f32x4.splat(1.44269504));
  // Adding 1.5 × 2²³ rounds to a whole number and leaves it in the low bits.
  const shifted = f32x4.add(binary, f32x4.splat(12582912));
  const rest = f32x4.sub(binary, f32x4.sub(shifted, f32x4.splat(12582912)));
  let series = addProduct(f32x4.splat(1.33335581e-3), rest, f32x4.splat(1.54035304e-4));
  series = addProduct(f32x4.splat(9.61812911e-3), rest, series);
  series = addProduct(f32x4.splat(5.55041087e-2), rest, series);
  series = addProduct(f32x4.splat(2.40226507e-1), rest, series);
  series = addProduct(f32x4.splat(6.93147181e-1), rest, series);
  return i32x4.add(addProduct(f32x4.splat(1), rest, series), i32x4.shl(shifted, 23));
}

/** The natural logarithm, of 10⁻³⁰ for anything smaller. */
export function logarithm(values: v128): v128 {
  const positive = f32x4.pmax(values, f32x4.splat(1e-30));
  // The mantissa is taken between √½ and √2, where the series of the inverse hyperbolic tangent is short.
  const exponent = i32x4.shr_s(i32x4.sub(positive, i32x4.splat(0x3f3504f3)), 23);
  const mantissa = i32x4.sub(positive, i32x4.shl(exponent, 23));
  const ratio = f32x4.div(f32x4.sub(mantissa, f32x4.splat(1)), f32x4.add(mantissa, f32x4.splat(1)));
  const square = f32x4.mul(ratio, ratio);
  let series = addProduct(f32x4.splat(0.4), square, f32x4.splat(0.2965));
  series = addProduct(f32x4.splat(0.66666667), square, series);
  series = addProduct(f32x4.splat(2), square, series);
  return addProduct(f32x4.mul(ratio, series), f32x4.convert_i32x4_s(exponent), f32x4.splat(0.69314718));
}
