// A packed buffer holds one cell after another, row by row. NaN marks a pixel that takes no part.
import { threadScratch } from '../../../parallel/kernels/thread';
import { PlaneSampler, sampleBlock } from '../../imaging/kernels/bicubic';
import {
  addProduct,
  doubleAt,
  floatAt,
  fourAt,
  intAt,
  known,
  mirror,
  offset,
  setFloat,
  setFour,
  sumLanes,
} from '../../imaging/kernels/lanes';
import { FloatPlane } from '../../imaging/kernels/plane';

/** Equal squares of a pyramid level, whose side is a multiple of four. */
@unmanaged
export class CellGrid {
  /** These integers are each cell's first column and row. */
  lefts: usize;
  tops: usize;
  side: i32;
}

function fiveTaps(at: usize, stride: i32, taps: usize): v128 {
  let sum = f32x4.splat(0);
  for (let tap = 0; tap < 5; tap++)
    sum = addProduct(sum, fourAt(at, tap * stride), v128.load32_splat(offset(taps, tap)));
  return sum;
}

/** Packs the cells of `plane` correlated with five taps across and five down. `scratch`: (side + 5) side + 4 floats. */
export function filterCells(
  begin: i32,
  end: i32,
  cells: CellGrid,
  plane: FloatPlane,
  across: usize,
  down: usize,
  out: usize,
  scratch: usize,
): void {
  const side = cells.side;
  const width = plane.width;
  const rows = threadScratch(scratch);
  const padded = offset(rows, (side + 4) * side);
  for (let cell = begin; cell < end; cell++) {
    const left = intAt(cells.lefts, cell) - 2;
    const top = intAt(cells.tops, cell) - 2;
    for (let y = 0; y < side + 4; y++) {
      const row = offset(plane.data, mirror(top + y, plane.height) * width);
      let source = offset(row, left);
      if (left < 0 || left + side + 4 > width) {
        for (let x = 0; x < side + 4; x++) setFloat(padded, x, floatAt(row, mirror(left + x, width)));
        source = padded;
      }
      for (let x = 0; x < side; x += 4) setFour(rows, y * side + x, fiveTaps(offset(source, x), 1, across));
    }
    for (let i = 0; i < side * side; i += 4)
      setFour(out, cell * side * side + i, fiveTaps(offset(rows, i), side, down));
  }
}

/** Discards the packed pixels that lie outside the box or are not below `ceiling`. */
export function trimCells(
  begin: i32,
  end: i32,
  cells: CellGrid,
  packed: usize,
  right: i32,
  bottom: i32,
  ceiling: f32,
): void {
  const side = cells.side;
  for (let cell = begin; cell < end; cell++) {
    const columns = i32x4.splat(right - intAt(cells.lefts, cell));
    const rows = bottom - intAt(cells.tops, cell);
    for (let y = 0, i = cell * side * side; y < side; y++) {
      for (let x = 0; x < side; x += 4, i += 4) {
        const inside = v128.and(
          i32x4.lt_s(i32x4.add(i32x4.splat(x), i32x4(0, 1, 2, 3)), columns),
          i32x4.splat(y < rows ? -1 : 0),
        );
        const kept = v128.and(inside, f32x4.lt(fourAt(packed, i), f32x4.splat(ceiling)));
        setFour(packed, i, v128.bitselect(fourAt(packed, i), f32x4.splat(NaN), kept));
      }
    }
  }
}

/** Discards the packed pixels that `matrix` takes to a zero of the byte mask, or outside it. */
export function maskCells(
  begin: i32,
  end: i32,
  cells: CellGrid,
  packed: usize,
  mask: usize,
  width: i32,
  height: i32,
  matrix: usize,
): void {
  const side = cells.side;
  for (let cell = begin; cell < end; cell++) {
    for (let i = 0; i < side * side; i++) {
      const x = <f64>(intAt(cells.lefts, cell) + (i % side));
      const y = <f64>(intAt(cells.tops, cell) + i / side);
      const depth = doubleAt(matrix, 6) * x + doubleAt(matrix, 7) * y + doubleAt(matrix, 8);
      const column = nearest((doubleAt(matrix, 0) * x + doubleAt(matrix, 1) * y + doubleAt(matrix, 2)) / depth);
      const row = nearest((doubleAt(matrix, 3) * x + doubleAt(matrix, 4) * y + doubleAt(matrix, 5)) / depth);
      const inside = column >= 0 && column < width && row >= 0 && row < height;
      if (!inside || load<u8>(mask + <usize>(row * width + column)) == 0) setFloat(packed, cell * side * side + i, NaN);
    }
  }
}

/** Packs `plane` sampled through a matrix: one for all cells if `matrixStride` is 0, one each if it is 9. */
export function sampleCells(
  begin: i32,
  end: i32,
  cells: CellGrid,
  source: PlaneSampler,
  matrices: usize,
  matrixStride: i32,
  out: usize,
  scratch: usize,
): void {
  const side = cells.side;
  for (let cell = begin; cell < end; cell++) {
    const matrix = matrices + ((<usize>(cell * matrixStride)) << 3);
    const target = offset(out, cell * side * side);
    sampleBlock(
      source,
      matrix,
      intAt(cells.lefts, cell),
      intAt(cells.tops, cell),
      side,
      side,
      target,
      threadScratch(scratch),
    );
  }
}

/** The sum of squared differences between neighbours in each cell of a plane. Cells must end inside it. */
export function cellContrast(begin: i32, end: i32, cells: CellGrid, plane: FloatPlane, ceiling: f32, out: usize): void {
  const side = cells.side;
  const width = plane.width;
  for (let cell = begin; cell < end; cell++) {
    let sum = f32x4.splat(0);
    for (let y = 0; y < side; y++) {
      const row = offset(plane.data, (intAt(cells.tops, cell) + y) * width + intAt(cells.lefts, cell));
      for (let x = 0; x < side; x += 4) {
        const dx = f32x4.sub(fourAt(row, x + 1), fourAt(row, x));
        const dy = f32x4.sub(fourAt(row, x + width), fourAt(row, x));
        const squares = addProduct(f32x4.mul(dx, dx), dy, dy);
        sum = f32x4.add(
          sum,
          v128.and(squares, v128.and(known(squares), f32x4.lt(fourAt(row, x), f32x4.splat(ceiling)))),
        );
      }
    }
    setFloat(out, cell, sumLanes(sum));
  }
}
