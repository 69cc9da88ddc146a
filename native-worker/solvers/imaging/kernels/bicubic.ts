import {
  addProduct,
  doubleAt,
  floatAt,
  highHalves,
  intAt,
  lowHalves,
  mirror,
  offset,
  rowTimes,
  setFour,
  sumLanes,
} from './lanes';
import { FloatPlane } from './plane';

/** A plane to sample by Keys' bicubic kernel, with mirrored borders. */
@unmanaged
export class PlaneSampler extends FloatPlane {
  /** A point less than this many pixels inside the plane's border gets the value `outside`. */
  margin: f32;
  outside: f32;
  /** Rows lie this many floats apart. */
  stride: i32;
}

// Sampling takes two passes, because V8 would otherwise redo the projection's set-up for every vector.
// The first leaves a record for each four samples: five vectors, at these byte offsets.
const INDEX = 0;
const FRACTION_X = 16;
const FRACTION_Y = 32;
const COLUMN = 48;
const ROW = 64;
const RECORD = 80;
/** These stand in place of the index of a sample that needs mirroring, or lies outside. */
const AT_BORDER = -1;
const OUTSIDE = -2;

/** Whole numbers below 2²² as integers. Adding 1.5 × 2²³ leaves them in the mantissa, with no range check to pay for. */
function toIntegers(whole: v128): v128 {
  const shifter = f32x4.splat(12582912);
  return i32x4.sub(f32x4.add(whole, shifter), shifter);
}

function between(values: v128, least: v128, most: v128): v128 {
  return v128.and(f32x4.ge(values, least), f32x4.le(values, most));
}

/** Stores, for one row of a matrix less `base` times its last, the value at the first pixel and the steps across and down. */
function setLinearForm(out: usize, matrix: usize, row: i32, base: f64, left: f64, top: f64): void {
  const across = doubleAt(matrix, 3 * row) - base * doubleAt(matrix, 6);
  const down = doubleAt(matrix, 3 * row + 1) - base * doubleAt(matrix, 7);
  const first = across * left + down * top + doubleAt(matrix, 3 * row + 2) - base * doubleAt(matrix, 8);
  setFour(out, 4 * row, f32x4(<f32>first, <f32>across, <f32>down, 0));
}

function linearFormAt(form: usize, x: v128, y: v128): v128 {
  return addProduct(addProduct(v128.load32_splat(form), v128.load32_splat(form, 8), y), v128.load32_splat(form, 4), x);
}

function projectedPixel(matrix: usize, row: i32, x: f64, y: f64, size: i32): f64 {
  const pixel = floor(rowTimes(matrix, row, x, y) / rowTimes(matrix, 2, x, y));
  return pixel > 0 ? min<f64>(pixel, size) : 0;
}

