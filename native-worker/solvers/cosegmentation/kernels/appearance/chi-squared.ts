import { exponential, setFour, word } from '../../../imaging/kernels/lanes';

/** Writes exp(-χ²) between each point's histogram and that of a landmark. Both are points of fields. */
export function chiSquaredKernel(
  begin: i32,
  end: i32,
  strideBytes: i32,
  bins: i32,
  histograms: usize,
  landmark: usize,
  landmarkStride: i32,
  out: usize,
): void {
  for (let point = begin; point < end; point += 4) {
    let own = histograms + word(point);
    let other = landmark;
    let sum = f32x4.splat(0);
    for (let bin = 0; bin < bins; bin++, own += strideBytes, other += landmarkStride) {
      const first = v128.load(own);
      const second = v128.load32_splat(other);
      const gap = f32x4.sub(first, second);
      const total = f32x4.add(f32x4.add(first, second), f32x4.splat(1e-9));
      sum = f32x4.add(sum, f32x4.div(f32x4.mul(gap, gap), total));
    }
    setFour(out, point, exponential(f32x4.neg(sum)));
  }
}
