// Gaussian kernels summed pair by pair.
import { threadScratch } from '../../../parallel/kernels/thread';
import { addProduct, exponential, sumPair, accumulate, word } from '../../imaging/kernels/lanes';

@unmanaged
class ExactKernel {
  count: i32;
  features: usize;
  stride: i32;
  dimensions: i32;
  before: usize;
  after: usize;
}

/** Writes the kernel between each of `count` points and a centre, whose features are `centreStride` bytes apart. */
export function exactKernelRow(
  count: i32,
  features: usize,
  stride: i32,
  dimensions: i32,
  centre: usize,
  centreStride: i32,
  row: usize,
): void {
  for (let at: usize = 0; at < word(count); at += 16) {
    let squares = f32x4.splat(0);
    for (let feature: usize = 0; feature < <usize>dimensions; feature++) {
      const own = v128.load(features + feature * <usize>stride + at);
      const difference = f32x4.sub(own, v128.load32_splat(centre + feature * <usize>centreStride));
      squares = addProduct(squares, difference, difference);
    }
    v128.store(row + at, exponential(f32x4.mul(squares, f32x4.splat(-0.5))));
  }
}

/** Adds the kernel's product with each plane or, if `ordered`, with the sign of a point's lead over the others. */
export function exactFilter(
  begin: i32,
  end: i32,
  kernel: ExactKernel,
  source: usize,
  target: usize,
  channels: i32,
  ordered: bool,
  scratch: usize,
): void {
  const row = threadScratch(scratch);
  const count = kernel.count;
  const stride = kernel.stride;
  for (let point = begin; point < end; point++) {
    exactKernelRow(count, kernel.features, stride, kernel.dimensions, kernel.features + word(point), stride, row);
    for (let channel = 0; channel < channels; channel++) {
      const plane = <usize>channel * <usize>stride;
      const own = v128.load32_splat(source + plane + word(point));
      let sums = f64x2.splat(0);
      for (let other = 0; other < count; other += 4) {
        let values = v128.load(source + plane + word(other));
        if (ordered) values = f32x4.convert_i32x4_s(i32x4.sub(f32x4.lt(own, values), f32x4.gt(own, values)));
        const weights = f32x4.mul(v128.load(row + word(other)), v128.load(kernel.before + word(other)));
        sums = accumulate(sums, f32x4.mul(values, weights), other, count);
      }
      const out = target + plane + word(point);
      store<f32>(out, load<f32>(out) + load<f32>(kernel.after + word(point)) * <f32>sumPair(sums));
    }
  }
}
