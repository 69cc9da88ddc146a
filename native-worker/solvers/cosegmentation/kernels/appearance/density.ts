import { addProduct, fourAt, intAt, offset, setFour } from '../../../imaging/kernels/lanes';

function addSquare(sum: v128, values: v128, other: v128): v128 {
  const gap = f32x4.sub(values, other);
  return addProduct(sum, gap, gap);
}

/** The kernel (1 + d²)⁻⁸ is much like a Gaussian nearby, but a patch with no close match still prefers its nearest. */
function addKernelValue(sum: v128, onePlusSquare: v128): v128 {
  const first = f32x4.div(f32x4.splat(1), f32x4.pmin(onePlusSquare, f32x4.splat(1e4)));
  const second = f32x4.mul(first, first);
  const fourth = f32x4.mul(second, second);
  return addProduct(sum, fourth, fourth);
}

/**
 * Adds the kernel between each query and the `count` candidates that `chosen` lists. Both are fields of descriptors. It takes
 * eight queries at a time, so `begin` must be a multiple of eight and both fields' planes as long as a multiple.
 */
export function addPatchDensities(
  begin: i32,
  end: i32,
  dimensions: i32,
  queries: usize,
  queryStride: i32,
  candidates: usize,
  candidateStride: i32,
  chosen: usize,
  count: i32,
  sums: usize,
): void {
  for (let query = begin; query < end; query += 8) {
    let front = fourAt(sums, query);
    let back = fourAt(sums, query + 4);
    for (let index = 0; index < count; index++) {
      let own = offset(queries, query);
      let other = offset(candidates, intAt(chosen, index));
      let frontSquares = f32x4.splat(1);
      let backSquares = frontSquares;
      for (let dimension = 0; dimension < dimensions; dimension++, own += queryStride, other += candidateStride) {
        const value = v128.load32_splat(other);
        frontSquares = addSquare(frontSquares, v128.load(own), value);
        backSquares = addSquare(backSquares, v128.load(own, 16), value);
      }
      front = addKernelValue(front, frontSquares);
      back = addKernelValue(back, backSquares);
    }
    setFour(sums, query, front);
    setFour(sums, query + 4, back);
  }
}
