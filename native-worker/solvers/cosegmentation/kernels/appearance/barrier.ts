// The minimum barrier distance to a picture's border: over all paths, the least gap between the highest and the lowest
// value on the way. Raster scans approximate it.
import { floatAt, setFloat } from '../../../imaging/kernels/lanes';

/** Lets a pixel continue its neighbour's best path, if that is better than its own. */
function relax(pixel: i32, neighbour: i32, values: usize, highs: usize, lows: usize, distances: usize): void {
  const value = floatAt(values, pixel);
  const high = max(floatAt(highs, neighbour), value);
  const low = min(floatAt(lows, neighbour), value);
  if (high - low >= floatAt(distances, pixel)) return;
  setFloat(distances, pixel, high - low);
  setFloat(highs, pixel, high);
  setFloat(lows, pixel, low);
}

/** For each of several planes. `highs` and `lows` start as copies of `values`, and `distances` as zeros. */
export function barrierDistances(
  begin: i32,
  end: i32,
  width: i32,
  height: i32,
  strideBytes: i32,
  scans: i32,
  values: usize,
  highs: usize,
  lows: usize,
  distances: usize,
): void {
  for (let plane = begin; plane < end; plane++) {
    const at = <usize>(plane * strideBytes);
    for (let y = 1; y < height - 1; y++)
      for (let x = 1; x < width - 1; x++) setFloat(distances + at, y * width + x, f32.MAX_VALUE);
    for (let scan = 0; scan < scans; scan++) {
      const way = scan & 1 ? -1 : 1;
      for (let row = 1; row < height - 1; row++) {
        let pixel = way > 0 ? row * width + 1 : (height - row) * width - 2;
        for (let column = 1; column < width - 1; column++, pixel += way) {
          relax(pixel, pixel - way, values + at, highs + at, lows + at, distances + at);
          relax(pixel, pixel - way * width, values + at, highs + at, lows + at, distances + at);
        }
      }
    }
  }
}
