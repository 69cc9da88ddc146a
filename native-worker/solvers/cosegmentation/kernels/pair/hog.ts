// Histograms of oriented gradients. A cell has 16 signed bins; a block has those and 8 unsigned ones.
import { addProduct, sumLanes } from '../../../imaging/kernels/lanes';
import { loadFour } from '../../../resampling/kernels/pixels';
import { Floats, mix, roundLanes } from './floats';

/** The direction in sixteenths of a turn, clockwise on screen from the x axis: from -8 to 8, to within 0.004. */
function direction(x: f32, y: f32): f32 {
  const ratio = min(abs(x), abs(y)) / max(abs(x), abs(y));
  const octant = ratio * (2 + (1 - ratio) * (0.6231 + 0.1688 * ratio));
  const quadrant = select<f32>(4 - octant, octant, abs(y) > abs(x));
  return copysign<f32>(select<f32>(8 - quadrant, quadrant, x < 0), y);
}

/**
 * Adds the gradient of each pixel's strongest channel, turned by `turn` bins, to the two nearest bins of its cell.
 * The range counts rows of cells, which are `cell` pixels square.
 */
export function binGradients(
  begin: i32,
  end: i32,
  picture: usize,
  width: i32,
  height: i32,
  cell: i32,
  turn: f32,
  cells: usize,
): void {
  const bins = Floats.at(cells);
  const columns = width / cell;
  const share = <f32>1 / <f32>(cell * cell);
  for (let y = begin * cell; y < end * cell; y++) {
    const row = picture + <usize>(y * width) * 3;
    const above = y > 0 ? row - <usize>width * 3 : row;
    const below = y < height - 1 ? row + <usize>width * 3 : row;
    for (let column = 0, x = 0; column < columns; column++) {
      const first = ((y / cell) * columns + column) * 16;
      for (const stop = x + cell; x < stop; x++) {
        const across = f32x4.sub(loadFour<u8>(row + min(x + 1, width - 1) * 3), loadFour<u8>(row + max(x - 1, 0) * 3));
        const down = f32x4.sub(loadFour<u8>(below + x * 3), loadFour<u8>(above + x * 3));
        const squares = addProduct(f32x4.mul(across, across), down, down);
        const red = f32x4.extract_lane(squares, 0);
        const green = f32x4.extract_lane(squares, 1);
        const blue = f32x4.extract_lane(squares, 2);
        const channel = select<i32>(2, <i32>(green > red), (blue > red) & (blue > green));
        const pick = i32x4.splat(0x03020100 + 0x04040404 * channel);
        const length = sqrt(f32x4.extract_lane(i8x16.swizzle(squares, pick), 0)) * share;
        if (length == 0) continue;
        const gradientX = f32x4.extract_lane(i8x16.swizzle(across, pick), 0);
        const place = direction(gradientX, f32x4.extract_lane(i8x16.swizzle(down, pick), 0)) + turn + 16;
        const lower = <i32>place;
        const upperPart = length * (place - <f32>lower);
        bins[first + (lower & 15)] += length - upperPart;
        bins[first + ((lower + 1) & 15)] += upperPart;
      }
    }
  }
}

/** Makes pooled cells into blocks: adds the unsigned bins, divides by the length softened by `noise`, and clips. */
export function normaliseBlocks(begin: i32, end: i32, cells: usize, noise: f32, clip: f32, blocks: usize): void {
  const bins = Floats.at(cells);
  const out = Floats.at(blocks);
  for (let cell = begin; cell < end; cell++) {
    for (let part = 0; part < 4; part++) out.setVector(6 * cell + part, bins.vector(4 * cell + part));
    for (let part = 0; part < 2; part++) {
      out.setVector(6 * cell + 4 + part, f32x4.add(bins.vector(4 * cell + part), bins.vector(4 * cell + part + 2)));
    }
    let squares = f32x4.splat(0);
    for (let at = 6 * cell; at < 6 * cell + 6; at++) squares = addProduct(squares, out.vector(at), out.vector(at));
    const gain = f32x4.splat(1 / sqrt(sumLanes(squares) + noise * noise));
    for (let at = 6 * cell; at < 6 * cell + 6; at++) {
      out.setVector(at, f32x4.pmin(f32x4.mul(out.vector(at), gain), f32x4.splat(clip)));
    }
  }
}

/**
 * Writes `gain` times each block less the mean there, as signed bytes. `means` has a block for each square of
 * `meansCell` cells, and is interpolated. The range counts rows.
 */
export function quantiseBlocks(
  begin: i32,
  end: i32,
  blocks: usize,
  width: i32,
  means: usize,
  meansWidth: i32,
  meansHeight: i32,
  meansCell: i32,
  gain: f32,
  out: usize,
): void {
  const own = Floats.at(blocks);
  const coarse = Floats.at(means);
  for (let y = begin; y < end; y++) {
    const down = min<f32>(max<f32>((<f32>y + 0.5) / <f32>meansCell - 0.5, 0), <f32>(meansHeight - 1));
    const upper = <i32>down * meansWidth;
    const lower = <i32>ceil(down) * meansWidth;
    const lowerShare = f32x4.splat(down - floor(down));
    for (let x = 0; x < width; x++) {
      const across = min<f32>(max<f32>((<f32>x + 0.5) / <f32>meansCell - 0.5, 0), <f32>(meansWidth - 1));
      const left = <i32>across;
      const right = <i32>ceil(across);
      const rightShare = f32x4.splat(across - floor(across));
      for (let part = 0, at = 6 * (y * width + x); part < 6; part++, at++) {
        const top = mix(
          coarse.vector(6 * (upper + left) + part),
          coarse.vector(6 * (upper + right) + part),
          rightShare,
        );
        const bottom = mix(
          coarse.vector(6 * (lower + left) + part),
          coarse.vector(6 * (lower + right) + part),
          rightShare,
        );
        const whole = roundLanes(f32x4.mul(f32x4.sub(own.vector(at), mix(top, bottom, lowerShare)), f32x4.splat(gain)));
        const words = i16x8.narrow_i32x4_s(whole, whole);
        v128.store32_lane(out + <usize>at * 4, i8x16.narrow_i16x8_s(words, words), 0);
      }
    }
  }
}
