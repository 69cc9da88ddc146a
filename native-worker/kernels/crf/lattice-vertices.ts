// Work on the lattice's vertices. Each has a row of `width` floats: one, or a multiple of four.
// Vertex v has row v + 1; row 0 stays empty.
import { addProduct } from '../imaging/lanes';
import { word } from './lanes';

/** Sums what the chunks splatted into their slots, in a fixed order. */
export function latticeCollect(
  begin: i32,
  end: i32,
  starts: usize,
  members: usize,
  width: i32,
  slotRows: usize,
  rows: usize,
): void {
  const rowBytes = word(width);
  for (let vertex = begin; vertex < end; vertex++) {
    const row = rows + <usize>(vertex + 1) * rowBytes;
    const last = members + word(load<i32>(starts + word(vertex), 4));
    for (let member = members + word(load<i32>(starts + word(vertex))); member < last; member += 4) {
      const slot = slotRows + <usize>load<i32>(member) * rowBytes;
      if (width == 1) store<f32>(row, load<f32>(row) + load<f32>(slot));
      else
        for (let at: usize = 0; at < rowBytes; at += 16)
          v128.store(row + at, f32x4.add(v128.load(row + at), v128.load(slot + at)));
    }
  }
}

/** Convolves along one axis with `gain` times (1, 6, 1). */
export function latticeBlur(begin: i32, end: i32, pairs: usize, width: i32, gain: f32, from: usize, to: usize): void {
  const rowBytes = word(width);
  const gains = f32x4.splat(gain);
  const six = f32x4.splat(6);
  for (let vertex = begin; vertex < end; vertex++) {
    const row = <usize>(vertex + 1) * rowBytes;
    const next = from + <usize>load<i32>(pairs + word(2 * vertex)) * rowBytes;
    const previous = from + <usize>load<i32>(pairs + word(2 * vertex), 4) * rowBytes;
    if (width == 1) {
      store<f32>(to + row, gain * (load<f32>(next) + load<f32>(previous) + 6 * load<f32>(from + row)));
      continue;
    }
    for (let at: usize = 0; at < rowBytes; at += 16) {
      const sides = f32x4.add(v128.load(next + at), v128.load(previous + at));
      v128.store(to + row + at, f32x4.mul(gains, addProduct(sides, six, v128.load(from + row + at))));
    }
  }
}

/** Copies each vertex's row back to its slots. */
export function latticeDeal(begin: i32, end: i32, slotVertices: usize, width: i32, rows: usize, slotRows: usize): void {
  const rowBytes = word(width);
  for (let slot = begin; slot < end; slot++) {
    const from = rows + <usize>(load<i32>(slotVertices + word(slot)) + 1) * rowBytes;
    const to = slotRows + <usize>slot * rowBytes;
    if (width == 1) store<f32>(to, load<f32>(from));
    else for (let at: usize = 0; at < rowBytes; at += 16) v128.store(to + at, v128.load(from + at));
  }
}
