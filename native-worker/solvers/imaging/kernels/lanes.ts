// Addressing and SIMD arithmetic for the kernels of every family. Each is small enough for the optimiser to inline.

export function floatAt(array: usize, index: i32): f32 {
  return load<f32>(array + ((<usize>index) << 2));
}

export function setFloat(array: usize, index: i32, value: f32): void {
  store<f32>(array + ((<usize>index) << 2), value);
}

export function addFloat(address: usize, value: f32): void {
  store<f32>(address, load<f32>(address) + value);
}

export function intAt(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

export function doubleAt(array: usize, index: i32): f64 {
  return load<f64>(array + ((<usize>index) << 3));
}

export function setInt(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((<usize>index) << 2), value);
}

export function setDouble(array: usize, index: i32, value: f64): void {
  store<f64>(array + ((<usize>index) << 3), value);
}

/** One row of a 3 × 3 matrix of doubles, times the point. */
export function rowTimes(matrix: usize, row: i32, x: f64, y: f64): f64 {
  return doubleAt(matrix, 3 * row) * x + doubleAt(matrix, 3 * row + 1) * y + doubleAt(matrix, 3 * row + 2);
}

export function clamp(value: i32, size: i32): i32 {
  return min(max(value, 0), size - 1);
}

/** The address of a four-byte element. */
export function offset(array: usize, index: i32): usize {
  return array + <usize>(index << 2);
}

export function fourAt(array: usize, index: i32): v128 {
  return v128.load(offset(array, index));
}

export function setFour(array: usize, index: i32, values: v128): void {
  v128.store(offset(array, index), values);
}

export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

export function sumLanes(values: v128): f32 {
  const pairs = f32x4.add(values, v128.shuffle<f32>(values, values, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

/** All bits set in the lanes that are not NaN. */
export function known(values: v128): v128 {
  return f32x4.eq(values, values);
}

/** Reflects an index into [0, size) about the first and last samples. */
export function mirror(index: i32, size: i32): i32 {
  const inside = abs(index);
  return inside < size ? inside : max(2 * size - 2 - inside, 0);
}

/** The byte offset of a float or a 32-bit integer. */
export function word(index: i32): usize {
  return (<usize>index) << 2;
}

/** The total of a pair of doubles. */
export function sumPair(sums: v128): f64 {
  return f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
}

/** Zeroes the lanes, of the points from `point` on, that do not come before `end`. */
export function lanesBefore(end: i32, point: i32, values: v128): v128 {
  return point + 4 <= end ? values : v128.and(values, i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(end - point)));
}

/** Adds to a pair of doubles those lanes, of the points from `point` on, that come before `end`. */
export function accumulate(sums: v128, values: v128, point: i32, end: i32): v128 {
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

/** Two neighbouring floats, as doubles. */
export function twoAt(address: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(address));
}

export function lowHalves(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

export function highHalves(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

/** Stores the columns of a 4 × 4 block of words, `step` bytes apart. */
export function storeTransposed(at: usize, step: usize, a: v128, b: v128, c: v128, d: v128): void {
  const upperLeft = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const lowerLeft = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const upperRight = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const lowerRight = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  v128.store(at, lowHalves(upperLeft, lowerLeft));
  v128.store(at + step, highHalves(upperLeft, lowerLeft));
  v128.store(at + 2 * step, lowHalves(upperRight, lowerRight));
  v128.store(at + 3 * step, highHalves(upperRight, lowerRight));
}
