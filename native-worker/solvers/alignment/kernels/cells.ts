// A cell is a square of `side` pixels, a multiple of four, at an (x, y) in `origins`.
// Packed buffers hold one cell after another, row by row; NaN marks a pixel that takes no part.
import { sampleBlock } from '../../imaging/kernels/bicubic';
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
import { threadScratch } from '../../../parallel/kernels/thread';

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
  plane: usize,
  width: i32,
  height: i32,
  origins: usize,
  side: i32,
  across: usize,
  down: usize,
  out: usize,
  scratch: usize,
): void {
  const rows = threadScratch(scratch);
  const padded = offset(rows, (side + 4) * side);
  for (let cell = begin; cell < end; cell++) {
    const left = intAt(origins, 2 * cell) - 2;
    const top = intAt(origins, 2 * cell + 1) - 2;
    for (let y = 0; y < side + 4; y++) {
      const row = offset(plane, mirror(top + y, height) * width);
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
  packed: usize,
  origins: usize,
  side: i32,
  right: i32,
  bottom: i32,
  ceiling: f32,
): void {
  for (let cell = begin; cell < end; cell++) {
    const columns = i32x4.splat(right - intAt(origins, 2 * cell));
    const rows = bottom - intAt(origins, 2 * cell + 1);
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
  packed: usize,
  origins: usize,
  side: i32,
  mask: usize,
  width: i32,
  height: i32,
  matrix: usize,
): void {
  for (let cell = begin; cell < end; cell++) {
    for (let i = 0; i < side * side; i++) {
      const x = <f64>(intAt(origins, 2 * cell) + (i % side));
      const y = <f64>(intAt(origins, 2 * cell + 1) + i / side);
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
  plane: usize,
  width: i32,
  height: i32,
  origins: usize,
  side: i32,
  matrices: usize,
  matrixStride: i32,
  margin: f32,
  outside: f32,
  out: usize,
  scratch: usize,
): void {
  for (let cell = begin; cell < end; cell++) {
    const matrix = matrices + ((<usize>(cell * matrixStride)) << 3);
    sampleBlock(
      plane,
      width,
      height,
      matrix,
      intAt(origins, 2 * cell),
      intAt(origins, 2 * cell + 1),
      side,
      side,
      margin,
      outside,
      offset(out, cell * side * side),
      threadScratch(scratch),
    );
  }
}

/** The sum of squared differences between neighbours in each cell of a plane. Cells must end inside it. */
export function cellContrast(
  begin: i32,
  end: i32,
  plane: usize,
  width: i32,
  origins: usize,
  side: i32,
  ceiling: f32,
  out: usize,
): void {
  for (let cell = begin; cell < end; cell++) {
    let sum = f32x4.splat(0);
    for (let y = 0; y < side; y++) {
      const row = offset(plane, (intAt(origins, 2 * cell + 1) + y) * width + intAt(origins, 2 * cell));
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

function productsOf(first: f32, second: f32): v128 {
  return f32x4(0, first * first, second * second, first * second);
}

/**
 * Four floats per cell, over the pixels where `residuals` is known: their count, the squared gradient of
 * each packed picture, and the dot product of the two gradients. Each gradient is less its mean,
 * since a plain slope, such as vignetting, looks the same wherever it is moved.
 */
export function compareGradients(
  begin: i32,
  end: i32,
  first: usize,
  second: usize,
  residuals: usize,
  side: i32,
  out: usize,
): void {
  for (let cell = begin; cell < end; cell++) {
    let count = f32x4.splat(0);
    let firstEnergy = f32x4.splat(0);
    let secondEnergy = f32x4.splat(0);
    let shared = f32x4.splat(0);
    let firstSumX = f32x4.splat(0);
    let firstSumY = f32x4.splat(0);
    let secondSumX = f32x4.splat(0);
    let secondSumY = f32x4.splat(0);
    for (let y = 0; y < side - 1; y++) {
      for (let x = 0, i = (cell * side + y) * side; x < side; x += 4, i += 4) {
        const present = known(
          f32x4.add(fourAt(residuals, i), f32x4.add(fourAt(residuals, i + 1), fourAt(residuals, i + side))),
        );
        const used = v128.and(present, i32x4(-1, -1, -1, x + 4 < side ? -1 : 0));
        const firstX = v128.and(f32x4.sub(fourAt(first, i + 1), fourAt(first, i)), used);
        const firstY = v128.and(f32x4.sub(fourAt(first, i + side), fourAt(first, i)), used);
        const secondX = v128.and(f32x4.sub(fourAt(second, i + 1), fourAt(second, i)), used);
        const secondY = v128.and(f32x4.sub(fourAt(second, i + side), fourAt(second, i)), used);
        count = f32x4.add(count, v128.and(f32x4.splat(1), used));
        firstEnergy = addProduct(addProduct(firstEnergy, firstX, firstX), firstY, firstY);
        secondEnergy = addProduct(addProduct(secondEnergy, secondX, secondX), secondY, secondY);
        shared = addProduct(addProduct(shared, firstX, secondX), firstY, secondY);
        firstSumX = f32x4.add(firstSumX, firstX);
        firstSumY = f32x4.add(firstSumY, firstY);
        secondSumX = f32x4.add(secondSumX, secondX);
        secondSumY = f32x4.add(secondSumY, secondY);
      }
    }
    const sums = f32x4(sumLanes(count), sumLanes(firstEnergy), sumLanes(secondEnergy), sumLanes(shared));
    const slopes = f32x4.add(
      productsOf(sumLanes(firstSumX), sumLanes(secondSumX)),
      productsOf(sumLanes(firstSumY), sumLanes(secondSumY)),
    );
    setFour(out, 4 * cell, f32x4.sub(sums, f32x4.div(slopes, f32x4.splat(max<f32>(sumLanes(count), 1)))));
  }
}
