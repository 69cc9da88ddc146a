import { fourAt, intAt, offset, setFloat, setFour } from '../../imaging/kernels/lanes';
import { threadScratch } from '../../../parallel/kernels/thread';
import { PIXEL, PaddedView } from './view';

/** The median is found to this much disparity. */
const PRECISION = PIXEL / 256;

function totalOf(lanes: v128): i32 {
  const pairs = i32x4.add(lanes, v128.shuffle<i32>(lanes, lanes, 2, 3, 0, 1));
  return i32x4.extract_lane(pairs, 0) + i32x4.extract_lane(pairs, 1);
}

function weightUpTo(limit: i32, values: usize, weights: usize, count: i32): i32 {
  let sum = i32x4.splat(0);
  for (let at = 0; at < count; at += 4)
    sum = i32x4.add(sum, v128.and(fourAt(weights, at), i32x4.le_s(fourAt(values, at), i32x4.splat(limit))));
  return totalOf(sum);
}

/**
 * For each marked pixel of some rows from `top`, the median of what the planes within `reach` predict for it, weighted by their
 * likeness in colour. `sources` gives, in the view's padded layout, whose plane each pixel stands for. The scratch
 * holds 8 bytes for each pixel of a window that is 4 wider.
 */
export function medianOfPlanes(
  begin: i32,
  end: i32,
  top: i32,
  view: PaddedView,
  marked: usize,
  sources: usize,
  reach: i32,
  disparities: usize,
  scratch: usize,
): void {
  const values = threadScratch(scratch);
  const weights = offset(values, (2 * reach + 5) * (2 * reach + 1));
  for (let y = top + begin; y < top + end; y++) {
    for (let x = 0; x < view.width; x++) {
      if (!load<u8>(marked + <usize>(y * view.width + x))) continue;
      const right = min(x + reach + 1, view.width);
      let count = 0;
      for (let row = max(y - reach, 0); row < min(y + reach + 1, view.height); row++) {
        for (let column = max(x - reach, 0); column < right; column += 4) {
          const first = view.index(column, row);
          const bytes = view.bilateralWeights(view.index(x, y), first, min(right - column, 4));
          if (!v128.any_true(bytes)) continue;
          setFour(weights, count, i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(bytes)));
          for (let lane = 0; lane < 4; lane++)
            store<i32>(offset(values, count++), view.extrapolate(intAt(sources, first + lane), x, y));
        }
      }
      const total = weightUpTo(i32.MAX_VALUE, values, weights, count);
      let low = view.least;
      let high = view.most;
      while (high - low > PRECISION) {
        const middle = low + (high - low) / 2;
        if (2 * weightUpTo(middle, values, weights, count) < total) low = middle;
        else high = middle;
      }
      setFloat(disparities, y * view.width + x, <f32>high / <f32>PIXEL);
    }
  }
}
