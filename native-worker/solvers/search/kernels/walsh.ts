import {
  addProduct,
  doubleAt,
  floatAt,
  fourAt,
  highHalves,
  lowHalves,
  offset,
  setDouble,
  setFloat,
  setFour,
  twoAt,
} from '../../imaging/kernels/lanes';
import { threadScratch } from '../../../parallel/kernels/thread';
import { columnBytes, finishBounds, measureWindows, moveColumns, Windows } from './window-sums';

/** Like `moveColumns`, with sums alone: a double for each column. */
function moveColumnSums(columns: usize, plane: usize, width: i32, top: i32, rows: i32, fresh: bool): void {
  if (fresh) memory.fill(columns, 0, <usize>(width + 4) * 8);
  for (let y = fresh ? top : top + rows - 1; y < top + rows; y++) {
    for (let x = 0; x < width; x += 2) {
      const at = offset(plane, y * width + x);
      const change = fresh ? twoAt(at) : f64x2.sub(twoAt(at), twoAt(offset(at, -rows * width)));
      v128.store(columns + <usize>x * 8, f64x2.add(v128.load(columns + <usize>x * 8), change));
    }
  }
}

function blockMeans(columns: usize, count: i32, width: i32, height: i32, means: usize): void {
  const toMean = f64x2.splat(1 / (<f64>width * <f64>height));
  let sum: f64 = 0;
  for (let x = 0; x < width; x++) sum += doubleAt(columns, x);
  // Both lanes hold the sum of the first block of the pair.
  let first = f64x2.splat(sum);
  for (let x = 0, at = columns; x < count; x += 2, at += 16) {
    const changes = f64x2.sub(v128.load(at + <usize>width * 8), v128.load(at));
    const sums = f64x2.add(first, lowHalves(f64x2.splat(0), changes));
    first = f64x2.add(first, f64x2.add(lowHalves(changes, changes), highHalves(changes, changes)));
    v128.store64_lane(offset(means, x), f32x4.demote_f64x2_zero(f64x2.mul(sums, toMean)), 0);
  }
}

/** Adds a row of 1, 2 or 4 blocks, less each window's mean, to its product with the template and to its energy. */
function addBlocks(
  blocks: usize,
  blockWidth: i32,
  across: i32,
  projections: usize,
  means: usize,
  count: i32,
  products: usize,
  squares: usize,
): void {
  if (across < 4) {
    for (let i = 0; i < across; i++) {
      for (let x = 0; x < count; x += 4) {
        const block = f32x4.sub(fourAt(blocks, x + i * blockWidth), fourAt(means, x));
        setFour(products, x, addProduct(fourAt(products, x), block, v128.load32_splat(offset(projections, i))));
        setFour(squares, x, addProduct(fourAt(squares, x), block, block));
      }
    }
    return;
  }
  const first = v128.load32_splat(projections);
  const second = v128.load32_splat(projections, 4);
  const third = v128.load32_splat(projections, 8);
  const fourth = v128.load32_splat(projections, 12);
  const step = <usize>blockWidth * 4;
  for (let at: usize = 0; at < <usize>count * 4; at += 16) {
    const mean = v128.load(means + at);
    const a = f32x4.sub(v128.load(blocks + at), mean);
    const b = f32x4.sub(v128.load(blocks + step + at), mean);
    const c = f32x4.sub(v128.load(blocks + 2 * step + at), mean);
    const d = f32x4.sub(v128.load(blocks + 3 * step + at), mean);
    const product = addProduct(addProduct(v128.load(products + at), a, first), b, second);
    v128.store(products + at, addProduct(addProduct(product, c, third), d, fourth));
    const square = addProduct(addProduct(v128.load(squares + at), a, a), b, b);
    v128.store(squares + at, addProduct(addProduct(square, c, c), d, d));
  }
}

