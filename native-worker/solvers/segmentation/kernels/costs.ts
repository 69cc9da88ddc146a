// Costs are planar: one plane of floats for each label, `strideBytes` apart and padded to whole vectors.

/** The least cost of four points over all labels but `except`. */
function cheapest(costs: usize, strideBytes: i32, labels: i32, except: i32): v128 {
  let least = f32x4.splat(f32.MAX_VALUE);
  for (let label = 0; label < labels; label++) {
    if (label != except) least = f32x4.pmin(least, v128.load(costs + label * strideBytes));
  }
  return least;
}

/** Writes, as whole numbers, `gain` times how much cheaper the label is than the cheapest other. */
export function advantages(
  begin: i32,
  end: i32,
  strideBytes: i32,
  labels: i32,
  costs: usize,
  label: i32,
  gain: f32,
  out: usize,
): void {
  for (let at = begin << 2; at < end << 2; at += 16) {
    const lead = f32x4.sub(
      cheapest(costs + at, strideBytes, labels, label),
      v128.load(costs + at + label * strideBytes),
    );
    v128.store(out + at, i32x4.trunc_sat_f32x4_s(f32x4.nearest(f32x4.mul(lead, f32x4.splat(gain)))));
  }
}

/** Writes how much dearer each label is than the cheapest, up to `most`. */
export function excessCosts(
  begin: i32,
  end: i32,
  strideBytes: i32,
  labels: i32,
  costs: usize,
  most: f32,
  out: usize,
): void {
  for (let at = begin << 2; at < end << 2; at += 16) {
    const least = cheapest(costs + at, strideBytes, labels, -1);
    for (let label = 0, plane = at; label < labels; label++, plane += strideBytes) {
      v128.store(out + plane, f32x4.pmin(f32x4.sub(v128.load(costs + plane), least), f32x4.splat(most)));
    }
  }
}
