// Distances between the features of features.ts. `weights` holds sixteen 16-bit weights, one for each byte.
import { floatAt, intAt, offset, setFloat, setInt } from '../../imaging/kernels/lanes';

const ORIENTATION = 7;
const CELL = 8;

/** The features of an image, in rows of `stride` pixels. */
@unmanaged
export class FeatureMap {
  data: usize;
  width: i32;
  height: i32;
  stride: i32;
  strengths: usize;
}

function distanceBetween(first: v128, second: v128, lowWeights: v128, highWeights: v128): i32 {
  const gap = i8x16.sub(i8x16.max_u(first, second), i8x16.min_u(first, second));
  // Angles may also differ the other way round.
  const shortest = i8x16.min_u(gap, v128.or(i8x16.neg(gap), i32x4(-1, 0, -1, -1)));
  const low = i32x4.dot_i16x8_s(i16x8.extend_low_i8x16_u(shortest), lowWeights);
  const sums = i32x4.add(low, i32x4.dot_i16x8_s(i16x8.extend_high_i8x16_u(shortest), highWeights));
  const pairs = i32x4.add(sums, v128.shuffle<i32>(sums, sums, 2, 3, 0, 1));
  return i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1);
}

/**
 * Measures how unstable each pixel is: the greatest of its distance and change of orientation to its eight neighbours, each
 * as a share of its limit, and of `leastStrength` over its strength. The outermost pixels are left alone.
 */
export function measureInstability(
  map: FeatureMap,
  weights: usize,
  distanceLimit: f32,
  angleLimit: f32,
  leastStrength: f32,
  out: usize,
): void {
  const stride = map.stride;
  for (let y = 1; y < map.height - 1; y++) {
    for (let x = 1; x < map.width - 1; x++) {
      const own = map.data + <usize>(y * stride + x) * 16;
      let distance = 0;
      let rotation = 0;
      for (let neighbour = 0; neighbour < 9; neighbour++) {
        const other = own + <usize>(((neighbour / 3 - 1) * stride + (neighbour % 3) - 1) * 16);
        const gap = distanceBetween(v128.load(own), v128.load(other), v128.load(weights), v128.load(weights, 16));
        distance = max(distance, gap);
        rotation = max(rotation, abs(<i32>(<i8>(load<u8>(own, ORIENTATION) - load<u8>(other, ORIENTATION)))));
      }
      const weakness = leastStrength / max<f32>(floatAt(map.strengths, y * stride + x), 1e-6);
      setFloat(out, y * stride + x, max(max(<f32>distance / distanceLimit, <f32>rotation / angleLimit), weakness));
    }
  }
}

/**
 * For rows of 8 × 8 cells, finds the pixel of each cell nearest to each query, as 64 times the distance plus the pixel's
 * number in the cell. `nearest` holds all cells for one query, then for the next.
 */
export function nearestInCells(
  begin: i32,
  end: i32,
  map: FeatureMap,
  queries: usize,
  count: i32,
  weights: usize,
  nearest: usize,
): void {
  const across = (map.width + CELL - 1) / CELL;
  const cells = across * ((map.height + CELL - 1) / CELL);
  const lowWeights = v128.load(weights);
  const highWeights = v128.load(weights, 16);
  for (let cell = begin * across; cell < end * across; cell++) {
    const left = (cell % across) * CELL;
    const top = (cell / across) * CELL;
    const columns = min(CELL, map.width - left);
    const rows = min(CELL, map.height - top);
    for (let query = 0; query < count; query++) {
      const wanted = v128.load(queries + <usize>query * 16);
      let best = i32.MAX_VALUE;
      for (let y = 0; y < rows; y++) {
        let at = map.data + <usize>((top + y) * map.stride + left) * 16;
        for (let pixel = y * CELL; pixel < y * CELL + columns; pixel++, at += 16)
          best = min(best, (distanceBetween(v128.load(at), wanted, lowWeights, highWeights) << 6) | pixel);
      }
      setInt(nearest, query * cells + cell, best);
    }
  }
}

/** For a range of queries, lists the `kept` cells with the smallest entries in `nearest`, in order. */
export function smallestCells(begin: i32, end: i32, nearest: usize, cells: i32, kept: i32, out: usize): void {
  for (let query = begin; query < end; query++) {
    const entries = offset(nearest, query * cells);
    const list = offset(out, query * kept);
    for (let cell = 0; cell < cells; cell++) {
      const entry = intAt(entries, cell);
      let place = min(cell, kept);
      for (; place > 0 && intAt(entries, intAt(list, place - 1)) > entry; place--)
        if (place < kept) setInt(list, place, intAt(list, place - 1));
      if (place < kept) setInt(list, place, cell);
    }
  }
}
