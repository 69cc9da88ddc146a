// A position is a window's top left pixel. Maps of positions have `columns` in use, in rows `stride` apart.
import { doubleAt, floatAt, fourAt, offset, setFloat, setFour, twoAt } from '../../imaging/kernels/lanes';
import { threadScratch } from '../../../parallel/kernels/thread';
import { FloatPlane } from '../../imaging/kernels/plane';
import { correlateSpectra, IMAGINARY, loadTile, tileEntry, transformTile } from './tile-fft';
import {
  columnBytes,
  finishBounds,
  FLAT_SHARE,
  FLAT_VARIANCE,
  measureWindows,
  moveColumns,
  Windows,
} from './window-sums';

function unloadTile(parts: usize, side: i32, columns: i32, rows: i32, adds: bool, out: usize, stride: i32): void {
  for (let y = 0; y < rows; y++) {
    for (let x = 0; x < columns; x += 4) {
      let sums = v128.load(tileEntry(parts, side, x, y));
      if (adds) sums = f32x4.add(sums, fourAt(out, y * stride + x));
      setFour(out, y * stride + x, sums);
    }
  }
}

/** The correlation of an image with one piece of a template, by overlap-save. */
@unmanaged
export class TiledCorrelation {
  image: FloatPlane;
  /** The piece lies here in the template. Every piece but the first adds to `sums`. */
  left: i32;
  top: i32;
  spectrum: usize;
  side: i32;
  twiddles: usize;
  /** A tile yields this many positions. `across` is a multiple of 4. */
  across: i32;
  down: i32;
  sums: FloatPlane;
  /** It gets the sum of squares of each pair of tiles. */
  energies: usize;
}

/** Correlates a range of pairs of tiles, one as the real and one as the imaginary part. `scratch` holds a tile per thread. */
export function correlateTiles(begin: i32, end: i32, firstPair: i32, job: TiledCorrelation, scratch: usize): void {
  const tile = threadScratch(scratch);
  const side = job.side;
  const stride = job.sums.width;
  const tilesAcross = (stride + job.across - 1) / job.across;
  for (let pair = firstPair + begin; pair < firstPair + end; pair++) {
    let energy: f32 = 0;
    for (let part = 0; part < 2; part++) {
      const x = ((2 * pair + part) % tilesAcross) * job.across;
      const y = ((2 * pair + part) / tilesAcross) * job.down;
      energy += loadTile(tile + <usize>part * IMAGINARY, side, job.image, job.left + x, job.top + y);
    }
    setFloat(job.energies, pair, energy);
    transformTile(tile, side, job.twiddles);
    correlateSpectra(tile, job.spectrum, side, job.twiddles, tile);
    for (let part = 0; part < 2; part++) {
      const x = ((2 * pair + part) % tilesAcross) * job.across;
      const y = ((2 * pair + part) / tilesAcross) * job.down;
      const columns = min(job.across, stride - x);
      const rows = min(job.down, job.sums.height - y);
      const out = offset(job.sums.data, y * stride + x);
      unloadTile(tile + <usize>part * IMAGINARY, side, columns, rows, job.left + job.top > 0, out, stride);
    }
  }
}

/**
 * Turns rows of sums, each within `error` of the truth, into upper bounds on the normalised correlation.
 * `scratch` holds 24 width + 128 bytes per thread.
 */
export function normaliseRows(
  begin: i32,
  end: i32,
  windows: Windows,
  error: f32,
  sums: usize,
  stride: i32,
  scratch: usize,
): void {
  const count = windows.count;
  const columns = threadScratch(scratch);
  const means = columns + columnBytes(windows.imageWidth);
  const energies = offset(means, stride);
  for (let y = begin; y < end; y++) {
    moveColumns(columns, windows.image, windows.imageWidth, y, windows.height, y == begin);
    measureWindows(columns, windows, means, energies);
    const row = offset(sums, y * stride);
    for (let x = 0; x < count; x += 4) {
      const energy = fourAt(energies, x);
      const bounds = f32x4.div(f32x4.add(fourAt(row, x), f32x4.splat(error)), f32x4.sqrt(energy));
      setFour(row, x, finishBounds(f32x4.add(bounds, f32x4.splat(1e-6)), energy));
    }
    for (let x = count; x < stride; x++) setFloat(row, x, -Infinity);
  }
}

function sumPair(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** The correlation of a window with a template of doubles that has unit length. A flat window scores 0. */
export function exactCorrelation(
  plane: usize,
  stride: i32,
  position: i32,
  template: usize,
  width: i32,
  height: i32,
  centred: bool,
): f32 {
  let sums = f64x2.splat(0);
  let squares = f64x2.splat(0);
  let products = f64x2.splat(0);
  for (let y = 0; y < height; y++) {
    const row = offset(plane, position + y * stride);
    const weights = template + <usize>(y * width) * 8;
    for (let x = 0; x < width; x += 2) {
      const whole = x + 1 < width;
      const values = whole ? twoAt(offset(row, x)) : f64x2(floatAt(row, x), 0);
      const pair = whole ? v128.load(weights + <usize>x * 8) : f64x2(doubleAt(weights, x), 0);
      sums = f64x2.add(sums, values);
      squares = f64x2.add(squares, f64x2.mul(values, values));
      products = f64x2.add(products, f64x2.mul(values, pair));
    }
  }
  const pixels = <f64>width * <f64>height;
  const energy = sumPair(squares) - (centred ? (sumPair(sums) * sumPair(sums)) / pixels : 0);
  if (energy <= FLAT_SHARE * sumPair(squares) + FLAT_VARIANCE * pixels) return 0;
  return <f32>min(sumPair(products) / sqrt(energy), 1);
}
