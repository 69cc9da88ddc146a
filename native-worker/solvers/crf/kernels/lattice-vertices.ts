// Work on the lattice's vertices. Each has a row of `width` floats: one, or a multiple of four.
// Vertex v has row v + 1; row 0 stays empty.
import { addProduct, floatAt, intAt, setFloat, word } from '../../imaging/kernels/lanes';

/** Sums what the chunks splatted into their slots, in a fixed order. */
export function latticeGather(
  begin: i32,
  end: i32,
  starts: usize,
  members: usize,
  width: i32,
  slotRows: usize,
  rows: usize,
): void {
  if (width == 1) {
    for (let vertex = begin, member = intAt(starts, begin); vertex < end; vertex++) {
      let sum: f32 = 0;
      for (const last = intAt(starts, vertex + 1); member < last; member++)
        sum += floatAt(slotRows, intAt(members, member));
      setFloat(rows, vertex + 1, sum);
    }
    return;
  }
  const rowBytes = word(width);
  for (let at: usize = 0; at < rowBytes; at += 16) {
    for (let vertex = begin, member = intAt(starts, begin); vertex < end; vertex++) {
      let sum = f32x4.splat(0);
      for (const last = intAt(starts, vertex + 1); member < last; member++)
        sum = f32x4.add(sum, v128.load(slotRows + at + <usize>intAt(members, member) * rowBytes));
      v128.store(rows + at + <usize>(vertex + 1) * rowBytes, sum);
    }
  }
}

/** One neighbour each of four vertices in turn. */
function gather(rows: usize, pairs: usize): v128 {
  const first = v128.load32_zero(rows + word(load<i32>(pairs)));
  const second = v128.load32_lane(rows + word(load<i32>(pairs, 8)), first, 1);
  const third = v128.load32_lane(rows + word(load<i32>(pairs, 16)), second, 2);
  return v128.load32_lane(rows + word(load<i32>(pairs, 24)), third, 3);
}

/** Convolves along one axis with `gain` times (1, 6, 1). */
export function latticeBlur(begin: i32, end: i32, pairs: usize, width: i32, gain: f32, from: usize, to: usize): void {
  const rowBytes = word(width);
  const gains = f32x4.splat(gain);
  const six = f32x4.splat(6);
  const firstPair = pairs + word(2 * begin);
  const lastPair = pairs + word(2 * end);
  if (width == 1) {
    // The rows and the pairs are padded to a whole vector.
    for (let pair = firstPair, row = word(begin + 1); pair < lastPair; pair += 32, row += 16) {
      const sides = f32x4.add(gather(from, pair), gather(from, pair + 4));
      v128.store(to + row, f32x4.mul(gains, addProduct(sides, six, v128.load(from + row))));
    }
    return;
  }
  for (let at: usize = 0; at < rowBytes; at += 16) {
    const column = from + at;
    for (let pair = firstPair, row = at + <usize>(begin + 1) * rowBytes; pair < lastPair; pair += 8, row += rowBytes) {
      const next = v128.load(column + <usize>load<i32>(pair) * rowBytes);
      const sides = f32x4.add(next, v128.load(column + <usize>load<i32>(pair, 4) * rowBytes));
      v128.store(to + row, f32x4.mul(gains, addProduct(sides, six, v128.load(from + row))));
    }
  }
}

/** Copies each vertex's row back to its slots. */
export function latticeScatter(
  begin: i32,
  end: i32,
  slotVertices: usize,
  width: i32,
  rows: usize,
  slotRows: usize,
): void {
  if (width == 1) {
    for (let slot = begin; slot < end; slot++) setFloat(slotRows, slot, floatAt(rows, intAt(slotVertices, slot) + 1));
    return;
  }
  const rowBytes = word(width);
  for (let at: usize = 0; at < rowBytes; at += 16) {
    for (let slot = begin; slot < end; slot++) {
      const row = v128.load(rows + at + <usize>(intAt(slotVertices, slot) + 1) * rowBytes);
      v128.store(slotRows + at + <usize>slot * rowBytes, row);
    }
  }
}
