// Correlation of square tiles by Fourier transforms that stay in the cache.
// A tile is a row of strips, each four columns wide. A row of a strip is four real parts, then four imaginary ones.
// Spectra are left transposed and in digit-reversed order: they are only multiplied and transformed back.
// `twiddles` holds the cosine and sine of -2πk / side for each k below side.
import { addProduct, clamp, floatAt, offset, storeTransposed, sumLanes } from '../../imaging/kernels/lanes';
import { FloatPlane } from '../../imaging/kernels/plane';

export const IMAGINARY: usize = 16;
const ROW: usize = 32;

/** The padding keeps strips from sharing cache sets. */
function stripBytes(side: i32): usize {
  return <usize>side * ROW + 64;
}

export function tileBytes(side: i32): usize {
  return stripBytes(side) * <usize>(side >> 2);
}

/** The address of the four real parts from column x, a multiple of four. */
export function tileEntry(tile: usize, side: i32, x: i32, y: i32): usize {
  return tile + stripBytes(side) * <usize>(x >> 2) + <usize>y * ROW;
}

function storeComplex(at: usize, re: v128, im: v128): void {
  v128.store(at, re);
  v128.store(at, im, IMAGINARY);
}

function storeTwiddled(at: usize, re: v128, im: v128, twiddle: usize): void {
  const cosine = v128.load32_splat(twiddle);
  const sine = v128.load32_splat(twiddle, 4);
  v128.store(at, f32x4.sub(f32x4.mul(re, cosine), f32x4.mul(im, sine)));
  v128.store(at, f32x4.add(f32x4.mul(re, sine), f32x4.mul(im, cosine)), IMAGINARY);
}

function realUntwiddled(at: usize, twiddle: usize): v128 {
  const along = f32x4.mul(v128.load(at), v128.load32_splat(twiddle));
  return f32x4.add(along, f32x4.mul(v128.load(at, IMAGINARY), v128.load32_splat(twiddle, 4)));
}

function imaginaryUntwiddled(at: usize, twiddle: usize): v128 {
  const along = f32x4.mul(v128.load(at, IMAGINARY), v128.load32_splat(twiddle));
  return f32x4.sub(along, f32x4.mul(v128.load(at), v128.load32_splat(twiddle, 4)));
}

/** The radix-2 pass that a side which is no power of four needs. It is its own inverse. */
function pairRows(strip: usize, side: i32): void {
  for (let at = strip; at < strip + <usize>side * ROW; at += 2 * ROW) {
    const re = v128.load(at, ROW);
    const im = v128.load(at, ROW + IMAGINARY);
    storeComplex(at + ROW, f32x4.sub(v128.load(at), re), f32x4.sub(v128.load(at, IMAGINARY), im));
    storeComplex(at, f32x4.add(v128.load(at), re), f32x4.add(v128.load(at, IMAGINARY), im));
  }
}

/** Transforms the columns of a strip in radix 4, by decimation in frequency. */
function forwardStrip(strip: usize, side: i32, twiddles: usize): void {
  const end = strip + <usize>side * ROW;
  for (let span = side; span >= 4; span >>= 2) {
    const quarter = <usize>(span >> 2) * ROW;
    const twiddleStep = <usize>(side / span) * 8;
    for (let group = strip; group < end; group += 4 * quarter) {
      for (let a = group, twiddle: usize = 0; a < group + quarter; a += ROW, twiddle += twiddleStep) {
        const b = a + quarter;
        const c = b + quarter;
        const d = c + quarter;
        const evenRe = f32x4.add(v128.load(a), v128.load(c));
        const evenGapRe = f32x4.sub(v128.load(a), v128.load(c));
        const evenIm = f32x4.add(v128.load(a, IMAGINARY), v128.load(c, IMAGINARY));
        const evenGapIm = f32x4.sub(v128.load(a, IMAGINARY), v128.load(c, IMAGINARY));
        const oddRe = f32x4.add(v128.load(b), v128.load(d));
        const oddGapRe = f32x4.sub(v128.load(b), v128.load(d));
        const oddIm = f32x4.add(v128.load(b, IMAGINARY), v128.load(d, IMAGINARY));
        const oddGapIm = f32x4.sub(v128.load(b, IMAGINARY), v128.load(d, IMAGINARY));
        storeComplex(a, f32x4.add(evenRe, oddRe), f32x4.add(evenIm, oddIm));
        storeTwiddled(c, f32x4.sub(evenRe, oddRe), f32x4.sub(evenIm, oddIm), twiddles + 2 * twiddle);
        storeTwiddled(b, f32x4.add(evenGapRe, oddGapIm), f32x4.sub(evenGapIm, oddGapRe), twiddles + twiddle);
        storeTwiddled(d, f32x4.sub(evenGapRe, oddGapIm), f32x4.add(evenGapIm, oddGapRe), twiddles + 3 * twiddle);
      }
    }
  }
  if (ctz(side) & 1) pairRows(strip, side);
}

