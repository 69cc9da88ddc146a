import { threadScratch } from '../../../../parallel/kernels/thread';
import { Floats } from './floats';

/** Each vector of `out` becomes the sum of those of `line` within `radius`, times `gain`. Beyond the ends are zeros. */
function slide(line: Floats, length: i32, radius: i32, gain: v128, out: usize, stepBytes: usize): void {
  let sum = f32x4.splat(0);
  for (let i = 0; i < min(radius, length); i++) sum = f32x4.add(sum, line.vector(i));
  for (let i = 0; i < length; i++, out += stepBytes) {
    if (i + radius < length) sum = f32x4.add(sum, line.vector(i + radius));
    v128.store(out, f32x4.mul(sum, gain));
    if (i >= radius) sum = f32x4.sub(sum, line.vector(i - radius));
  }
}

/**
 * Filters, in place and twice with a box, along the middle axis of an array of [any][length][across] vectors. The
 * range counts the lines along that axis. `scratch` holds 2 `length` vectors.
 */
export function boxFilterLines(
  begin: i32,
  end: i32,
  data: usize,
  length: i32,
  across: i32,
  radius: i32,
  scratch: usize,
): void {
  const line = Floats.at(threadScratch(scratch));
  const once = threadScratch(scratch) + <usize>length * 16;
  const stepBytes = <usize>across * 16;
  const gain = f32x4.splat(0.5 / (<f32>radius + 0.5));
  for (let index = begin; index < end; index++) {
    const start = data + <usize>((index / across) * length * across + (index % across)) * 16;
    for (let i = 0; i < length; i++) line.setVector(i, v128.load(start + <usize>i * stepBytes));
    slide(line, length, radius, gain, once, 16);
    slide(Floats.at(once), length, radius, gain, start, stepBytes);
  }
}
