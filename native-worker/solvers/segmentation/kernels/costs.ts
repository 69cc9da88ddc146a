// Costs are planar: one plane of floats for each label, `strideBytes` apart and padded to whole vectors.

import { word } from '../../imaging/kernels/lanes';

function fourLabels(labels: usize): v128 {
  return i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(labels)));
}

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

/** Makes one label's plane free under its own seeds, and `cost` under other seeds and where it is not `allowed`. */
export function forbidLabel(count: i32, seeds: usize, allowed: usize, label: i32, cost: f32, plane: usize): void {
  for (let point = 0; point < count; point += 4) {
    const seed = fourLabels(seeds + point);
    const free = v128.and(i32x4.eq(seed, i32x4.splat(255)), i32x4.ne(fourLabels(allowed + point), i32x4.splat(0)));
    const costs = v128.bitselect(v128.load(plane + word(point)), f32x4.splat(cost), free);
    v128.store(plane + word(point), v128.andnot(costs, i32x4.eq(seed, i32x4.splat(label))));
  }
}

/** Writes the one label that costs less than `lead`, as a byte, or 255 where there are several. */
export function clearWinners(
  begin: i32,
  end: i32,
  strideBytes: i32,
  labels: i32,
  costs: usize,
  lead: f32,
  out: usize,
): void {
  for (let point = begin; point < end; point += 4) {
    let winners = i32x4.splat(0);
    let taken = winners;
    for (let label = 0, plane = costs + word(point); label < labels; label++, plane += strideBytes) {
      const contends = f32x4.lt(v128.load(plane), f32x4.splat(lead));
      winners = v128.bitselect(v128.or(i32x4.splat(label), v128.and(taken, i32x4.splat(255))), winners, contends);
      taken = v128.or(taken, contends);
    }
    const halves = i16x8.narrow_i32x4_u(winners, winners);
    v128.store32_lane(out + point, i8x16.narrow_i16x8_u(halves, halves), 0);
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
