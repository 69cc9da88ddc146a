// Doubles the size of a label map. Away from boundaries a pixel hands its label to its four children. On a boundary,
// the coarse pixels around vote for it or for its rival, by nearness, similarity of colour and their own certainty.
import { addProduct } from '../../imaging/kernels/lanes';

const RADIUS = 2;
/** The difference in colour, out of 255, at which a vote has fallen to a quarter. */
const COLOUR_TOLERANCE: f32 = 20;
/** A pixel that wins its vote by two thirds is certain at the next level. */
const CERTAINTY_GAIN: f32 = 1.5;

@unmanaged
class LabelLevel {
  width: i32;
  height: i32;
  colours: usize;
  labels: usize;
  /** From 0 to 255. The finest level has none. This and the labels start as zeros, which most of them stay. */
  uncertainty: usize;
}

/** The first other label among the eight neighbours, or the pixel's own. */
function rivalOf(level: LabelLevel, x: i32, y: i32, own: u8): u8 {
  for (let row = max(y - 1, 0); row <= min(y + 1, level.height - 1); row++) {
    for (let column = max(x - 1, 0); column <= min(x + 1, level.width - 1); column++) {
      const label = load<u8>(level.labels + row * level.width + column);
      if (label != own) return label;
    }
  }
  return own;
}

function childIndices(fine: LabelLevel, x: i32, y: i32): v128 {
  const columns = i32x4.min_s(i32x4.add(i32x4.splat(2 * x), i32x4(0, 1, 0, 1)), i32x4.splat(fine.width - 1));
  const rows = i32x4.min_s(i32x4.add(i32x4.splat(2 * y), i32x4(0, 0, 1, 1)), i32x4.splat(fine.height - 1));
  return i32x4.add(i32x4.mul(rows, i32x4.splat(fine.width)), columns);
}

function gatherColours(colours: usize, pixels: v128): v128 {
  let packed = v128.load32_zero(colours + <usize>i32x4.extract_lane(pixels, 0) * 3);
  packed = v128.load32_lane(colours + <usize>i32x4.extract_lane(pixels, 1) * 3, packed, 1);
  packed = v128.load32_lane(colours + <usize>i32x4.extract_lane(pixels, 2) * 3, packed, 2);
  return v128.load32_lane(colours + <usize>i32x4.extract_lane(pixels, 3) * 3, packed, 3);
}

function scatterBytes(plane: usize, pixels: v128, values: v128): void {
  v128.store8_lane(plane + i32x4.extract_lane(pixels, 3), values, 12);
  v128.store8_lane(plane + i32x4.extract_lane(pixels, 2), values, 8);
  v128.store8_lane(plane + i32x4.extract_lane(pixels, 1), values, 4);
  v128.store8_lane(plane + i32x4.extract_lane(pixels, 0), values, 0);
}

/** The squared distances from four packed colours to one. */
function squaredDistances(four: v128, one: v128): v128 {
  const gaps = v128.and(v128.or(i8x16.sub_sat_u(four, one), i8x16.sub_sat_u(one, four)), i32x4.splat(0xffffff));
  const redAndBlue = v128.and(gaps, i16x8.splat(0xff));
  const green = i16x8.shr_u(gaps, 8);
  return f32x4.convert_i32x4_s(i32x4.add(i32x4.dot_i16x8_s(redAndBlue, redAndBlue), i32x4.dot_i16x8_s(green, green)));
}

