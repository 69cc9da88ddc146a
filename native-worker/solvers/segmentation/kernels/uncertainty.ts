import { floatAt } from '../../imaging/kernels/lanes';

@unmanaged
class Beliefs {
  width: i32;
  labels: usize;
  marginals: usize;
  stride: i32;
  /** Each label's probability by the cut's costs, on a grid whose pixels are 2^`shift` times as large. */
  support: usize;
  supportStride: i32;
  supportWidth: i32;
  shift: i32;
  /** The first pixel's place on that grid, in the finer pixels. */
  left: i32;
  top: i32;
}

/** Writes 0 where both probabilities of a pixel's label are 1, rising to 255 where either is a half or less. */
export function uncertaintyRows(begin: i32, end: i32, beliefs: Beliefs, out: usize): void {
  const width = beliefs.width;
  for (let y = begin; y < end; y++) {
    const coarseRow = ((beliefs.top + y) >> beliefs.shift) * beliefs.supportWidth;
    for (let x = 0, pixel = y * width; x < width; x++, pixel++) {
      const label = <usize>load<u8>(beliefs.labels + pixel);
      const marginal = floatAt(beliefs.marginals + label * <usize>beliefs.stride, pixel);
      const coarse = coarseRow + ((beliefs.left + x) >> beliefs.shift);
      const support = floatAt(beliefs.support + label * <usize>beliefs.supportStride, coarse);
      const least = f32x4.pmin(f32x4.splat(marginal), f32x4.splat(support));
      store<u8>(out + pixel, min(max(<i32>(510.5 - 510 * f32x4.extract_lane(least, 0)), 0), 255));
    }
  }
}
