// Separable interpolation of interleaved pixels at fixed-point positions.
import { addProduct, clamp, floatAt, intAt, sumLanes } from '../../imaging/kernels/lanes';
import { FrameMapping, PHASE_BITS, UNCOVERED } from './locate';
import { alphaLane, loadFour, white } from './pixels';

const PHASES = 1 << PHASE_BITS;
/** The weights table has a row of eight floats for each phase. */
const WEIGHT_ROW_SHIFT = 5;

@unmanaged
export class ResampledFrame {
  mapping: FrameMapping;
  data: usize;
  channels: i32;
  sampleBytes: i32;
  /** Without a table of weights, the nearest pixels are copied. */
  weights: usize;
  /** This is half the number of taps: 2 for bicubic, 3 for Lanczos. */
  radius: i32;
}

// These hold the frame in use on this thread.
let source: usize = 0;
let width = 0;
let height = 0;
let channels = 0;
let weights: usize = 0;
let radius = 0;

export function useFrame(frame: ResampledFrame): void {
  source = frame.data;
  width = frame.mapping.width;
  height = frame.mapping.height;
  channels = frame.channels;
  weights = frame.weights;
  radius = frame.radius;
}

function addressOf<T>(x: i32, y: i32): usize {
  return source + <usize>(y * width + x) * <usize>channels * sizeof<T>();
}

function weightsAt(position: i32): usize {
  return weights + <usize>((position & (PHASES - 1)) << WEIGHT_ROW_SHIFT);
}

function weigh(sum: v128, value: v128, weight: usize): v128 {
  return addProduct(sum, value, v128.load32_splat(weight));
}

/** One row of a bicubic on 8-bit RGB: neighbouring pixels are paired up, channel by channel, for integer products. */
function rowOfRgb8(address: usize, firstPair: v128, secondPair: v128): v128 {
  const bytes = v128.load(address);
  const first = i8x16.swizzle(bytes, i8x16(0, -1, 3, -1, 1, -1, 4, -1, 2, -1, 5, -1, -1, -1, -1, -1));
  const second = i8x16.swizzle(bytes, i8x16(6, -1, 9, -1, 7, -1, 10, -1, 8, -1, 11, -1, -1, -1, -1, -1));
  return f32x4.convert_i32x4_s(i32x4.add(i32x4.dot_i16x8_s(first, firstPair), i32x4.dot_i16x8_s(second, secondPair)));
}

function bicubicRgb8(corner: usize, stride: usize, across: usize, down: usize): v128 {
  // Adding 1.5 × 2⁹ leaves each weight, in units of 2⁻¹⁴, in the low half of its float.
  const fixed = f32x4.add(v128.load(across), f32x4.splat(768));
  const firstPair = v128.shuffle<i16>(fixed, fixed, 0, 2, 0, 2, 0, 2, 0, 2);
  const secondPair = v128.shuffle<i16>(fixed, fixed, 4, 6, 4, 6, 4, 6, 4, 6);
  let sum = f32x4.mul(rowOfRgb8(corner, firstPair, secondPair), v128.load32_splat(down));
  sum = weigh(sum, rowOfRgb8(corner + stride, firstPair, secondPair), down + 4);
  sum = weigh(sum, rowOfRgb8(corner + 2 * stride, firstPair, secondPair), down + 8);
  sum = weigh(sum, rowOfRgb8(corner + 3 * stride, firstPair, secondPair), down + 12);
  return f32x4.mul(sum, f32x4.splat(1.0 / 16384));
}

/** Weighs colours by their opacity, so that nothing bleeds out of transparent pixels. */
function premultiplied(pixel: v128, spreadAlpha: v128, isAlpha: v128): v128 {
  return v128.bitselect(pixel, f32x4.mul(pixel, i8x16.swizzle(pixel, spreadAlpha)), isAlpha);
}

/** The swizzle that copies a pixel's alpha to every lane. */
function alphaSpreader(): v128 {
  return i32x4.splat(channels == 2 ? 0x07060504 : 0x0f0e0d0c);
}