/** For each of the four children, the vote for `own` against `rival`, from -255 to 255. */
function vote(coarse: LabelLevel, x: i32, y: i32, own: u8, rival: u8, children: v128, spatialWeights: usize): v128 {
  let balance = f32x4.splat(0);
  let total = f32x4.splat(0);
  for (let row = max(y - RADIUS, 0); row <= min(y + RADIUS, coarse.height - 1); row++) {
    for (let column = max(x - RADIUS, 0); column <= min(x + RADIUS, coarse.width - 1); column++) {
      const voter = row * coarse.width + column;
      const label = load<u8>(coarse.labels + voter);
      if (label != own && label != rival) continue;
      const distances = squaredDistances(children, v128.load32_splat(coarse.colours + <usize>voter * 3));
      // A heavy tail, so that a colour unlike all the voters still goes with the least unlike.
      const denominator = f32x4.add(distances, f32x4.splat(COLOUR_TOLERANCE * COLOUR_TOLERANCE));
      const place = (row - y + RADIUS) * (2 * RADIUS + 1) + column - x + RADIUS;
      const weight = f32x4.div(v128.load(spatialWeights + (place << 4)), f32x4.mul(denominator, denominator));
      const certainty = <f32>255 - <f32>load<u8>(coarse.uncertainty + voter);
      balance = addProduct(balance, weight, f32x4.splat(label == own ? certainty : -certainty));
      total = f32x4.add(total, weight);
    }
  }
  return f32x4.div(balance, total);
}

/** Hands sixteen pixels' labels to their children, and returns a bit for each that has another label beside it. */
function copyStretch(coarse: LabelLevel, fine: LabelLevel, x: i32, y: i32): i32 {
  const labels = v128.load(coarse.labels + y * coarse.width + x);
  const left = v128.shuffle<u8>(labels, labels, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7);
  const right = v128.shuffle<u8>(labels, labels, 8, 8, 9, 9, 10, 10, 11, 11, 12, 12, 13, 13, 14, 14, 15, 15);
  if (v128.any_true(labels)) {
    for (let row = 2 * y; row <= min(2 * y + 1, fine.height - 1); row++) {
      v128.store(fine.labels + row * fine.width + 2 * x, left);
      v128.store(fine.labels + row * fine.width + 2 * x, right, 16);
    }
  }
  let differences = i32x4.splat(0);
  for (let row = max(y - 1, 0); row <= min(y + 1, coarse.height - 1); row++) {
    const at = coarse.labels + row * coarse.width + x;
    const beside = v128.or(v128.xor(v128.load(at - 1), labels), v128.xor(v128.load(at + 1), labels));
    differences = v128.or(differences, v128.or(beside, v128.xor(v128.load(at), labels)));
  }
  return i8x16.bitmask(i8x16.ne(differences, i32x4.splat(0)));
}

function labelChildren(coarse: LabelLevel, fine: LabelLevel, x: i32, y: i32, spatialWeights: usize): void {
  const own = load<u8>(coarse.labels + y * coarse.width + x);
  const rival = rivalOf(coarse, x, y, own);
  const children = childIndices(fine, x, y);
  let votes = f32x4.splat(255);
  if (rival != own) votes = vote(coarse, x, y, own, rival, gatherColours(fine.colours, children), spatialWeights);
  const lost = f32x4.lt(votes, f32x4.splat(0));
  scatterBytes(fine.labels, children, v128.bitselect(i32x4.splat(rival), i32x4.splat(own), lost));
  if (!fine.uncertainty) return;
  const certainty = f32x4.pmin(f32x4.mul(f32x4.abs(votes), f32x4.splat(CERTAINTY_GAIN)), f32x4.splat(255));
  scatterBytes(fine.uncertainty, children, i32x4.sub(i32x4.splat(255), i32x4.trunc_sat_f32x4_s(certainty)));
}

/** `spatialWeights` holds, for each of the 5 × 5 voters, its weight for each of the four children. */
export function doubleLabels(begin: i32, end: i32, coarse: LabelLevel, fine: LabelLevel, spatialWeights: usize): void {
  for (let y = begin; y < end; y++) {
    let x = 0;
    for (; x + 16 < coarse.width; x += 16) {
      for (let pending = copyStretch(coarse, fine, x, y); pending; pending &= pending - 1) {
        labelChildren(coarse, fine, x + ctz(pending), y, spatialWeights);
      }
    }
    for (; x < coarse.width; x++) labelChildren(coarse, fine, x, y, spatialWeights);
  }
}
