import { lanesBefore, sumLanes, word } from '../../imaging/kernels/lanes';

const MAX_SHIFTS = 20;
/** A shift below a tenth of the bandwidths ends the search. */
const SETTLED: f32 = 0.01;

function square(values: v128): v128 {
  return f32x4.mul(values, values);
}

/**
 * Moves each pixel of a range of rows, counted from `top`, to its mode in position and colour, under flat kernels of `radius` pixels and
 * of one colour unit, and writes the mode's colour. Both fields have three planes.
 */
export function meanShiftModes(
  begin: i32,
  end: i32,
  top: i32,
  width: i32,
  height: i32,
  radius: f32,
  stride: i32,
  colours: usize,
  modes: usize,
): void {
  const step = <usize>stride;
  const one = f32x4.splat(1);
  for (let pixel = (top + begin) * width; pixel < (top + end) * width; pixel++) {
    let x = <f32>(pixel % width);
    let y = <f32>(pixel / width);
    let first = load<f32>(colours + word(pixel));
    let second = load<f32>(colours + step + word(pixel));
    let third = load<f32>(colours + 2 * step + word(pixel));
    for (let shift = 0; shift < MAX_SHIFTS; shift++) {
      let counts = f32x4.splat(0);
      let across = counts;
      let down = counts;
      let firsts = counts;
      let seconds = counts;
      let thirds = counts;
      for (let row = max(0, <i32>ceil(y - radius)); row <= min(height - 1, <i32>(y + radius)); row++) {
        const rise = <f32>row - y;
        const half = sqrt(max<f32>(0, radius * radius - rise * rise));
        const stop = min(width, <i32>(x + half) + 1);
        for (let column = max(0, <i32>ceil(x - half)); column < stop; column += 4) {
          const at = colours + word(row * width + column);
          const toFirst = f32x4.sub(v128.load(at), f32x4.splat(first));
          const toSecond = f32x4.sub(v128.load(at + step), f32x4.splat(second));
          const toThird = f32x4.sub(v128.load(at + 2 * step), f32x4.splat(third));
          const distance = f32x4.add(f32x4.add(square(toFirst), square(toSecond)), square(toThird));
          const near = lanesBefore(stop, column, f32x4.le(distance, one));
          counts = f32x4.add(counts, v128.and(near, one));
          across = f32x4.add(across, v128.and(near, f32x4.add(f32x4.splat(<f32>column - x), f32x4(0, 1, 2, 3))));
          down = f32x4.add(down, v128.and(near, f32x4.splat(rise)));
          firsts = f32x4.add(firsts, v128.and(near, toFirst));
          seconds = f32x4.add(seconds, v128.and(near, toSecond));
          thirds = f32x4.add(thirds, v128.and(near, toThird));
        }
      }
      const share: f32 = 1 / max<f32>(1, sumLanes(counts));
      const spatialShift = f32x4.mul(f32x4(sumLanes(across), sumLanes(down), 0, 0), f32x4.splat(share));
      const colourShift = f32x4.mul(
        f32x4(sumLanes(firsts), sumLanes(seconds), sumLanes(thirds), 0),
        f32x4.splat(share),
      );
      x += f32x4.extract_lane(spatialShift, 0);
      y += f32x4.extract_lane(spatialShift, 1);
      first += f32x4.extract_lane(colourShift, 0);
      second += f32x4.extract_lane(colourShift, 1);
      third += f32x4.extract_lane(colourShift, 2);
      if (sumLanes(square(spatialShift)) / (radius * radius) + sumLanes(square(colourShift)) < SETTLED) break;
    }
    store<f32>(modes + word(pixel), first);
    store<f32>(modes + step + word(pixel), second);
    store<f32>(modes + 2 * step + word(pixel), third);
  }
}