function locate(source: PlaneSampler, matrix: usize, left: f64, top: f64, columns: i32, rows: i32, setup: usize): void {
  const width = source.width;
  const height = source.height;
  const margin = source.margin;
  const stride = source.stride;
  let records = setup + 128;
  // Positions are kept relative to a nearby pixel, so that single precision loses nothing on a large image.
  const baseX = projectedPixel(matrix, 0, left, top, width);
  const baseY = projectedPixel(matrix, 1, left, top, height);
  setLinearForm(setup, matrix, 0, baseX, left, top);
  setLinearForm(setup, matrix, 1, baseY, left, top);
  setLinearForm(setup, matrix, 2, 0, left, top);
  setFour(setup, 12, f32x4(<f32>baseX, <f32>baseY, <f32>(width - 3), <f32>(height - 3)));
  setFour(
    setup,
    16,
    f32x4(
      margin - <f32>baseX,
      <f32>(width - 1 - baseX) - margin,
      margin - <f32>baseY,
      <f32>(height - 1 - baseY) - margin,
    ),
  );
  const one = f32x4.splat(1);
  let down = f32x4.splat(0);
  for (let row = 0; row < rows; row++, down = f32x4.add(down, one)) {
    let along = f32x4(0, 1, 2, 3);
    for (let i = 0; i < columns; i += 4, records += RECORD, along = f32x4.add(along, f32x4.splat(4))) {
      const depth = linearFormAt(setup + 32, along, down);
      const x = f32x4.div(linearFormAt(setup, along, down), depth);
      const y = f32x4.div(linearFormAt(setup + 16, along, down), depth);
      const withinX = between(x, v128.load32_splat(setup, 64), v128.load32_splat(setup, 68));
      const withinY = between(y, v128.load32_splat(setup, 72), v128.load32_splat(setup, 76));
      const within = v128.and(v128.and(withinX, withinY), f32x4.gt(depth, f32x4.splat(0)));
      const wholeX = f32x4.add(f32x4.floor(x), v128.load32_splat(setup, 48));
      const wholeY = f32x4.add(f32x4.floor(y), v128.load32_splat(setup, 52));
      const clear = v128.and(
        between(wholeX, one, v128.load32_splat(setup, 56)),
        between(wholeY, one, v128.load32_splat(setup, 60)),
      );
      const index = i32x4.add(i32x4.mul(toIntegers(wholeY), i32x4.splat(stride)), toIntegers(wholeX));
      v128.store(records, v128.bitselect(v128.or(index, v128.not(clear)), i32x4.splat(OUTSIDE), within), INDEX);
      v128.store(records, f32x4.sub(x, f32x4.floor(x)), FRACTION_X);
      v128.store(records, f32x4.sub(y, f32x4.floor(y)), FRACTION_Y);
      v128.store(records, toIntegers(wholeX), COLUMN);
      v128.store(records, toIntegers(wholeY), ROW);
    }
  }
}

function keysWeights(t: v128): v128 {
  const cubic = addProduct(f32x4(1, -2.5, 2, -0.5), f32x4(-0.5, 1.5, -1.5, 0.5), t);
  return addProduct(f32x4(0, 1, 0, 0), addProduct(f32x4(-0.5, 0, 0.5, 0), cubic, t), t);
}

/** The sample of one lane of a record, with mirrored borders. */
function sampleMirrored(source: PlaneSampler, lane: usize): f32 {
  const width = source.width;
  const x = load<i32>(lane, COLUMN);
  let down = keysWeights(v128.load32_splat(lane, FRACTION_Y));
  let sum = f32x4.splat(0);
  for (let dy = -1; dy <= 2; dy++) {
    const row = offset(source.data, mirror(load<i32>(lane, ROW) + dy, source.height) * source.stride);
    const samples = f32x4(
      floatAt(row, mirror(x - 1, width)),
      floatAt(row, mirror(x, width)),
      floatAt(row, mirror(x + 1, width)),
      floatAt(row, mirror(x + 2, width)),
    );
    sum = addProduct(sum, samples, v128.shuffle<f32>(down, down, 0, 0, 0, 0));
    down = v128.shuffle<f32>(down, down, 1, 2, 3, 0);
  }
  return sumLanes(f32x4.mul(sum, keysWeights(v128.load32_splat(lane, FRACTION_X))));
}

function weighFour(a: v128, b: v128, c: v128, d: v128, weights: usize): v128 {
  const first = addProduct(f32x4.mul(a, v128.load(weights)), b, v128.load(weights, 16));
  return f32x4.add(first, addProduct(f32x4.mul(c, v128.load(weights, 32)), d, v128.load(weights, 48)));
}

function blendAcross(at: usize, weights: usize): v128 {
  return weighFour(v128.load(at), v128.load(at, 4), v128.load(at, 8), v128.load(at, 12), weights);
}

function blendDown(at: usize, stride: usize, weights: usize): v128 {
  const upper = addProduct(
    f32x4.mul(v128.load(at), v128.load32_splat(weights)),
    v128.load(at + stride),
    v128.load32_splat(weights, 16),
  );
  const lower = addProduct(
    f32x4.mul(v128.load(at + 2 * stride), v128.load32_splat(weights, 32)),
    v128.load(at + 3 * stride),
    v128.load32_splat(weights, 48),
  );
  return f32x4.add(upper, lower);
}

