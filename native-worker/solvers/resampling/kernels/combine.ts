// Merges the same pixel of many frames, all colours at once, each in a lane of its own.
import { addProduct } from '../../imaging/kernels/lanes';
import { nth } from '../../../parallel/kernels/struct';
import { threadScratch } from '../../../parallel/kernels/thread';
import { alphaLane, loadFour, storePixels, white } from './pixels';

/** A run of interleaved pixels. */
@unmanaged
export class PixelStrip {
  data: usize;
  channels: i32;
  sampleBytes: i32;
}

const MEAN = 0;
const MEDIAN = 1;

const CLIP_DEVIATIONS: f32 = 3;
/** Turns the median absolute deviation of normal noise into its standard deviation. */
const MAD_TO_DEVIATION: f32 = 1.4826;

function at(values: usize, index: i32): v128 {
  return v128.load(values + ((<usize>index) << 4));
}

function put(values: usize, index: i32, value: v128): void {
  v128.store(values + ((<usize>index) << 4), value);
}

/** A stored pixel as red, green, blue and opacity from 0 to 1. A pixel with a NaN in it is transparent. */
function readPixel<T>(address: usize, channels: i32): v128 {
  let pixel = f32x4.div(loadFour<T>(address), f32x4.splat(white<T>()));
  if (channels < 3) pixel = v128.shuffle<f32>(pixel, pixel, 0, 0, 0, 1);
  if (channels & 1) pixel = f32x4.replace_lane(pixel, 3, 1);
  return isFloat<T>() && !i32x4.all_true(f32x4.eq(pixel, pixel)) ? f32x4.splat(0) : pixel;
}

/** Collects a pixel from every frame that is not transparent there, and returns how many those are. */
function gather(pixel: i32, strips: PixelStrip, frames: i32, values: usize): i32 {
  let count = 0;
  for (let frame = 0; frame < frames; frame++) {
    const strip = nth(strips, frame);
    const channels = strip.channels;
    const sampleBytes = strip.sampleBytes;
    const address = strip.data + <usize>(pixel * channels * sampleBytes);
    let value: v128;
    if (sampleBytes == 1) value = readPixel<u8>(address, channels);
    else if (sampleBytes == 2) value = readPixel<u16>(address, channels);
    else value = readPixel<f32>(address, channels);
    put(values, count, value);
    if (f32x4.extract_lane(value, 3) > 0) count++;
  }
  return count;
}

/** Batcher's merge exchange (Knuth's algorithm 5.2.2M): a network for any count, so every lane is sorted at once. */
function sortLanes(values: usize, count: i32): void {
  if (count < 2) return;
  const top = 1 << (31 - clz(count - 1));
  for (let bit = top; bit > 0; bit >>= 1) {
    for (let limit = top, wanted = 0, gap = bit; ; gap = limit - bit, limit >>= 1, wanted = bit) {
      for (let block = wanted; block < count - gap; block += 2 * bit) {
        for (let i = block, last = min(block + bit, count - gap); i < last; i++) {
          const low = at(values, i);
          const high = at(values, i + gap);
          put(values, i, f32x4.pmin(low, high));
          put(values, i + gap, f32x4.pmax(high, low));
        }
      }
      if (limit == bit) break;
    }
  }
}

/** Sorts the values as a side effect. */
function median(values: usize, count: i32): v128 {
  sortLanes(values, count);
  return f32x4.mul(f32x4.add(at(values, (count - 1) >> 1), at(values, count >> 1)), f32x4.splat(0.5));
}

function meanByOpacity(values: usize, count: i32): v128 {
  let sum = f32x4.splat(0);
  let total = f32x4.splat(0);
  for (let i = 0; i < count; i++) {
    const value = at(values, i);
    const opacity = v128.shuffle<f32>(value, value, 3, 3, 3, 3);
    sum = addProduct(sum, value, opacity);
    total = f32x4.add(total, opacity);
  }
  return f32x4.div(sum, total);
}

/** The mean of the values near their median. The spread is a median too, or one satellite among few would hide in it. */
function clippedMean(values: usize, count: i32, level: f32, distances: usize): v128 {
  const centre = median(values, count);
  for (let i = 0; i < count; i++) put(distances, i, f32x4.abs(f32x4.sub(at(values, i), centre)));
  // The second factor is Croux and Rousseeuw's correction for few values.
  const scale = (CLIP_DEVIATIONS * MAD_TO_DEVIATION * <f32>count) / (<f32>count - 0.8);
  // Where most values round to one level, their spread is not nothing but up to half a level.
  const spread = f32x4.pmax(median(distances, count), f32x4.splat(0.5 * level));
  const reach = f32x4.mul(spread, f32x4.splat(scale));
  let sum = f32x4.splat(0);
  let kept = f32x4.splat(0);
  for (let i = 0; i < count; i++) {
    const near = f32x4.le(f32x4.abs(f32x4.sub(at(values, i), centre)), reach);
    sum = f32x4.add(sum, v128.and(at(values, i), near));
    kept = f32x4.add(kept, v128.and(f32x4.splat(1), near));
  }
  return f32x4.div(sum, kept);
}

function combinePixel<T>(values: usize, count: i32, method: i32, channels: i32, target: usize): void {
  let result = f32x4.splat(0);
  if (count > 0) {
    let opacity: f32 = 0;
    for (let i = 0; i < count; i++) opacity = max(opacity, f32x4.extract_lane(at(values, i), 3));
    if (method == MEAN) result = meanByOpacity(values, count);
    else if (method == MEDIAN) result = median(values, count);
    else result = clippedMean(values, count, isFloat<T>() ? 0 : 1 / white<T>(), values + ((<usize>count) << 4));
    result = v128.bitselect(f32x4.splat(opacity), result, alphaLane(channels));
  }
  put(values, 0, f32x4.mul(result, f32x4.splat(white<T>())));
  storePixels<T>(values, 1, channels, target);
}

/** Merges the pixels of `frames` strips into `target`. A thread's scratch holds 32 bytes for each frame. */
export function combineFrames(
  begin: i32,
  end: i32,
  strips: PixelStrip,
  frames: i32,
  method: i32,
  target: PixelStrip,
  scratch: usize,
): void {
  const values = threadScratch(scratch);
  const channels = target.channels;
  const sampleBytes = target.sampleBytes;
  for (let pixel = begin; pixel < end; pixel++) {
    const count = gather(pixel, strips, frames, values);
    const address = target.data + <usize>(pixel * channels * sampleBytes);
    if (sampleBytes == 1) combinePixel<u8>(values, count, method, channels, address);
    else if (sampleBytes == 2) combinePixel<u16>(values, count, method, channels, address);
    else combinePixel<f32>(values, count, method, channels, address);
  }
}