/** Undoes the weighing. A pixel that would be stored as transparent is cleared. */
function unpremultiplied<T>(pixel: v128): v128 {
  const alpha = i8x16.swizzle(pixel, alphaSpreader());
  const visible = f32x4.gt(alpha, f32x4.splat(isFloat<T>() ? 1e-5 : 0.5));
  const limited = f32x4.pmin(alpha, f32x4.splat(white<T>()));
  return v128.and(v128.bitselect(limited, f32x4.div(pixel, alpha), alphaLane(channels)), visible);
}

function filterRgb<T>(corner: usize, stride: usize, across: usize, down: usize): v128 {
  const step = 3 * sizeof<T>();
  let sum = f32x4.splat(0);
  for (const last = down + <usize>(8 * radius); down < last; down += 4, corner += stride) {
    let row = f32x4.mul(loadFour<T>(corner), v128.load32_splat(across));
    row = weigh(row, loadFour<T>(corner + step), across + 4);
    row = weigh(row, loadFour<T>(corner + 2 * step), across + 8);
    row = weigh(row, loadFour<T>(corner + 3 * step), across + 12);
    if (radius > 2) {
      row = weigh(row, loadFour<T>(corner + 4 * step), across + 16);
      row = weigh(row, loadFour<T>(corner + 5 * step), across + 20);
    }
    sum = weigh(sum, row, down);
  }
  return sum;
}

/** Here the lanes are four neighbours in a row. Lanczos' last two come from a second load that overlaps the first. */
function filterGrey<T>(corner: usize, stride: usize, across: usize, down: usize): v128 {
  const firstFour = v128.load(across);
  const lastTwo = v128.and(v128.load(across + 8), i32x4(0, 0, -1, -1));
  let sum = f32x4.splat(0);
  for (const last = down + <usize>(8 * radius); down < last; down += 4, corner += stride) {
    let row = f32x4.mul(loadFour<T>(corner), firstFour);
    if (radius > 2) row = addProduct(row, loadFour<T>(corner + 2 * sizeof<T>()), lastTwo);
    sum = weigh(sum, row, down);
  }
  return f32x4.splat(sumLanes(sum));
}

function filterWithAlpha<T>(corner: usize, stride: usize, across: usize, down: usize): v128 {
  const step = <usize>channels * sizeof<T>();
  const spreadAlpha = alphaSpreader();
  const isAlpha = alphaLane(channels);
  const tapBytes = <usize>(8 * radius);
  let sum = f32x4.splat(0);
  for (const last = down + tapBytes; down < last; down += 4, corner += stride) {
    let row = f32x4.splat(0);
    for (let tap: usize = 0, address = corner; tap < tapBytes; tap += 4, address += step) {
      row = weigh(row, premultiplied(loadFour<T>(address), spreadAlpha, isAlpha), across + tap);
    }
    sum = weigh(sum, row, down);
  }
  return unpremultiplied<T>(sum);
}

/**
 * Lists the taps along one axis of a filter `stretch` times as wide as usual: for each, its weight and the byte
 * offset of its pixel, which past an edge is the edge's. Returns the end of the list.
 */
function listTaps(position: i32, stretch: f32, size: i32, step: i32, list: usize): usize {
  const reach = <i32>(<f32>(radius * PHASES) * stretch);
  const squeeze = <i64>(<f32>65536 / stretch);
  let total: f32 = 0;
  let end = list;
  for (let at = ((position - reach) >> PHASE_BITS) + 1; at <= (position + reach) >> PHASE_BITS; at++, end += 8) {
    const distance = <i32>((<i64>abs((at << PHASE_BITS) - position) * squeeze + 32768) >> 16);
    const tap = radius - 1 - (distance >> PHASE_BITS);
    const weight: f32 = tap < 0 ? 0 : floatAt(weightsAt(distance), tap);
    store<f32>(end, weight);
    store<i32>(end, min(max(at, 0), size - 1) * step, 4);
    total += weight;
  }
  for (const share = <f32>1 / total; list < end; list += 8) store<f32>(list, load<f32>(list) * share);
  return end;
}

