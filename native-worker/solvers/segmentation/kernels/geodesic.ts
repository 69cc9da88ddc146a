// Steps are stored as four planes: from each pixel to its neighbour right, down, down right and down left.
import { Grid } from '../../graphcut/kernels/grid';
import { addFloat, addProduct, exponential, word } from '../../imaging/kernels/lanes';

/** Lowers each of a row's distances to that of a pixel in another row plus the step between them. */
function relaxRow(distances: usize, others: usize, steps: usize, count: i32): void {
  let at: usize = 0;
  for (; at + 16 <= word(count); at += 16) {
    const offered = f32x4.add(v128.load(others + at), v128.load(steps + at));
    v128.store(distances + at, f32x4.pmin(v128.load(distances + at), offered));
  }
  for (; at < word(count); at += 4) {
    const offered = load<f32>(others + at) + load<f32>(steps + at);
    if (offered < load<f32>(distances + at)) store<f32>(distances + at, offered);
  }
}

/** Offers each pixel of a row the path through the one before it, which is `across` bytes back. */
function relaxAlong(first: usize, steps: usize, across: i32, count: i32): void {
  let least = v128.load32_zero(first);
  for (let column = 1, at = across; column < count; column++, at += across) {
    least = f32x4.pmin(v128.load32_zero(first + at), f32x4.add(least, v128.load32_zero(steps + at)));
    v128.store32_lane(first + at, least, 0);
  }
}

/** One raster scan, forwards or backwards, that offers each pixel the paths of those already scanned. */
function scan(width: i32, height: i32, stride: i32, steps: usize, distances: usize, forwards: bool): void {
  const rowBytes = word(width);
  for (let index = 0; index < height; index++) {
    const at = <usize>(forwards ? index : height - 1 - index) * rowBytes;
    const row = distances + at;
    if (index > 0) {
      // A step is stored at its upper end.
      const other = forwards ? row - rowBytes : row + rowBytes;
      const between = steps + (forwards ? at - rowBytes : at);
      const own: usize = forwards ? 4 : 0;
      relaxRow(row, other, between + stride, width);
      relaxRow(row + own, other + 4 - own, between + 2 * stride, width - 1);
      relaxRow(row + 4 - own, other + own, between + 3 * stride + 4, width - 1);
    }
    if (forwards) relaxAlong(row, steps + at - 4, 4, width);
    else relaxAlong(row + rowBytes - 4, steps + at + rowBytes - 4, -4, width);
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
    for (let pass = 0; pass < 2 * sweeps; pass++)
      scan(width, height, strideBytes, steps, distances + <usize>(plane * strideBytes), pass % 2 == 0);
  }
}

/** The distances between four pixels' values and those that are `neighbour` bytes on. */
function distancesAt(values: usize, neighbour: i32, strideBytes: i32, dimensions: i32): v128 {
  let squares = f32x4.splat(0);
  for (let d = 0; d < dimensions; d++, values += strideBytes) {
    const gaps = f32x4.sub(v128.load(values), v128.load(values + neighbour));
    squares = addProduct(squares, gaps, gaps);
  }
  return f32x4.sqrt(squares);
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
    const out = steps + direction * strideBytes;
    for (let y = 0; y < height - Grid.stepY(direction); y++) {
      const last = word((y + 1) * width - max(0, stepX));
      let at = word(y * width + max(0, -stepX));
      for (; at + 16 <= last; at += 16) {
        const lengths = distancesAt(values + at, neighbour, strideBytes, dimensions);
        v128.store(out + at, addProduct(v128.load(out + at), f32x4.splat(gain), lengths));
      }
      for (; at < last; at += 4)
        addFloat(out + at, gain * f32x4.extract_lane(distancesAt(values + at, neighbour, strideBytes, dimensions), 0));
    }
  }
}

/** Writes `gain` × (`floor` + exp(-`beta` × contrast²)), rounded to whole numbers. */
export function contrastCapacities(count: i32, contrasts: usize, beta: f32, floor: f32, gain: f32, out: usize): void {
  for (let at: usize = 0; at < word(count); at += 16) {
    const contrast = v128.load(contrasts + at);
    const weight = exponential(f32x4.mul(f32x4.mul(contrast, contrast), f32x4.splat(-beta)));
    const capacity = addProduct(f32x4.splat(0.5), f32x4.splat(gain), f32x4.add(weight, f32x4.splat(floor)));
    v128.store(out + at, i32x4.trunc_sat_f32x4_s(capacity));
  }
}
