// Distances between the features of features.ts. `weights` holds sixteen 16-bit weights, one for each byte.
import { floatAt, intAt, offset, setFloat, setInt } from '../../imaging/kernels/lanes';

export const ORIENTATION = 7;
export const CELL = 8;

/** The features of an image, in rows of `stride` pixels. */
@unmanaged
export class FeatureMap {
  data: usize;
  width: i32;
  height: i32;
  stride: i32;
  strengths: usize;
}

/** The four lanes add up to the distance. */
function distanceTerms(first: v128, second: v128, lowWeights: v128, highWeights: v128): v128 {
  const gap = i8x16.sub(i8x16.max_u(first, second), i8x16.min_u(first, second));
  // Angles may also differ the other way round.
  const shortest = i8x16.min_u(gap, v128.or(i8x16.neg(gap), i32x4(-1, 0, -1, -1)));
  const low = i32x4.dot_i16x8_s(i16x8.extend_low_i8x16_u(shortest), lowWeights);
  return i32x4.add(low, i32x4.dot_i16x8_s(i16x8.extend_high_i8x16_u(shortest), highWeights));
}

/** Adds neighbouring lanes, of the first vector and then of the second. */
function addPairs(first: v128, second: v128): v128 {
  return i32x4.add(v128.shuffle<i32>(first, second, 0, 2, 4, 6), v128.shuffle<i32>(first, second, 1, 3, 5, 7));
}

/** The distances from some features to those of four pixels in a row. */
function fourDistances(wanted: v128, at: usize, low: v128, high: v128): v128 {
  return addPairs(
    addPairs(distanceTerms(v128.load(at), wanted, low, high), distanceTerms(v128.load(at, 16), wanted, low, high)),
    addPairs(distanceTerms(v128.load(at, 32), wanted, low, high), distanceTerms(v128.load(at, 48), wanted, low, high)),
  );
}

/** The least of four lanes. */
function leastLane(values: v128): i32 {
  const pairs = i32x4.min_s(values, v128.shuffle<i32>(values, values, 2, 3, 0, 1));
  return min(i32x4.extract_lane(pairs, 0), i32x4.extract_lane(pairs, 1));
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
      let distances = i32x4.splat(0);
      let rotation = 0;
      for (let row = -1; row <= 1; row++) {
        const first = own + <usize>((row * stride - 1) * 16);
        distances = i32x4.max_s(
          distances,
          fourDistances(v128.load(own), first, v128.load(weights), v128.load(weights, 16)),
        );
        for (let other = first; other < first + 48; other += 16)
          rotation = max(rotation, abs(<i32>(<i8>(load<u8>(own, ORIENTATION) - load<u8>(other, ORIENTATION)))));
      }
      // The fourth lane is no neighbour.
      const distance = -leastLane(i32x4.neg(i32x4.replace_lane(distances, 3, 0)));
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
  const rowBytes = <usize>map.stride * 16;
  const lowWeights = v128.load(weights);
  const highWeights = v128.load(weights, 16);
  for (let cell = begin * across; cell < end * across; cell++) {
    const left = (cell % across) * CELL;
    const top = (cell / across) * CELL;
    const columns = min(CELL, map.width - left);
    const rows = min(CELL, map.height - top);
    for (let query = 0; query < count; query++) {
      const wanted = v128.load(queries + <usize>query * 16);
      let best = i32x4.splat(i32.MAX_VALUE);
      for (let x = 0; x < columns; x += 4) {
        let pixels = i32x4.add(i32x4(0, 1, 2, 3), i32x4.splat(x));
        // A high bit keeps the padding beyond the last column from winning.
        pixels = v128.or(pixels, v128.and(i32x4.ge_s(pixels, i32x4.splat(columns)), i32x4.splat(1 << 30)));
        let at = map.data + <usize>(top * map.stride + left + x) * 16;
        for (let y = 0; y < rows; y++, at += rowBytes) {
          best = i32x4.min_s(best, v128.or(i32x4.shl(fourDistances(wanted, at, lowWeights, highWeights), 6), pixels));
          pixels = i32x4.add(pixels, i32x4.splat(CELL));
        }
      }
      setInt(nearest, query * cells + cell, leastLane(best));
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
