// Steps are stored as four planes: from each pixel to its neighbour right, down, down right and down left.
import { Grid } from '../../graphcut/kernels/grid';

function shorter(least: f32, distance: usize, step: usize): f32 {
  const offered = load<f32>(distance) + load<f32>(step);
  return offered < least ? offered : least;
}

/** One raster scan, forwards (`way` 1) or backwards (-1), that offers each pixel the paths of those already scanned. */
function scan(width: i32, height: i32, strideBytes: i32, steps: usize, distances: usize, way: i32): void {
  const across = way * 4;
  const down = way * width * 4;
  // A step is stored at the end that comes first in memory.
  const back = <i32>(way > 0);
  for (let row = 0; row < height; row++) {
    let at = way > 0 ? row * width * 4 : ((height - row) * width - 1) * 4;
    for (let column = 0; column < width; column++, at += across) {
      const here = distances + at;
      const step = steps + at;
      let least = load<f32>(here);
      if (column > 0) least = shorter(least, here - across, step - back * across);
      if (row > 0) {
        least = shorter(least, here - down, step + strideBytes - back * down);
        if (column > 0) least = shorter(least, here - down - across, step + 2 * strideBytes - back * (down + across));
        if (column < width - 1) {
          least = shorter(least, here - down + across, step + 3 * strideBytes - back * (down - across));
        }
      }
      store<f32>(here, least);
    }
  }
}

/** Lowers each of several planes of distances to the shortest path found in `sweeps` pairs of raster scans. */
export function spreadDistances(
  begin: i32,
  end: i32,
  width: i32,
  height: i32,
  strideBytes: i32,
  steps: usize,
  sweeps: i32,
  distances: usize,
): void {
  for (let plane = begin; plane < end; plane++) {
    for (let pass = 0; pass < 2 * sweeps; pass++) {
      scan(width, height, strideBytes, steps, distances + <usize>(plane * strideBytes), pass & 1 ? -1 : 1);
    }
  }
}

/** Adds to the steps in each direction `gain` times the distance between the values at their two ends. */
export function addStepLengths(
  begin: i32,
  end: i32,
  width: i32,
  height: i32,
  strideBytes: i32,
  dimensions: i32,
  values: usize,
  gain: f32,
  steps: usize,
): void {
  for (let direction = begin; direction < end; direction++) {
    const stepX = Grid.stepX(direction);
    const neighbour = (Grid.stepY(direction) * width + stepX) * 4;
    for (let y = 0; y < height - Grid.stepY(direction); y++) {
      for (let x = max(0, -stepX); x < width - max(0, stepX); x++) {
        const at = (y * width + x) * 4;
        let square: f32 = 0;
        for (let d = 0, value = values + at; d < dimensions; d++, value += strideBytes) {
          const gap = load<f32>(value) - load<f32>(value + neighbour);
          square += gap * gap;
        }
        const step = steps + direction * strideBytes + at;
        store<f32>(step, load<f32>(step) + gain * sqrt(square));
      }
    }
  }
}
