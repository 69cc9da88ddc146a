// Label maps, a byte for each pixel. Sixteen are read at a time, which an arena's slack allows at the end.
import { intAt, setInt } from './lanes';

export function mapLabels(begin: i32, end: i32, labels: usize, table: usize, out: usize): void {
  for (let at = <usize>begin; at < <usize>end; at += 16) {
    const first = v128.load8_splat(labels + at);
    if (i8x16.all_true(i8x16.eq(v128.load(labels + at), first)))
      v128.store(out + at, v128.load8_splat(table + load<u8>(labels + at)));
    else for (let each = at; each < at + 16; each++) store<u8>(out + each, load<u8>(table + load<u8>(labels + each)));
  }
}

/** Copies the labels of `top` that are not 255. */
export function overlayLabels(begin: i32, end: i32, top: usize, labels: usize): void {
  for (let at = <usize>begin; at < <usize>end; at += 16) {
    const given = v128.load(top + at);
    v128.store(labels + at, v128.bitselect(v128.load(labels + at), given, i8x16.eq(given, i8x16.splat(-1))));
  }
}

/** Adds each label's pixels to its entry of `counts`. */
export function countLabels(labels: usize, count: i32, counts: usize): void {
  for (let pixel = 0; pixel < count;) {
    const label = <i32>load<u8>(labels + pixel);
    const others = i8x16.bitmask(i8x16.ne(v128.load(labels + pixel), v128.load8_splat(labels + pixel)));
    const run = min(ctz(others | 0x10000), count - pixel);
    setInt(counts, label, intAt(counts, label) + run);
    pixel += run;
  }
}

export function countDifferences(first: usize, second: usize, count: i32): i32 {
  let total = 0;
  for (let pixel = 0; pixel < count; pixel += 16) {
    const differences = i8x16.bitmask(i8x16.ne(v128.load(first + pixel), v128.load(second + pixel)));
    total += popcnt(differences & ((1 << min(16, count - pixel)) - 1));
  }
  return total;
}

/** Copies `bytes` of each row. Steps are from one row to the next. */
export function copyRows(begin: i32, end: i32, bytes: i32, from: usize, fromStep: i32, to: usize, toStep: i32): void {
  for (let row = <usize>begin; row < <usize>end; row++) {
    const source = from + row * <usize>fromStep;
    const target = to + row * <usize>toStep;
    let at = 0;
    for (; at + 16 <= bytes; at += 16) v128.store(target + at, v128.load(source + at));
    for (; at < bytes; at++) store<u8>(target + at, load<u8>(source + at));
  }
}
