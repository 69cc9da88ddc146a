// Ordered filtering: Σⱼ Kᵢⱼ sign(yᵢ - yⱼ), with scores y from 0 to 1 rounded to a few levels.
import { word } from '../../imaging/kernels/lanes';

function levelsOf(scores: usize, levels: i32): v128 {
  const scaled = f32x4.mul(v128.load(scores), f32x4.splat(<f32>(levels - 1)));
  const level = i32x4.trunc_sat_f32x4_s(f32x4.nearest(scaled));
  return i32x4.min_s(i32x4.max_s(level, i32x4.splat(0)), i32x4.splat(levels - 1));
}

/** Writes each point's level as an integer. */
export function orderedLevels(begin: i32, end: i32, scores: usize, levels: i32, out: usize): void {
  for (let at = word(begin); at < word(end); at += 16) v128.store(out + at, levelsOf(scores + at, levels));
}

/** Writes a plane for each level, with the sign of its lead over each point's own. */
export function orderedSpread(begin: i32, end: i32, stride: i32, levels: i32, own: usize, signs: usize): void {
  for (let level = 0; level < levels; level++) {
    for (let at = word(begin); at < word(end); at += 16) {
      const lead = i32x4.sub(i32x4.splat(level), v128.load(own + at));
      const sign = i32x4.min_s(i32x4.max_s(lead, i32x4.splat(-1)), i32x4.splat(1));
      v128.store(signs + <usize>level * <usize>stride + at, f32x4.convert_i32x4_s(sign));
    }
  }
}

/** Adds to each point its value in the plane of its own level. */
export function orderedPick(
  begin: i32,
  end: i32,
  stride: i32,
  levels: i32,
  own: usize,
  sums: usize,
  target: usize,
): void {
  for (let level = 0; level < levels; level++) {
    for (let at = word(begin); at < word(end); at += 16) {
      const here = i32x4.eq(i32x4.splat(level), v128.load(own + at));
      const sum = v128.and(here, v128.load(sums + <usize>level * <usize>stride + at));
      v128.store(target + at, f32x4.add(v128.load(target + at), sum));
    }
  }
}

/** Replaces the mass at each level of a lattice's row with the mass below it, less the mass above it. */
export function orderedBalance(begin: i32, end: i32, width: i32, rows: usize): void {
  for (let row = rows + word(begin * width); row < rows + word(end * width); row += word(width)) {
    let balance: f32 = 0;
    for (let level = 0; level < width; level++) balance -= load<f32>(row + word(level));
    for (let level = 0; level < width; level++) {
      const mass = load<f32>(row + word(level));
      store<f32>(row + word(level), balance + mass);
      balance += 2 * mass;
    }
  }
}
