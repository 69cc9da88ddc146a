import { floatAt, fourAt, offset, setFloat, setFour } from './lanes';

/** A `ComplexPlane` of imaging/fourier.ts. */
@unmanaged
export class ComplexGrid {
  real: usize;
  imaginary: usize;
  width: i32;
  height: i32;
}

function swapRows(plane: usize, first: i32, second: i32, begin: i32, end: i32): void {
  for (let x = begin; x < end; x += 4) {
    const held = fourAt(plane, first + x);
    setFour(plane, first + x, fourAt(plane, second + x));
    setFour(plane, second + x, held);
  }
}

/**
 * Transforms the columns [begin, end) in place, four at a time, so that no butterfly needs a shuffle.
 * `twiddles` holds the cosine and sine of -2πk / height for each k below height / 2.
 */
export function fourierColumns(begin: i32, end: i32, grid: ComplexGrid, twiddles: usize): void {
  const real = grid.real;
  const imaginary = grid.imaginary;
  const width = grid.width;
  const height = grid.height;
  for (let row = 1, reversed = 0; row < height; row++) {
    let bit = height >> 1;
    for (; reversed & bit; bit >>= 1) reversed ^= bit;
    reversed |= bit;
    if (row >= reversed) continue;
    swapRows(real, row * width, reversed * width, begin, end);
    swapRows(imaginary, row * width, reversed * width, begin, end);
  }
  for (let span = 1; span < height; span <<= 1) {
    for (let row = 0; row < height; row++) {
      if (row & span) continue;
      const twiddle = offset(twiddles, (row & (span - 1)) * (height / span));
      const cosine = v128.load32_splat(twiddle);
      const sine = v128.load32_splat(twiddle, 4);
      for (let upper = row * width + begin; upper < row * width + end; upper += 4) {
        const lower = upper + span * width;
        const re = f32x4.sub(f32x4.mul(fourAt(real, lower), cosine), f32x4.mul(fourAt(imaginary, lower), sine));
        const im = f32x4.add(f32x4.mul(fourAt(real, lower), sine), f32x4.mul(fourAt(imaginary, lower), cosine));
        setFour(real, lower, f32x4.sub(fourAt(real, upper), re));
        setFour(imaginary, lower, f32x4.sub(fourAt(imaginary, upper), im));
        setFour(real, upper, f32x4.add(fourAt(real, upper), re));
        setFour(imaginary, upper, f32x4.add(fourAt(imaginary, upper), im));
      }
    }
  }
}

/** Rows [begin, end) of `source` become columns of `out`. */
export function transposeRows(begin: i32, end: i32, source: usize, width: i32, height: i32, out: usize): void {
  for (let x = 0; x < width; x++) {
    for (let y = begin; y < end; y++) setFloat(out, x * height + y, floatAt(source, y * width + x));
  }
}

/**
 * Replaces `second` by the normalised cross-power spectrum of the two, weighted by `across[x] * down[y]`.
 * With `halfway` it keeps the square root of the product's magnitude.
 */
export function crossPowerSpectrum(
  begin: i32,
  end: i32,
  first: ComplexGrid,
  second: ComplexGrid,
  across: usize,
  down: usize,
  halfway: bool,
): void {
  const real = second.real;
  const imaginary = second.imaginary;
  const width = second.width;
  for (let y = begin; y < end; y++) {
    for (let x = 0, i = y * width; x < width; x += 4, i += 4) {
      const a = fourAt(first.real, i);
      const b = fourAt(first.imaginary, i);
      const re = f32x4.add(f32x4.mul(fourAt(real, i), a), f32x4.mul(fourAt(imaginary, i), b));
      const im = f32x4.sub(f32x4.mul(fourAt(imaginary, i), a), f32x4.mul(fourAt(real, i), b));
      const length = f32x4.add(f32x4.sqrt(f32x4.add(f32x4.mul(re, re), f32x4.mul(im, im))), f32x4.splat(1e-6));
      const weight = f32x4.div(
        f32x4.mul(fourAt(across, x), f32x4.splat(floatAt(down, y))),
        halfway ? f32x4.sqrt(length) : length,
      );
      setFour(real, i, f32x4.mul(re, weight));
      setFour(imaginary, i, f32x4.mul(im, weight));
    }
  }
}