/** Retraces `forwardStrip`, which multiplies the strip by its side. */
function inverseStrip(strip: usize, side: i32, twiddles: usize): void {
  const end = strip + <usize>side * ROW;
  if (ctz(side) & 1) pairRows(strip, side);
  for (let span = 4 << (ctz(side) & 1); span <= side; span <<= 2) {
    const quarter = <usize>(span >> 2) * ROW;
    const twiddleStep = <usize>(side / span) * 8;
    for (let group = strip; group < end; group += 4 * quarter) {
      for (let a = group, twiddle: usize = 0; a < group + quarter; a += ROW, twiddle += twiddleStep) {
        const b = a + quarter;
        const c = b + quarter;
        const d = c + quarter;
        const bRe = realUntwiddled(b, twiddles + twiddle);
        const bIm = imaginaryUntwiddled(b, twiddles + twiddle);
        const dRe = realUntwiddled(d, twiddles + 3 * twiddle);
        const dIm = imaginaryUntwiddled(d, twiddles + 3 * twiddle);
        const oddRe = f32x4.add(bRe, dRe);
        const oddGapRe = f32x4.sub(bRe, dRe);
        const oddIm = f32x4.add(bIm, dIm);
        const oddGapIm = f32x4.sub(bIm, dIm);
        const cRe = realUntwiddled(c, twiddles + 2 * twiddle);
        const cIm = imaginaryUntwiddled(c, twiddles + 2 * twiddle);
        const evenRe = f32x4.add(v128.load(a), cRe);
        const evenGapRe = f32x4.sub(v128.load(a), cRe);
        const evenIm = f32x4.add(v128.load(a, IMAGINARY), cIm);
        const evenGapIm = f32x4.sub(v128.load(a, IMAGINARY), cIm);
        storeComplex(a, f32x4.add(evenRe, oddRe), f32x4.add(evenIm, oddIm));
        storeComplex(c, f32x4.sub(evenRe, oddRe), f32x4.sub(evenIm, oddIm));
        storeComplex(b, f32x4.sub(evenGapRe, oddGapIm), f32x4.add(evenGapIm, oddGapRe));
        storeComplex(d, f32x4.add(evenGapRe, oddGapIm), f32x4.sub(evenGapIm, oddGapRe));
      }
    }
  }
}

/** Exchanges two blocks, of real or of imaginary parts, and transposes each. They may be the same block. */
function exchangeBlocks(first: usize, second: usize): void {
  const a = v128.load(first);
  const b = v128.load(first, ROW);
  const c = v128.load(first, 2 * ROW);
  const d = v128.load(first, 3 * ROW);
  const e = v128.load(second);
  const f = v128.load(second, ROW);
  const g = v128.load(second, 2 * ROW);
  const h = v128.load(second, 3 * ROW);
  storeTransposed(second, ROW, a, b, c, d);
  storeTransposed(first, ROW, e, f, g, h);
}

function transpose(tile: usize, side: i32): void {
  for (let x = 0; x < side; x += 4) {
    for (let y = x; y < side; y += 4) {
      for (let part: usize = 0; part < ROW; part += IMAGINARY)
        exchangeBlocks(tileEntry(tile, side, x, y) + part, tileEntry(tile, side, y, x) + part);
    }
  }
}

export function transformTile(tile: usize, side: i32, twiddles: usize): void {
  for (let x = 0; x < side; x += 4) forwardStrip(tileEntry(tile, side, x, 0), side, twiddles);
  transpose(tile, side);
  for (let x = 0; x < side; x += 4) forwardStrip(tileEntry(tile, side, x, 0), side, twiddles);
}

/** Makes `out`, which may be `tile`, the correlation of two tiles given by their spectra, times side². */
export function correlateSpectra(tile: usize, kernel: usize, side: i32, twiddles: usize, out: usize): void {
  for (let x = 0; x < side; x += 4) {
    const strip = tileEntry(0, side, x, 0);
    for (let at = strip; at < strip + <usize>side * ROW; at += ROW) {
      const re = v128.load(tile + at);
      const im = v128.load(tile + at, IMAGINARY);
      const kernelRe = v128.load(kernel + at);
      const kernelIm = v128.load(kernel + at, IMAGINARY);
      const productIm = f32x4.sub(f32x4.mul(im, kernelRe), f32x4.mul(re, kernelIm));
      storeComplex(out + at, addProduct(f32x4.mul(re, kernelRe), im, kernelIm), productIm);
    }
    inverseStrip(out + strip, side, twiddles);
  }
  transpose(out, side);
  for (let x = 0; x < side; x += 4) inverseStrip(tileEntry(out, side, x, 0), side, twiddles);
}

function fourClamped(row: usize, x: i32, width: i32): v128 {
  return f32x4(
    floatAt(row, clamp(x, width)),
    floatAt(row, clamp(x + 1, width)),
    floatAt(row, clamp(x + 2, width)),
    floatAt(row, clamp(x + 3, width)),
  );
}

/** Fills the real or imaginary `parts` of a tile from a plane whose borders repeat. Returns the sum of their squares. */
export function loadTile(parts: usize, side: i32, plane: FloatPlane, left: i32, top: i32): f32 {
  const width = plane.width;
  let squares = f32x4.splat(0);
  for (let y = 0; y < side; y++) {
    const row = offset(plane.data, clamp(top + y, plane.height) * width);
    for (let x = left, at = parts + <usize>y * ROW; x < left + side; x += 4, at += stripBytes(side)) {
      let values = v128.load(offset(row, clamp(x, width)));
      if (x < 0 || x + 4 > width) values = fourClamped(row, x, width);
      v128.store(at, values);
      squares = addProduct(squares, values, values);
    }
  }
  return sumLanes(squares);
}

/**
 * The spectrum with which `correlateSpectra` gives each pixel the sum of the kernel times the window below and right
 * of it. `spectrum` starts as zeros; the kernel's rows are `stride` apart, and `imaginary` may be null.
 */
export function tileSpectrum(
  real: usize,
  imaginary: usize,
  width: i32,
  height: i32,
  stride: i32,
  side: i32,
  twiddles: usize,
  spectrum: usize,
): void {
  const gain = <f32>1 / <f32>(side * side);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const at = offset(tileEntry(spectrum, side, x & ~3, y), x & 3);
      store<f32>(at, gain * floatAt(real, y * stride + x));
      if (imaginary) store<f32>(at, -gain * floatAt(imaginary, y * stride + x), IMAGINARY);
    }
  }
  transformTile(spectrum, side, twiddles);
}
