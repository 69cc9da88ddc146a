@unmanaged
export class Floats {
  [key: number]: f32;

  @inline static at(address: usize): Floats {
    return changetype<Floats>(address);
  }

  @inline @operator('[]') get(index: i32): f32 {
    return load<f32>(changetype<usize>(this) + ((<usize>index) << 2));
  }

  @inline @operator('[]=') set(index: i32, value: f32): void {
    store<f32>(changetype<usize>(this) + ((<usize>index) << 2), value);
  }

  /** Elements 4 `index` to 4 `index` + 3. */
  @inline vector(index: i32): v128 {
    return v128.load(changetype<usize>(this) + ((<usize>index) << 4));
  }

  @inline setVector(index: i32, values: v128): void {
    v128.store(changetype<usize>(this) + ((<usize>index) << 4), values);
  }
}

export function sumIntegers(values: v128): i32 {
  const pairs = i32x4.add(values, v128.shuffle<i32>(values, values, 2, 3, 0, 1));
  return i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1);
}

/** The nearest integers, in the low bits once 1.5 × 2²³ is added: faster than V8's saturating conversion. */
export function roundLanes(values: v128): v128 {
  const magic = f32x4.splat(12582912);
  return i32x4.sub(f32x4.add(values, magic), magic);
}

export function mix(from: v128, to: v128, share: v128): v128 {
  return f32x4.add(from, f32x4.mul(f32x4.sub(to, from), share));
}
