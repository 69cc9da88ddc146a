import { addFloat, intAt, word } from '../../imaging/kernels/lanes';

@unmanaged
class LabelCells {
  labels: usize;
  width: i32;
  /** The plane of each label, or 255 if it has none. */
  planes: usize;
  /** The first row of each row of cells, and the column of cells that each column falls in. */
  rowStarts: usize;
  columns: usize;
  cellsAcross: i32;
}

/** Counts each label's pixels in each cell, for a range of the cells' rows. */
export function countInCells(begin: i32, end: i32, cells: LabelCells, stride: i32, counts: usize): void {
  const width = cells.width;
  const planes = cells.planes;
  const columns = cells.columns;
  for (let cellRow = begin; cellRow < end; cellRow++) {
    const out = counts + word(cellRow * cells.cellsAcross);
    for (let y = intAt(cells.rowStarts, cellRow); y < intAt(cells.rowStarts, cellRow + 1); y++) {
      const row = cells.labels + <usize>y * <usize>width;
      for (let x = 0; x < width; x++) {
        const plane = <usize>load<u8>(planes + load<u8>(row + x));
        if (plane != 255) addFloat(out + plane * <usize>stride + word(intAt(columns, x)), 1);
      }
    }
  }
}
