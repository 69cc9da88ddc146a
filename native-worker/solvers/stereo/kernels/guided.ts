// The guided filter of He, Sun and Tang over a region alone: Taniai et al.'s equations 6, 7 and 18 to 20.
// The four lanes are the terms of one regression of cost on (1, red, green, blue), and windows are summed by tables.
import { addProduct, offset, sumLanes } from '../../imaging/kernels/lanes';
import { threadScratch } from '../../../parallel/kernels/thread';
import { PlaneMove } from './move';
import { PaddedView } from './view';

/** The paper's 0.01², on a scale of 0 to 255. */
const RIDGE: f64 = 2.55 * 2.55;
const TERM_BYTES: usize = 16;
const MATRIX_BYTES: usize = 64;

function storeRow(address: usize, scale: f64, a: f64, b: f64, c: f64, d: f64): void {
  v128.store(address, f32x4(<f32>(scale * a), <f32>(scale * b), <f32>(scale * c), <f32>(scale * d)));
}

function momentAt(moments: usize, row: usize, column: usize): f64 {
  return <f64>load<i32>(moments + TERM_BYTES * row + 4 * column);
}

/** From a window's sums of products of terms, the matrix that takes sums of cost times term to coefficients. */
function invertMoments(moments: usize, out: usize): void {
  const share = 1 / momentAt(moments, 0, 0);
  const r = share * momentAt(moments, 0, 1);
  const g = share * momentAt(moments, 0, 2);
  const b = share * momentAt(moments, 0, 3);
  const rr = share * momentAt(moments, 1, 1) - r * r + RIDGE;
  const rg = share * momentAt(moments, 1, 2) - r * g;
  const rb = share * momentAt(moments, 1, 3) - r * b;
  const gg = share * momentAt(moments, 2, 2) - g * g + RIDGE;
  const gb = share * momentAt(moments, 2, 3) - g * b;
  const bb = share * momentAt(moments, 3, 3) - b * b + RIDGE;

  const adjugateRR = gg * bb - gb * gb;
  const adjugateRG = rb * gb - rg * bb;
  const adjugateRB = rg * gb - rb * gg;
  const adjugateGG = rr * bb - rb * rb;
  const adjugateGB = rg * rb - rr * gb;
  const adjugateBB = rr * gg - rg * rg;
  const determinant = rr * adjugateRR + rg * adjugateRG + rb * adjugateRB;
  const inverseMeanR = -(adjugateRR * r + adjugateRG * g + adjugateRB * b);
  const inverseMeanG = -(adjugateRG * r + adjugateGG * g + adjugateGB * b);
  const inverseMeanB = -(adjugateRB * r + adjugateGB * g + adjugateBB * b);
  const scale = share / determinant;
  storeRow(
    out,
    scale,
    determinant - inverseMeanR * r - inverseMeanG * g - inverseMeanB * b,
    inverseMeanR,
    inverseMeanG,
    inverseMeanB,
  );
  storeRow(out + 16, scale, inverseMeanR, adjugateRR, adjugateRG, adjugateRB);
  storeRow(out + 32, scale, inverseMeanG, adjugateRG, adjugateGG, adjugateGB);
  storeRow(out + 48, scale, inverseMeanB, adjugateRB, adjugateGB, adjugateBB);
}

/** Fills the view's `regressions` for some rows. The scratch holds 64 bytes for each padded column, and one more. */
export function prepareRegressions(begin: i32, end: i32, view: PaddedView, scratch: usize): void {
  const radius = view.radius;
  const moments = threadScratch(scratch);
  const running = moments + MATRIX_BYTES;
  for (let y = begin; y < end; y++) {
    // Entry n sums the first n columns of the band of rows. It may wrap round, and differences are still right.
    for (let term: usize = 0; term < 4; term++) {
      let sum = i32x4.splat(0);
      for (let column = 0; column <= view.width + 2 * radius; column++) {
        v128.store(running + MATRIX_BYTES * column + TERM_BYTES * term, sum);
        for (let down = -radius; down <= radius; down++) {
          const terms = view.guide + TERM_BYTES * view.index(column - radius, y + down);
          sum = i32x4.add(sum, i32x4.mul(v128.load(terms), v128.load32_splat(terms + 4 * term)));
        }
      }
    }
    for (let x = 0; x < view.width; x++) {
      for (let row: usize = 0; row < MATRIX_BYTES; row += TERM_BYTES) {
        const before = running + MATRIX_BYTES * x + row;
        v128.store(moments + row, i32x4.sub(v128.load(before + MATRIX_BYTES * (2 * radius + 1)), v128.load(before)));
      }
      invertMoments(moments, view.regressions + MATRIX_BYTES * view.index(x, y));
    }
  }
}

