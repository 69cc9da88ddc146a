// A field holds one plane of floats per label, `stride` bytes apart and padded to whole vectors. Kernels work on four
// neighbouring points at once, so they may write the padding but must leave it out of any sum.
import { addProduct, sumPair, word } from '../../imaging/kernels/lanes';

/** Leaves a chunk's sum at its place among the partial sums, which the caller adds in order. */
export function reportSum(partials: usize, begin: i32, chunkSize: i32, sums: v128): void {
  store<f64>(partials + ((<usize>(begin / chunkSize)) << 3), sumPair(sums));
}

/** The product of one row of a `labels`-square matrix with four points' values. */
export function rowProduct(matrix: usize, row: i32, labels: i32, values: usize, stride: usize): v128 {
  let sum = f32x4.splat(0);
  for (let label = 0; label < labels; label++) {
    const entry = v128.load32_splat(matrix + word(row * labels + label));
    sum = addProduct(sum, entry, v128.load(values + <usize>label * stride));
  }
  return sum;
}