/** The general case, for edges and for shrinking. `room` takes the taps of both axes. */
function filterAnywhere<T>(x: i32, y: i32, stretchX: f32, stretchY: f32, room: usize): v128 {
  const step = channels * <i32>sizeof<T>();
  const lines = listTaps(x, stretchX, width, step, room);
  const end = listTaps(y, stretchY, height, width * step, lines);
  const hasAlpha = (channels & 1) == 0;
  const spreadAlpha = alphaSpreader();
  const isAlpha = alphaLane(channels);
  let sum = f32x4.splat(0);
  for (let line = lines; line < end; line += 8) {
    const start = source + load<u32>(line, 4);
    let row = f32x4.splat(0);
    for (let tap = room; tap < lines; tap += 8) {
      let pixel = loadFour<T>(start + load<u32>(tap, 4));
      if (hasAlpha) pixel = premultiplied(pixel, spreadAlpha, isAlpha);
      row = weigh(row, pixel, tap);
    }
    sum = weigh(sum, row, line);
  }
  return hasAlpha ? unpremultiplied<T>(sum) : sum;
}

/** The alpha lane, if the source has none of its own. */
function addedAlpha(): v128 {
  return (channels & 1) == 1 ? alphaLane(channels) : i32x4.splat(0);
}

/** Interpolates a pixel for each position. Those that are uncovered come out as zero, and so transparent. */
export function filterSpan<T>(
  positions: usize,
  count: i32,
  stretchX: f32,
  stretchY: f32,
  room: usize,
  pixels: usize,
): void {
  const unstretched = stretchX == 1 && stretchY == 1;
  const stride = <usize>(width * channels) * sizeof<T>();
  const madeOpaque = addedAlpha();
  for (let i = 0; i < count; i++, pixels += 16) {
    const x = intAt(positions, 2 * i);
    const y = intAt(positions, 2 * i + 1);
    const left = (x >> PHASE_BITS) - radius + 1;
    const top = (y >> PHASE_BITS) - radius + 1;
    let pixel: v128;
    if (unstretched && (left | top | (width - left - 2 * radius) | (height - top - 2 * radius)) >= 0) {
      const corner = addressOf<T>(left, top);
      const across = weightsAt(x);
      const down = weightsAt(y);
      if (channels == 3 && sizeof<T>() == 1 && radius == 2) pixel = bicubicRgb8(corner, stride, across, down);
      else if (channels == 3) pixel = filterRgb<T>(corner, stride, across, down);
      else if (channels == 1) pixel = filterGrey<T>(corner, stride, across, down);
      else pixel = filterWithAlpha<T>(corner, stride, across, down);
    } else if (x != UNCOVERED) {
      pixel = filterAnywhere<T>(x, y, stretchX, stretchY, room);
    } else {
      v128.store(pixels, f32x4.splat(0));
      continue;
    }
    v128.store(pixels, v128.bitselect(f32x4.splat(white<T>()), pixel, madeOpaque));
  }
}

function nearestPixel(position: i32, size: i32): i32 {
  return clamp((position + PHASES / 2) >> PHASE_BITS, size);
}

/** Takes the nearest pixels. That also suits positions on whole pixels, where a filter's zero weights would spread a NaN. */
export function copySpan<T>(positions: usize, count: i32, pixels: usize): void {
  const madeOpaque = addedAlpha();
  for (let i = 0; i < count; i++, pixels += 16) {
    const x = intAt(positions, 2 * i);
    let pixel = f32x4.splat(0);
    if (x != UNCOVERED) {
      const stored = loadFour<T>(
        addressOf<T>(nearestPixel(x, width), nearestPixel(intAt(positions, 2 * i + 1), height)),
      );
      pixel = v128.bitselect(f32x4.splat(white<T>()), stored, madeOpaque);
    }
    v128.store(pixels, pixel);
  }
}
