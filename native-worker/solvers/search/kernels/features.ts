// Kim's features in 16 bytes a pixel: four radial magnitudes (255 is 1), three differences of radial angles and
// the canonical orientation (256 is a turn), and eight circular features (128 is 0, and 127 more is 1).
import { addProduct, floatAt, offset, setFloat, storeTransposed } from '../../imaging/kernels/lanes';
import { threadScratch } from '../../../parallel/kernels/thread';
import { FloatPlane } from '../../imaging/kernels/plane';
import { correlateSpectra, IMAGINARY, loadTile, tileBytes, tileEntry, transformTile } from './tile-fft';

/** The number of radial coefficients, and of circular ones. */
const ORDER = 4;
const TINY: f32 = 1e-12;

function magnitude(at: usize): v128 {
  const re = v128.load(at);
  const im = v128.load(at, IMAGINARY);
  return f32x4.sqrt(addProduct(f32x4.mul(re, re), im, im));
}

/** The argument of four complex numbers in 256ths of a turn, to about a hundredth of one. */
function angle(at: usize): v128 {
  const re = v128.load(at);
  const im = v128.load(at, IMAGINARY);
  const across = f32x4.abs(re);
  const down = f32x4.abs(im);
  const ratio = f32x4.div(f32x4.pmin(across, down), f32x4.add(f32x4.pmax(across, down), f32x4.splat(TINY)));
  const square = f32x4.mul(ratio, ratio);
  const series = addProduct(
    f32x4.splat(-13.0861),
    square,
    addProduct(f32x4.splat(5.9594), square, f32x4.splat(-1.5884)),
  );
  let phase = f32x4.mul(ratio, addProduct(f32x4.splat(40.7116), square, series));
  phase = v128.bitselect(f32x4.sub(f32x4.splat(64), phase), phase, f32x4.gt(down, across));
  phase = v128.bitselect(f32x4.sub(f32x4.splat(128), phase), phase, f32x4.lt(re, f32x4.splat(0)));
  return v128.bitselect(f32x4.neg(phase), phase, f32x4.lt(im, f32x4.splat(0)));
}

/** Rounds values, modulo 256, into one byte of each word. Adding 1.5 × 2²³ leaves the integer in the low bits. */
function toByte(values: v128, byte: i32): v128 {
  return i32x4.shl(v128.and(f32x4.add(values, f32x4.splat(12582912)), i32x4.splat(255)), 8 * byte);
}

function radialMagnitudes(at: usize, step: usize): v128 {
  let total = f32x4.splat(TINY);
  for (let k = 0; k < ORDER; k++) total = f32x4.add(total, magnitude(at + <usize>k * step));
  const gain = f32x4.div(f32x4.splat(255), total);
  let word = i32x4.splat(0);
  for (let k = 0; k < ORDER; k++) word = v128.or(word, toByte(f32x4.mul(magnitude(at + <usize>k * step), gain), k));
  return word;
}

function radialAngles(at: usize, step: usize): v128 {
  const orientation = angle(at);
  let word = toByte(orientation, 3);
  for (let k = 1; k < ORDER; k++) {
    const difference = addProduct(angle(at + <usize>k * step), orientation, f32x4.splat(<f32>(-k - 1)));
    word = v128.or(word, toByte(difference, k - 1));
  }
  return word;
}

function circularGain(at: usize, step: usize): v128 {
  let total = f32x4.splat(TINY);
  for (let l = 0; l < ORDER; l++, at += step)
    total = f32x4.add(total, f32x4.add(f32x4.abs(v128.load(at)), f32x4.abs(v128.load(at, IMAGINARY))));
  return f32x4.div(f32x4.splat(127), total);
}

/** The real and imaginary parts of two coefficients. */
function circularPair(at: usize, step: usize, gain: v128): v128 {
  let word = i32x4.splat(0);
  for (let part = 0; part < 4; part++) {
    const values = v128.load(at + <usize>(part >> 1) * step + <usize>(part & 1) * IMAGINARY);
    word = v128.or(word, toByte(addProduct(f32x4.splat(128), values, gain), part));
  }
  return word;
}

