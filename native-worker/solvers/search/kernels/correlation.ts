// A position is a window's top left pixel. Maps of positions have `columns` in use, in rows `stride` apart.
import { doubleAt, floatAt, fourAt, offset, setFloat, setFour, twoAt } from '../../imaging/kernels/lanes';
import { threadScratch } from '../../../parallel/kernels/thread';
import { correlateSpectra, IMAGINARY, loadTile, tileEntry, transformTile } from './tiles';
import { columnBytes, finishBounds, FLAT_SHARE, FLAT_VARIANCE, measureWindows, moveColumns } from './window-sums';

function unloadTile(parts: usize, side: i32, columns: i32, rows: i32, adds: bool, out: usize, stride: i32): void {
  for (let y = 0; y < rows; y++) {
    for (let x = 0; x < columns; x += 4) {
      let sums = v128.load(tileEntry(parts, side, x, y));
      if (adds) sums = f32x4.add(sums, fourAt(out, y * stride + x));
      setFour(out, y * stride + x, sums);
    }
  }
}

/**
 * Correlates a range of pairs of tiles, one real and one imaginary, with the piece of the template at (left, top).
 * Pieces but the first add to `sums`. Each tile gives `across` (a multiple of 4) by `down` positions.
 * `energies` gets each pair's sum of squares; `scratch` holds a tile per thread.
 */
export function correlateTiles(
  begin: i32,
  end: i32,
  plane: usize,
  width: i32,
  height: i32,
  left: i32,
  top: i32,
  spectrum: usize,
  side: i32,
  turns: usize,
  across: i32,
  down: i32,
  sums: usize,
  stride: i32,
  rows: i32,
  firstPair: i32,
  energies: usize,
  scratch: usize,
): void {
  const tile = threadScratch(scratch);
  const tilesAcross = (stride + across - 1) / across;
  for (let pair = firstPair + begin; pair < firstPair + end; pair++) {
    let energy: f32 = 0;
    for (let part = 0; part < 2; part++) {
      const x = ((2 * pair + part) % tilesAcross) * across;
      const y = ((2 * pair + part) / tilesAcross) * down;
      energy += loadTile(tile + <usize>part * IMAGINARY, side, plane, width, height, left + x, top + y);
    }
    setFloat(energies, pair, energy);
    transformTile(tile, side, turns);
    correlateSpectra(tile, spectrum, side, turns, tile);
    for (let part = 0; part < 2; part++) {
      const x = ((2 * pair + part) % tilesAcross) * across;
      const y = ((2 * pair + part) / tilesAcross) * down;
      const parts = tile + <usize>part * IMAGINARY;
      const out = offset(sums, y * stride + x);
      unloadTile(parts, side, min(across, stride - x), min(down, rows - y), left + top > 0, out, stride);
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
  plane: usize,
  width: i32,
  templateWidth: i32,
  templateHeight: i32,
  centred: bool,
  error: f32,
  sums: usize,
  stride: i32,
  scratch: usize,
): void {
  const count = width - templateWidth + 1;
  const columns = threadScratch(scratch);
  const means = columns + columnBytes(width);
  const energies = offset(means, stride);
  for (let y = begin; y < end; y++) {
    moveColumns(columns, plane, width, y, templateHeight, y == begin);
    measureWindows(columns, count, templateWidth, templateHeight, centred, means, energies);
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
