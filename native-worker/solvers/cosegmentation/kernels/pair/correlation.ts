// Comparisons of grids whose cells are runs of 16-bit integers.
import { intAt, setFloat, setInt } from '../../../imaging/kernels/lanes';
import { Floats, sumIntegers } from './floats';

const BLOCK_BYTES = 48;

@unmanaged
class DescriptorGrid {
  data: usize;
  width: i32;
  height: i32;

  @inline block(x: i32, y: i32): usize {
    return this.data + <usize>((y * this.width + x) * BLOCK_BYTES);
  }
}

function addBlockProducts(sum: v128, first: usize, second: usize, blocks: i32): v128 {
  for (
    const end = first + <usize>(max(blocks, 0) * BLOCK_BYTES);
    first < end;
    first += BLOCK_BYTES, second += BLOCK_BYTES
  ) {
    const signed = i32x4.add(
      i32x4.dot_i16x8_s(v128.load(first), v128.load(second)),
      i32x4.dot_i16x8_s(v128.load(first, 16), v128.load(second, 16)),
    );
    sum = i32x4.add(sum, i32x4.add(signed, i32x4.dot_i16x8_s(v128.load(first, 32), v128.load(second, 32))));
  }
  return sum;
}

/**
 * For each shift in a box `across` wide from (`left`, `top`), the product of every second row of the first grid of
 * blocks with the cells of the second that it lands on. The range counts the box's rows.
 */
export function correlateCells(
  begin: i32,
  end: i32,
  first: DescriptorGrid,
  second: DescriptorGrid,
  left: i32,
  top: i32,
  across: i32,
  out: usize,
): void {
  for (let shift = begin * across; shift < end * across; shift++) {
    const shiftX = left + (shift % across);
    const shiftY = top + shift / across;
    const x = max(0, -shiftX);
    const blocks = min(first.width, second.width - shiftX) - x;
    let sum = i32x4.splat(0);
    for (let y = (max(0, -shiftY) + 1) & ~1; y < min(first.height, second.height - shiftY); y += 2) {
      sum = addBlockProducts(sum, first.block(x, y), second.block(x + shiftX, y + shiftY), blocks);
    }
    setFloat(out, shift, <f32>sumIntegers(sum));
  }
}

/**
 * For each 2 × 2 cells of the first grid, their product with the second at each shift within `reach` of
 * (`shiftX`, `shiftY`), row by row, in `stride` floats. The range counts rows of such squares.
 */
export function correlateNearby(
  begin: i32,
  end: i32,
  first: DescriptorGrid,
  second: DescriptorGrid,
  shiftX: i32,
  shiftY: i32,
  reach: i32,
  stride: i32,
  out: usize,
): void {
  const columns = first.width >> 1;
  for (let square = begin * columns; square < end * columns; square++) {
    const x = 2 * (square % columns);
    const y = 2 * (square / columns);
    let at = square * stride;
    for (let toY = y + shiftY - reach; toY <= y + shiftY + reach; toY++) {
      for (let toX = x + shiftX - reach; toX <= x + shiftX + reach; toX++, at++) {
        let sum = i32x4.splat(0);
        if (toX >= 0 && toY >= 0 && toX < second.width - 1 && toY < second.height - 1) {
          sum = addBlockProducts(sum, first.block(x, y), second.block(toX, toY), 2);
          sum = addBlockProducts(sum, first.block(x, y + 1), second.block(toX, toY + 1), 2);
        }
        setFloat(out, at, <f32>sumIntegers(sum));
      }
    }
  }
}

/**
 * Gives each part the shift, of those that `correlateNearby` lists, whose discounted product is the highest. Writes that
 * shift times its weight, which is the product squared, and then the weight. Returns the sum of the products.
 */
export function bestPartMoves(
  parts: i32,
  products: Floats,
  stride: i32,
  discounts: Floats,
  reach: i32,
  moves: Floats,
): f64 {
  const side = 2 * reach + 1;
  let total: f64 = 0;
  for (let part = 0; part < parts; part++) {
    let best = 0;
    let most: f64 = 0;
    for (let shift = 0; shift < side * side; shift++) {
      const product = <f64>discounts[shift] * products[part * stride + shift];
      if (product <= most) continue;
      best = shift;
      most = product;
    }
    total += most;
    const weight = most * most;
    moves.setVector(
      part,
      f32x4(<f32>(weight * ((best % side) - reach)), <f32>(weight * (best / side - reach)), <f32>weight, 0),
    );
  }
  return total;
}

/**
 * Compares each patch of `length` values with those of another grid within `reach` of the column and row given for it
 * in `centres`. Writes the nearest one's index, and the ratio of the least distance to the greatest.
 */
export function rankPatches(
  begin: i32,
  end: i32,
  patches: usize,
  length: i32,
  others: DescriptorGrid,
  centres: usize,
  reach: i32,
  nearest: usize,
  ratios: usize,
): void {
  const bytes = <usize>length * 2;
  const columns = others.width;
  for (let patch = begin; patch < end; patch++) {
    const own = patches + <usize>patch * bytes;
    const centreX = intAt(centres, 2 * patch);
    const centreY = intAt(centres, 2 * patch + 1);
    let winner = 0;
    let least = i32.MAX_VALUE;
    let greatest = 0;
    for (let row = max(centreY - reach, 0); row <= min(centreY + reach, others.height - 1); row++) {
      for (let column = max(centreX - reach, 0); column <= min(centreX + reach, columns - 1); column++) {
        const other = others.data + <usize>(row * columns + column) * bytes;
        let sum = i32x4.splat(0);
        for (let at: usize = 0; at < bytes; at += 32) {
          const low = i16x8.sub(v128.load(own + at), v128.load(other + at));
          const high = i16x8.sub(v128.load(own + at, 16), v128.load(other + at, 16));
          sum = i32x4.add(sum, i32x4.add(i32x4.dot_i16x8_s(low, low), i32x4.dot_i16x8_s(high, high)));
        }
        const distance = sumIntegers(sum);
        if (distance < least) winner = row * columns + column;
        least = min(least, distance);
        greatest = max(greatest, distance);
      }
    }
    setInt(nearest, patch, winner);
    setFloat(ratios, patch, greatest ? sqrt(<f32>least / <f32>greatest) : 1);
  }
}
