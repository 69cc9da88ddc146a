// Small enough for the optimiser to inline.

export function floatAt(array: usize, index: i32): f32 {
  return load<f32>(array + ((<usize>index) << 2));
}

export function setFloat(array: usize, index: i32, value: f32): void {
  store<f32>(array + ((<usize>index) << 2), value);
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
