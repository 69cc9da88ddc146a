// A kernel density estimate among patch descriptors. Squared distances are found as |q|² + |c|² - 2 q·c.
import { addProduct, floatAt, fourAt, intAt, offset, setFloat, setFour } from '../../../imaging/kernels/lanes';

/** The kernel is nothing beyond this squared distance, and stays clear of denormal numbers. */
const FAR: f32 = 1e4;

/**
 * Packs the `count` chosen points of a field in groups of four, which `packed` has room for. A group has a vector of
 * 1 + |c|², and then one of -2 c for each dimension. The last group is filled up with points that are far away.
 */
export function packCandidates(
  dimensions: i32,
  field: usize,
  strideBytes: i32,
  chosen: usize,
  count: i32,
  packed: usize,
): void {
  for (let index = 0; index < ((count + 3) & ~3); index++) {
    const first = (index & ~3) * (dimensions + 1) + (index & 3);
    let squares: f32 = index < count ? 1 : FAR;
    for (let dimension = 0; index < count && dimension < dimensions; dimension++) {
      const value = floatAt(field + dimension * strideBytes, intAt(chosen, index));
      setFloat(packed, first + 4 * (dimension + 1), -2 * value);
      squares += value * value;
    }
    setFloat(packed, first, squares);
  }
}

/** The kernel (1 + d²)⁻⁸ is much like a Gaussian nearby, but a patch with no close match still prefers its nearest. */
function addKernel(sum: v128, onePlusSquare: v128): v128 {
  const first = f32x4.div(f32x4.splat(1), f32x4.pmin(onePlusSquare, f32x4.splat(FAR)));
  const second = f32x4.mul(first, first);
  const fourth = f32x4.mul(second, second);
  return addProduct(sum, fourth, fourth);
}

function squaredLengths(queries: usize, dimensions: i32, strideBytes: i32): v128 {
  let sum = f32x4.splat(0);
  for (let dimension = 0; dimension < dimensions; dimension++, queries += strideBytes)
    sum = addProduct(sum, v128.load(queries), v128.load(queries));
  return sum;
}

/**
 * Sums the kernel between each query and the packed candidates. It takes eight queries at a time, so `begin` must be a
 * multiple of eight and the queries' planes as long as a multiple.
 */
export function sumPatchKernels(
  begin: i32,
  end: i32,
  dimensions: i32,
  queries: usize,
  strideBytes: i32,
  packed: usize,
  groups: i32,
  sums: usize,
): void {
  for (let query = begin; query < end; query += 8) {
    const frontSquares = squaredLengths(offset(queries, query), dimensions, strideBytes);
    const backSquares = squaredLengths(offset(queries, query + 4), dimensions, strideBytes);
    for (let group = 0, other = packed; group < groups; group++, other += 16) {
      let front0 = f32x4.add(frontSquares, v128.load32_splat(other));
      let front1 = f32x4.add(frontSquares, v128.load32_splat(other, 4));
      let front2 = f32x4.add(frontSquares, v128.load32_splat(other, 8));
      let front3 = f32x4.add(frontSquares, v128.load32_splat(other, 12));
      let back0 = f32x4.add(backSquares, v128.load32_splat(other));
      let back1 = f32x4.add(backSquares, v128.load32_splat(other, 4));
      let back2 = f32x4.add(backSquares, v128.load32_splat(other, 8));
      let back3 = f32x4.add(backSquares, v128.load32_splat(other, 12));
      for (let own = offset(queries, query), last = other + 16 * dimensions; other < last; own += strideBytes) {
        other += 16;
        const front = v128.load(own);
        const back = v128.load(own, 16);
        let value = v128.load32_splat(other);
        front0 = addProduct(front0, front, value);
        back0 = addProduct(back0, back, value);
        value = v128.load32_splat(other, 4);
        front1 = addProduct(front1, front, value);
        back1 = addProduct(back1, back, value);
        value = v128.load32_splat(other, 8);
        front2 = addProduct(front2, front, value);
        back2 = addProduct(back2, back, value);
        value = v128.load32_splat(other, 12);
        front3 = addProduct(front3, front, value);
        back3 = addProduct(back3, back, value);
      }
      setFour(
        sums,
        query,
        addKernel(addKernel(addKernel(addKernel(fourAt(sums, query), front0), front1), front2), front3),
      );
      setFour(
        sums,
        query + 4,
        addKernel(addKernel(addKernel(addKernel(fourAt(sums, query + 4), back0), back1), back2), back3),
      );
    }
  }
}
