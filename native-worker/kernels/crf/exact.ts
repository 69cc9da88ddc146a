// Gaussian kernels summed pair by pair.
import { threadScratch } from '../thread';
import { Lanes, word } from './lanes';

/** Writes `scale` times the kernel between one point and all `count`. */
export function exactKernelRow(
  point: i32,
  count: i32,
  features: usize,
  stride: i32,
  dimensions: i32,
  scale: usize,
  row: usize,
): void {
  const last = features + <usize>dimensions * <usize>stride;
  for (let at: usize = 0; at < word(count); at += 16) {
    let squares = f32x4.splat(0);
    for (let plane = features; plane < last; plane += <usize>stride) {
      const difference = f32x4.sub(v128.load(plane + at), v128.load32_splat(plane + word(point)));
      squares = Lanes.addProduct(squares, difference, difference);
    }
    v128.store(row + at, f32x4.mul(v128.load(scale + at), Lanes.exp(f32x4.mul(squares, f32x4.splat(-0.5)))));
  }
}

/** Adds the kernel's product with each plane or, if `ordered`, with the sign of a point's lead over the others. */
export function exactFilter(
  begin: i32,
  end: i32,
  count: i32,
  features: usize,
  stride: i32,
  dimensions: i32,
  before: usize,
  after: usize,
  source: usize,
  target: usize,
  channels: i32,
  ordered: bool,
  scratch: usize,
): void {
  const row = threadScratch(scratch);
  for (let point = begin; point < end; point++) {
    exactKernelRow(point, count, features, stride, dimensions, before, row);
    for (let channel = 0; channel < channels; channel++) {
      const plane = <usize>channel * <usize>stride;
      const own = v128.load32_splat(source + plane + word(point));
      let sums = f64x2.splat(0);
      for (let other = 0; other < count; other += 4) {
        let values = v128.load(source + plane + word(other));
        if (ordered) values = f32x4.convert_i32x4_s(i32x4.sub(f32x4.lt(own, values), f32x4.gt(own, values)));
        sums = Lanes.tally(sums, f32x4.mul(values, v128.load(row + word(other))), other, count);
      }
      const out = target + plane + word(point);
      store<f32>(out, load<f32>(out) + load<f32>(after + word(point)) * <f32>Lanes.tallied(sums));
    }
  }
}
