// A separable Gaussian over the pixel grid. Nothing lies outside the image, which keeps the matrix symmetric.
import { threadScratch } from '../../../parallel/kernels/thread';
import { addProduct, word } from '../../imaging/kernels/lanes';

/** Eight outputs of a symmetric convolution whose samples are `step` bytes apart. */
function convolveEight(centre: usize, step: usize, taps: usize, radius: i32, out: usize): void {
  let first = v128.load(centre);
  let second = v128.load(centre, 16);
  for (let tap = 1, ahead = centre + step, behind = centre - step; tap <= radius; tap++) {
    const weight = v128.load32_splat(taps + word(tap));
    first = addProduct(first, weight, f32x4.add(v128.load(ahead), v128.load(behind)));
    second = addProduct(second, weight, f32x4.add(v128.load(ahead, 16), v128.load(behind, 16)));
    ahead += step;
    behind -= step;
  }
  v128.store(out, first);
  v128.store(out, second, 16);
}

/** Blurs `scale` times `source` along its rows, into rows `pitch` floats apart, a multiple of eight. */
export function gridGaussianAcross(
  begin: i32,
  end: i32,
  width: i32,
  pitch: i32,
  taps: usize,
  radius: i32,
  scratch: usize,
  scale: usize,
  source: usize,
  rows: usize,
): void {
  const line = threadScratch(scratch) + word(radius);
  for (let y = begin; y < end; y++) {
    const row = word(y * width);
    for (let at: usize = 0; at < word(width); at += 16)
      v128.store(line + at, f32x4.mul(v128.load(source + row + at), v128.load(scale + row + at)));
    v128.store(line + word(width), f32x4.splat(0));
    for (let x = 0; x < width; x += 8) convolveEight(line + word(x), 4, taps, radius, rows + word(y * pitch + x));
  }
}

/** Blurs down the columns and adds `scale` times the result. `rows` has `radius` empty rows above and below. */
export function gridGaussianDown(
  begin: i32,
  end: i32,
  width: i32,
  pitch: i32,
  taps: usize,
  radius: i32,
  scratch: usize,
  scale: usize,
  rows: usize,
  target: usize,
): void {
  const line = threadScratch(scratch) + word(radius);
  for (let y = begin; y < end; y++) {
    for (let x = 0; x < width; x += 8)
      convolveEight(rows + word(y * pitch + x), word(pitch), taps, radius, line + word(x));
    const out = target + word(y * width);
    const scales = scale + word(y * width);
    let at: usize = 0;
    for (; at + 16 <= word(width); at += 16)
      v128.store(out + at, addProduct(v128.load(out + at), v128.load(scales + at), v128.load(line + at)));
    for (; at < word(width); at += 4)
      store<f32>(out + at, load<f32>(out + at) + load<f32>(scales + at) * load<f32>(line + at));
    memory.fill(line + word(width), 0, word(pitch - width));
  }
}
