// Matrix products in which a field is a tall matrix with a column for each plane. Four columns are read at a time.
import { addProduct, lanesBefore, sumLanes, word } from '../../imaging/kernels/lanes';

function planeOf(field: usize, stride: i32, plane: i32, planes: i32): usize {
  return field + <usize>min(plane, planes - 1) * <usize>stride;
}

/** Writes a chunk's share of firstᵀ × second, row by row. */
export function fieldInnerProducts(
  begin: i32,
  end: i32,
  stride: i32,
  rows: i32,
  first: usize,
  columns: i32,
  second: usize,
  chunkSize: i32,
  partials: usize,
): void {
  const out = partials + word((begin / chunkSize) * rows * columns);
  for (let row = 0; row < rows; row += 4) {
    const plane0 = planeOf(first, stride, row, rows);
    const plane1 = planeOf(first, stride, row + 1, rows);
    const plane2 = planeOf(first, stride, row + 2, rows);
    const plane3 = planeOf(first, stride, row + 3, rows);
    for (let column = 0; column < columns; column++) {
      const other = planeOf(second, stride, column, columns);
      let sum0 = f32x4.splat(0);
      let sum1 = sum0;
      let sum2 = sum0;
      let sum3 = sum0;
      for (let point = begin; point < end; point += 4) {
        const at = word(point);
        const values = lanesBefore(end, point, v128.load(other + at));
        sum0 = addProduct(sum0, values, v128.load(plane0 + at));
        sum1 = addProduct(sum1, values, v128.load(plane1 + at));
        sum2 = addProduct(sum2, values, v128.load(plane2 + at));
        sum3 = addProduct(sum3, values, v128.load(plane3 + at));
      }
      const entry = out + word(row * columns + column);
      store<f32>(entry, sumLanes(sum0));
      if (row + 1 < rows) store<f32>(entry + word(columns), sumLanes(sum1));
      if (row + 2 < rows) store<f32>(entry + word(2 * columns), sumLanes(sum2));
      if (row + 3 < rows) store<f32>(entry + word(3 * columns), sumLanes(sum3));
    }
  }
}

/** Adds source × matrix to the target. The matrix has its rows padded with zeros to a multiple of four. */
export function fieldCombine(
  begin: i32,
  end: i32,
  stride: i32,
  columns: i32,
  target: usize,
  rows: i32,
  source: usize,
  matrix: usize,
): void {
  for (let row = 0; row < rows; row += 4) {
    const plane0 = planeOf(source, stride, row, rows);
    const plane1 = planeOf(source, stride, row + 1, rows);
    const plane2 = planeOf(source, stride, row + 2, rows);
    const plane3 = planeOf(source, stride, row + 3, rows);
    for (let column = 0; column < columns; column++) {
      const entry = matrix + word(row * columns + column);
      const factor0 = v128.load32_splat(entry);
      const factor1 = v128.load32_splat(entry + word(columns));
      const factor2 = v128.load32_splat(entry + word(2 * columns));
      const factor3 = v128.load32_splat(entry + word(3 * columns));
      const out = planeOf(target, stride, column, columns);
      for (let at = word(begin); at < word(end); at += 16) {
        const front = addProduct(f32x4.mul(factor0, v128.load(plane0 + at)), factor1, v128.load(plane1 + at));
        const back = addProduct(f32x4.mul(factor2, v128.load(plane2 + at)), factor3, v128.load(plane3 + at));
        v128.store(out + at, lanesBefore(end, <i32>(at >> 2), f32x4.add(v128.load(out + at), f32x4.add(front, back))));
      }
    }
  }
}