/** Four samples whose neighbourhoods lie side by side, as they mostly do under small motion. */
function sampleAbreast(corner: usize, stride: usize, across: usize, down: usize): v128 {
  const upper = addProduct(
    f32x4.mul(blendAcross(corner, across), v128.load(down)),
    blendAcross(corner + stride, across),
    v128.load(down, 16),
  );
  const three = addProduct(upper, blendAcross(corner + 2 * stride, across), v128.load(down, 32));
  return addProduct(three, blendAcross(corner + 3 * stride, across), v128.load(down, 48));
}

/** Four samples anywhere: each blends its rows, and a transposition lets them blend their columns together. */
function sampleApart(origin: usize, stride: usize, indices: usize, across: usize, down: usize): v128 {
  const a = blendDown(offset(origin, intAt(indices, 0)), stride, down);
  const b = blendDown(offset(origin, intAt(indices, 1)), stride, down + 4);
  const c = blendDown(offset(origin, intAt(indices, 2)), stride, down + 8);
  const d = blendDown(offset(origin, intAt(indices, 3)), stride, down + 12);
  const leftAB = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const leftCD = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const rightAB = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const rightCD = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  return weighFour(
    lowHalves(leftAB, leftCD),
    highHalves(leftAB, leftCD),
    lowHalves(rightAB, rightCD),
    highHalves(rightAB, rightCD),
    across,
  );
}

/** Stores Keys' weights (a = -0.5) of the samples at -1, 0, 1 and 2, for four fractions t. */
function setWeights(weights: usize, t: v128): void {
  const square = f32x4.mul(t, t);
  v128.store(weights, f32x4.mul(addProduct(f32x4.splat(-0.5), addProduct(f32x4.splat(1), f32x4.splat(-0.5), t), t), t));
  v128.store(weights, addProduct(f32x4.splat(1), addProduct(f32x4.splat(-2.5), f32x4.splat(1.5), t), square), 16);
  v128.store(
    weights,
    f32x4.mul(addProduct(f32x4.splat(0.5), addProduct(f32x4.splat(2), f32x4.splat(-1.5), t), t), t),
    32,
  );
  v128.store(weights, f32x4.mul(addProduct(f32x4.splat(-0.5), f32x4.splat(0.5), t), square), 48);
}

/**
 * Samples `source` at `matrix` (nine doubles) times each pixel of a block, whose `columns` are a multiple of four.
 * `scratch` holds 20 bytes for each pixel, and 128 more.
 */
export function sampleBlock(
  source: PlaneSampler,
  matrix: usize,
  left: f64,
  top: f64,
  columns: i32,
  rows: i32,
  out: usize,
  scratch: usize,
): void {
  locate(source, matrix, left, top, columns, rows, scratch);

  let record = scratch + 128;
  const stride = (<usize>source.stride) << 2;
  const origin = source.data - stride - 4;
  const across = scratch;
  const down = scratch + 64;
  for (const stop = offset(out, columns * rows); out < stop; out += 16, record += RECORD) {
    const indices = v128.load(record, INDEX);
    if (i32x4.bitmask(indices) != 0) {
      for (let lane: usize = 0; lane < 16; lane += 4) {
        store<f32>(
          out + lane,
          load<i32>(record + lane, INDEX) < AT_BORDER ? source.outside : sampleMirrored(source, record + lane),
        );
      }
      continue;
    }
    setWeights(across, v128.load(record, FRACTION_X));
    setWeights(down, v128.load(record, FRACTION_Y));
    const abreast = i32x4.all_true(i32x4.eq(i32x4.sub(indices, i32x4(0, 1, 2, 3)), v128.load32_splat(record, INDEX)));
    if (abreast) v128.store(out, sampleAbreast(offset(origin, load<i32>(record, INDEX)), stride, across, down));
    else v128.store(out, sampleApart(origin, stride, record + INDEX, across, down));
  }
}