/** Describes four pixels from their coefficients, which are `step` bytes apart. */
function describeFour(radial: usize, step: usize, features: usize): void {
  const circular = radial + <usize>ORDER * step;
  const gain = circularGain(circular, step);
  const low = circularPair(circular, step, gain);
  const high = circularPair(circular + 2 * step, step, gain);
  storeTransposed(features, 16, radialMagnitudes(radial, step), radialAngles(radial, step), low, high);
}

/** The radial kernels of equation 7 have one profile, and the circular ones of equation 16 another. */
function weightAt(r: f64, radius: f64, circular: bool): f64 {
  if (r > radius) return 0;
  if (circular) return r > 0 ? 1 / (2 * Math.PI * r) : 0.73;
  return r > 1 ? sqrt(r * (radius - r)) : 0;
}

/**
 * Writes the real part of a kernel of 2 radius + 1 pixels a side, or with a `delay` of π/2 its imaginary part. The profile's
 * weights add up to 1, and the mean is removed so that brightness cannot leak. Equation 16 gets the 2π that it lacks.
 */
export function writeFeatureKernel(radius: i32, circular: bool, order: f64, delay: f64, out: usize): void {
  let total: f64 = 0;
  let sum: f64 = 0;
  for (let y = -radius, i = 0; y <= radius; y++) {
    for (let x = -radius; x <= radius; x++, i++) {
      const r = sqrt(<f64>(x * x + y * y));
      const weight = weightAt(r, radius, circular);
      const phase = circular ? (2 * Math.PI * r) / radius : Math.atan2(y, x);
      setFloat(out, i, <f32>Math.cos(order * phase - delay));
      total += weight;
      sum += weight * floatAt(out, i);
    }
  }
  for (let y = -radius, i = 0; y <= radius; y++) {
    for (let x = -radius; x <= radius; x++, i++)
      setFloat(
        out,
        i,
        <f32>((weightAt(sqrt(<f64>(x * x + y * y)), radius, circular) * (floatAt(out, i) - sum / total)) / total),
      );
  }
}

/** The features of an image, with what it takes to compute them. */
@unmanaged
export class FeatureExtraction {
  image: FloatPlane;
  radius: i32;
  /** These are the spectra of the four radial and the four circular kernels, in tiles of `side` pixels. */
  spectra: usize;
  side: i32;
  twiddles: usize;
  /** Its rows have `stride` pixels, a multiple of 4. */
  features: usize;
  stride: i32;
  /** Unless null, it gets the least of the first three radial magnitudes. */
  strengths: usize;
}

/** Computes the features of a range of tiles. `scratch` holds nine tiles per thread. */
export function describeTiles(begin: i32, end: i32, firstTile: i32, job: FeatureExtraction, scratch: usize): void {
  const side = job.side;
  const step = tileBytes(side);
  const tile = threadScratch(scratch);
  const coefficients = tile + step;
  const reach = (side - 2 * job.radius) & ~3;
  const tilesAcross = (job.image.width + reach - 1) / reach;
  for (let index = firstTile + begin; index < firstTile + end; index++) {
    const left = (index % tilesAcross) * reach;
    const top = (index / tilesAcross) * reach;
    memory.fill(tile, 0, step);
    loadTile(tile, side, job.image, left - job.radius, top - job.radius);
    transformTile(tile, side, job.twiddles);
    for (let k: usize = 0; k < 2 * ORDER; k++)
      correlateSpectra(tile, job.spectra + k * step, side, job.twiddles, coefficients + k * step);
    for (let x = 0; x < min(reach, job.image.width - left); x += 4) {
      for (let y = 0, rows = min(reach, job.image.height - top); y < rows; y++) {
        const at = tileEntry(coefficients, side, x, y);
        const pixel = (top + y) * job.stride + left + x;
        describeFour(at, step, job.features + <usize>pixel * 16);
        if (!job.strengths) continue;
        const least = f32x4.pmin(magnitude(at), f32x4.pmin(magnitude(at + step), magnitude(at + 2 * step)));
        v128.store(offset(job.strengths, pixel), least);
      }
    }
  }
}
