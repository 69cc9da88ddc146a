// Arithmetic on whole label maps, in kernels: a JavaScript loop over pixels is slow until it has been compiled.
import { Arena, kernels, parallel } from '../../parallel/index.ts';

const PIXELS_PER_CHUNK = 1 << 18;

/** Replaces each label by its entry in `table`, or by 255 if it has none. */
export function mapLabels(arena: Arena, labels: Uint8Array, table: ArrayLike<number>): Uint8Array {
  const out = arena.u8(labels.length);
  using scratch = new Arena();
  const entries = scratch.u8(256).fill(255);
  entries.set(table);
  parallel.mapLabels(labels.length, PIXELS_PER_CHUNK, scratch.share(labels), entries, out);
  return out;
}

/** The table that takes each of `values` to its index, and every other label to 255. */
export function indexTable(values: number[]): Uint8Array {
  const table = new Uint8Array(256).fill(255);
  values.forEach((value, index) => (table[value] = index));
  return table;
}

/** Copies the labels of `top` that are not 255 onto `labels`, which is a whole array from an arena. */
export function overlayLabels(labels: Uint8Array, top: Uint8Array): void {
  using scratch = new Arena();
  parallel.overlayLabels(labels.length, PIXELS_PER_CHUNK, scratch.share(top), labels);
}

/** How many pixels have each of the 256 labels. */
export function countLabels(labels: Uint8Array): Int32Array {
  using scratch = new Arena();
  const counts = scratch.i32(256);
  for (let first = 0; first < labels.length; first += PIXELS_PER_CHUNK) {
    using batch = new Arena();
    const part = batch.share(labels.subarray(first, first + PIXELS_PER_CHUNK));
    kernels.countLabels(part, part.length, counts);
  }
  return new Int32Array(counts);
}