/** The first Walsh kernels are constant on `across` × `down` blocks, and span the same space as those blocks. */
@unmanaged
export class WalshBlocks {
  width: i32;
  height: i32;
  across: i32;
  down: i32;
  /** It holds the template's projection on each block. */
  projections: usize;
  /** The length of the rest of the template. */
  residual: f32;
}

/**
 * Writes upper bounds (equation 3) for rows of positions, from the blocks' means, which all windows share.
 * `scratch` holds imageWidth + 8 floats for each row of the template, and for 12 more.
 */
export function walshBoundRows(
  begin: i32,
  end: i32,
  windows: Windows,
  grid: WalshBlocks,
  bounds: usize,
  stride: i32,
  scratch: usize,
): void {
  const width = windows.imageWidth;
  const count = windows.count;
  const residual = f32x4.splat(grid.residual);
  const pitch = width + 8;
  const columns = threadScratch(scratch);
  const blockColumns = columns + columnBytes(width);
  const means = offset(blockColumns, 2 * pitch);
  const energies = offset(means, pitch);
  const products = offset(energies, pitch);
  const squares = offset(products, pitch);
  // A ring of the rows of block means that the current row of windows needs.
  const blocks = offset(squares, pitch);
  const depth = (grid.down - 1) * grid.height + 1;
  let made = begin;
  const blockRoot = f32x4.splat(sqrt(<f32>(grid.width * grid.height)));
  const rounding = f32x4.splat(2e-7 * sqrt(<f32>(windows.width * windows.height)));
  for (let y = begin; y < end; y++) {
    moveColumns(columns, windows.image, width, y, windows.height, y == begin);
    measureWindows(columns, windows, means, energies);
    for (; made < y + depth; made++) {
      moveColumnSums(blockColumns, windows.image, width, made, grid.height, made == begin);
      blockMeans(blockColumns, width - grid.width + 1, grid.width, grid.height, offset(blocks, (made % depth) * pitch));
    }
    memory.fill(products, 0, <usize>pitch * 8);
    for (let j = 0; j < grid.down; j++) {
      const blockRow = offset(blocks, ((y + j * grid.height) % depth) * pitch);
      addBlocks(
        blockRow,
        grid.width,
        grid.across,
        offset(grid.projections, j * grid.across),
        means,
        count,
        products,
        squares,
      );
    }
    const row = offset(bounds, y * stride);
    for (let x = 0; x < count; x += 4) {
      const mean = fourAt(means, x);
      const product = fourAt(products, x);
      const explained = fourAt(squares, x);
      const energy = fourAt(energies, x);
      const perLength = f32x4.div(f32x4.splat(1), f32x4.sqrt(energy));
      const gain = f32x4.mul(perLength, blockRoot);
      // Single precision moves the projection by at most this share of the window's length.
      const slack = addProduct(f32x4.splat(2e-6), f32x4.mul(f32x4.abs(mean), rounding), perLength);
      const left = f32x4.sub(f32x4.splat(1), f32x4.mul(explained, f32x4.mul(gain, gain)));
      const rest = f32x4.sqrt(addProduct(f32x4.pmax(left, f32x4.splat(0)), slack, f32x4.splat(3)));
      setFour(row, x, finishBounds(addProduct(addProduct(slack, product, gain), rest, residual), energy));
    }
    for (let x = count; x < stride; x++) setFloat(row, x, -Infinity);
  }
}

/** Integral images of a tile's values and squares, with a row and a column of zeros first. */
export function integrateTile(plane: usize, width: i32, height: i32, sums: usize, squares: usize): void {
  for (let y = 0; y < height; y++) {
    let sum: f64 = 0;
    let square: f64 = 0;
    for (let x = 0, above = y * (width + 1) + 1; x < width; x++, above++) {
      const value = <f64>floatAt(plane, y * width + x);
      sum += value;
      square += value * value;
      setDouble(sums, above + width + 1, doubleAt(sums, above) + sum);
      setDouble(squares, above + width + 1, doubleAt(squares, above) + square);
    }
  }
}
