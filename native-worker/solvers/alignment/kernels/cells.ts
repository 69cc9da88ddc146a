// A packed buffer holds one cell after another, row by row. NaN marks a pixel that takes no part.
import { threadScratch } from '../../../parallel/kernels/thread';
import { PlaneSampler, sampleBlock } from '../../imaging/kernels/bicubic';
import {
  addProduct,
  doubleAt,
  fourAt,
  intAt,
  known,
  offset,
  setFloat,
  setFour,
  sumLanes,
} from '../../imaging/kernels/lanes';
import { filterBlock } from '../../imaging/kernels/filter';
import { FloatPlane, StoredPlane } from '../../imaging/kernels/plane';

/** Equal squares of a pyramid level, whose side is a multiple of four. */
@unmanaged
export class CellGrid {
  /** These integers are each cell's first column and row. */
  lefts: usize;
  tops: usize;
  side: i32;
}

/** Packs the cells of `plane` correlated with five taps across and five down. `scratch`: (side + 5) side + 8 floats. */
export function filterCells(
  begin: i32,
  end: i32,
  cells: CellGrid,
  plane: StoredPlane,
  across: usize,
  down: usize,
  out: usize,
  scratch: usize,
): void {
  const side = cells.side;
  for (let cell = begin; cell < end; cell++) {
    const target = offset(out, cell * side * side);
    filterBlock(
      plane,
      intAt(cells.lefts, cell),
      intAt(cells.tops, cell),
      side,
      side,
      across,
      down,
      target,
      threadScratch(scratch),
    );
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

function projected(matrix: usize, axis: i32, x: f64, y: f64): f64 {
  const value = doubleAt(matrix, 3 * axis) * x + doubleAt(matrix, 3 * axis + 1) * y + doubleAt(matrix, 3 * axis + 2);
  return value / (doubleAt(matrix, 6) * x + doubleAt(matrix, 7) * y + doubleAt(matrix, 8));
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
      const column = nearest(projected(matrix, 0, x, y));
      const row = nearest(projected(matrix, 1, x, y));
      const inside = column >= 0 && column < width && row >= 0 && row < height;
      if (!inside || load<u8>(mask + <usize>(row * width + column)) == 0) setFloat(packed, cell * side * side + i, NaN);
    }
  }
}

@unmanaged
export class CellSampler extends PlaneSampler {
  /** One matrix serves all cells if `matrixStride` is 0, and each has its own if it is 9. */
  matrices: usize;
  matrixStride: i32;
  /** With five `taps`, `data` is ignored, and each cell smooths just the part of `unsmoothed` that it needs. */
  unsmoothed: StoredPlane;
  taps: usize;
}

/** A cell of 32 pixels stays within this unless it is stretched beyond what any verdict accepts. */
const LONGEST_PATCH = 144;

/** The first or the last pixel along an axis of the plane that the cell's samples can reach. */
function reach(matrix: usize, axis: i32, left: f64, top: f64, side: f64, size: i32, last: bool): i32 {
  let bound = projected(matrix, axis, left, top);
  for (let corner = 1; corner < 4; corner++) {
    const value = projected(matrix, axis, left + side * <f64>(corner & 1), top + side * <f64>(corner >> 1));
    bound = last ? max(bound, value) : min(bound, value);
  }
  return bound > -4 ? <i32>min<f64>(max<f64>(bound + (last ? 4 : -3), 0), size - 1) : 0;
}

/** Smooths the part of the plane that a cell shows into `room`, and returns a sampler of it. */
function smoothPatch(source: CellSampler, matrix: usize, left: f64, top: f64, side: f64, room: usize): PlaneSampler {
  const x = reach(matrix, 0, left, top, side, source.width, false);
  const y = reach(matrix, 1, left, top, side, source.height, false);
  const columns = (reach(matrix, 0, left, top, side, source.width, true) - x + 4) & ~3;
  const rows = reach(matrix, 1, left, top, side, source.height, true) - y + 1;
  const patch = changetype<PlaneSampler>(room);
  memory.copy(room, changetype<usize>(source), offsetof<PlaneSampler>());
  // A cell that the horizon crosses is not bounded by its corners.
  const slack = side * (abs(doubleAt(matrix, 6)) + abs(doubleAt(matrix, 7)));
  const depth = doubleAt(matrix, 6) * left + doubleAt(matrix, 7) * top + doubleAt(matrix, 8);
  if (max(columns, rows) > LONGEST_PATCH || !(depth > 2 * slack)) {
    patch.margin = Infinity;
    return patch;
  }
  const smoothed = room + 64;
  filterBlock(
    source.unsmoothed,
    x,
    y,
    columns,
    rows,
    source.taps,
    source.taps,
    smoothed,
    offset(smoothed, columns * rows),
  );
  patch.data = offset(smoothed, -(y * columns + x));
  patch.stride = columns;
  return patch;
}

/** Packs the plane as the matrices show it. `scratch` holds 20 bytes for each pixel of a cell, and 168 KiB more. */
export function sampleCells(
  begin: i32,
  end: i32,
  cells: CellGrid,
  source: CellSampler,
  out: usize,
  scratch: usize,
): void {
  const side = cells.side;
  const records = threadScratch(scratch);
  const room = records + <usize>(20 * side * side + 128);
  for (let cell = begin; cell < end; cell++) {
    const matrix = source.matrices + ((<usize>(cell * source.matrixStride)) << 3);
    const left = intAt(cells.lefts, cell);
    const top = intAt(cells.tops, cell);
    const plane = source.taps ? smoothPatch(source, matrix, left, top, side, room) : source;
    sampleBlock(plane, matrix, left, top, side, side, offset(out, cell * side * side), records);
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