function clearTerms(address: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += TERM_BYTES) v128.store(address + at, i32x4.splat(0));
}

/** The summed-area table of cost times terms, in rows of `pitch` bytes. */
function tabulateMoments(view: PaddedView, move: PlaneMove, pitch: usize): void {
  const reach = 2 * view.radius;
  clearTerms(move.moments, pitch);
  for (let row = 0; row < move.height + 2 * reach; row++) {
    let raw = offset(move.raw, row * move.rawPitch);
    let terms = view.guide + TERM_BYTES * view.index(move.left - reach, move.top - reach + row);
    let above = move.moments + pitch * row;
    const end = above + pitch;
    let sum = i32x4.splat(0);
    v128.store(end, sum);
    for (above += TERM_BYTES; above < end; above += TERM_BYTES, terms += TERM_BYTES, raw += 4) {
      // The upper half of a cost is zero, so this is a plain product, and a quicker one.
      sum = i32x4.add(sum, i32x4.dot_i16x8_s(v128.load32_splat(raw), v128.load(terms)));
      v128.store(above + pitch, i32x4.add(sum, v128.load(above)));
    }
  }
}

/** The summed-area table of each window's coefficients. */
function tabulateCoefficients(view: PaddedView, move: PlaneMove, momentsPitch: usize, pitch: usize): void {
  const radius = view.radius;
  const across = TERM_BYTES * (2 * radius + 1);
  const down = momentsPitch * (2 * radius + 1);
  clearTerms(move.coefficients, pitch);
  for (let row = 0; row < move.height + 2 * radius; row++) {
    let corner = move.moments + momentsPitch * row;
    let matrix = view.regressions + MATRIX_BYTES * view.index(move.left - radius, move.top - radius + row);
    let above = move.coefficients + pitch * row;
    const end = above + pitch;
    let sum = f32x4.splat(0);
    v128.store(end, sum);
    for (above += TERM_BYTES; above < end; above += TERM_BYTES, corner += TERM_BYTES, matrix += MATRIX_BYTES) {
      const upper = i32x4.sub(v128.load(corner + across), v128.load(corner));
      const lower = i32x4.sub(v128.load(corner + down + across), v128.load(corner + down));
      const moments = f32x4.convert_i32x4_s(i32x4.sub(lower, upper));
      let first = f32x4.mul(v128.load(matrix), v128.shuffle<f32>(moments, moments, 0, 0, 0, 0));
      first = addProduct(first, v128.load(matrix, 16), v128.shuffle<f32>(moments, moments, 1, 1, 1, 1));
      let second = f32x4.mul(v128.load(matrix, 32), v128.shuffle<f32>(moments, moments, 2, 2, 2, 2));
      second = addProduct(second, v128.load(matrix, 48), v128.shuffle<f32>(moments, moments, 3, 3, 3, 3));
      sum = f32x4.add(sum, f32x4.add(first, second));
      v128.store(above + pitch, f32x4.add(sum, v128.load(above)));
    }
  }
}

function windowsAlong(place: i32, radius: i32, length: i32): i32 {
  return min(place + radius, length - 1) - max(place - radius, 0) + 1;
}

/** Filters `move.raw` into `move.costs`. */
export function filterGuided(view: PaddedView, move: PlaneMove): void {
  const radius = view.radius;
  const momentsPitch = TERM_BYTES * (move.width + 4 * radius + 1);
  const pitch = TERM_BYTES * (move.width + 2 * radius + 1);
  tabulateMoments(view, move, momentsPitch);
  tabulateCoefficients(view, move, momentsPitch, pitch);

  const across = TERM_BYTES * (2 * radius + 1);
  const down = pitch * (2 * radius + 1);
  const width = view.width;
  let out = move.costs;
  for (let row = 0; row < move.height; row++) {
    const rows = windowsAlong(move.top + row, radius, view.height);
    let corner = move.coefficients + pitch * row;
    let terms = view.guide + TERM_BYTES * view.index(move.left, move.top + row);
    for (let x = move.left, end = x + move.width; x < end; x++, corner += TERM_BYTES, terms += TERM_BYTES, out += 4) {
      const upper = f32x4.sub(v128.load(corner + across), v128.load(corner));
      const lower = f32x4.sub(v128.load(corner + down + across), v128.load(corner + down));
      const total = sumLanes(f32x4.mul(f32x4.sub(lower, upper), f32x4.convert_i32x4_s(v128.load(terms))));
      store<i32>(out, <i32>nearest(total / <f32>(rows * windowsAlong(x, radius, width))));
    }
  }
}
