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
