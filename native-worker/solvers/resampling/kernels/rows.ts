import { addProduct, fourAt, intAt } from '../../imaging/kernels/lanes';
import { threadScratch } from '../../../parallel/kernels/thread';
import { locateSpan, PHASE_BITS, UNCOVERED } from './locate';
import { storePixels } from './pixels';
import { copySpan, filterSpan, useFilter, useSource } from './sample';

/** Pixels are located, filtered and stored this many at a time, under one width of filter. */
const SPAN = 64;
const MAX_STRETCH: f32 = 64;

// A thread's scratch, 8.5 KiB in all.
const POSITIONS = 0;
const PROBE = 768;
const PIXELS = 1024;
const TAPS = 2048;

/**
 * How much to widen the filter along an axis of the frame, along which the canvas's pixels lie `step` apart.
 * Slight shrinking aliases less than widening would blur, so widening starts at 1.2 and has caught up by 1.4.
 */
function stretchFor(step: f32): f32 {
  return min(max(min(step, 2 * step - 1.4), 1), MAX_STRETCH);
}

/** A covered pixel of the span, its middle one if possible, or -1. */
function coveredPixel(positions: usize, count: i32): i32 {
  for (let tried = 0; tried < count; tried++) {
    const i = (count / 2 + tried) % count;
    if (intAt(positions, 2 * i) != UNCOVERED) return i;
  }
  return -1;
}

/** The move in the frame, x and y in the first two lanes, for a step from a pixel; the other way if that leaves it. */
function moveFor(mapping: usize, column: i32, row: i32, right: i32, down: i32, from: v128, probe: usize): v128 {
  locateSpan(mapping, column + right, row + down, 1, probe);
  if (intAt(probe, 0) == UNCOVERED) locateSpan(mapping, column - right, row - down, 1, probe);
  if (intAt(probe, 0) == UNCOVERED) return f32x4.splat(0);
  return f32x4.mul(f32x4.convert_i32x4_s(i32x4.sub(v128.load(probe), from)), f32x4.splat(1.0 / <f32>(1 << PHASE_BITS)));
}

function interpolateSpan<T>(mapping: usize, left: i32, row: i32, count: i32, room: usize): void {
  const i = coveredPixel(room + POSITIONS, count);
  let steps = f32x4.splat(1);
  if (i >= 0) {
    const from = fourAt(room + POSITIONS, 2 * i);
    const right = moveFor(mapping, left + i, row, 1, 0, from, room + PROBE);
    const down = moveFor(mapping, left + i, row, 0, 1, from, room + PROBE);
    steps = f32x4.sqrt(addProduct(f32x4.mul(right, right), down, down));
  }
  const stretchX = stretchFor(f32x4.extract_lane(steps, 0));
  const stretchY = stretchFor(f32x4.extract_lane(steps, 1));
  filterSpan<T>(room + POSITIONS, count, stretchX, stretchY, room + TAPS, room + PIXELS);
}

function resampleRow<T>(
  mapping: usize,
  left: i32,
  row: i32,
  width: i32,
  copy: bool,
  channels: i32,
  target: usize,
  room: usize,
): void {
  for (let done = 0; done < width; done += SPAN) {
    const count = min(SPAN, width - done);
    locateSpan(mapping, left + done, row, count, room + POSITIONS);
    if (copy) copySpan<T>(room + POSITIONS, count, room + PIXELS);
    else interpolateSpan<T>(mapping, left + done, row, count, room);
    storePixels<T>(room + PIXELS, count, channels, target + <usize>(done * channels) * sizeof<T>());
  }
}

/**
 * Fills rows of a band of the canvas, whose first pixel is (`left`, `top`) of the reference, with the frame's pixels.
 * `targetChannels` is the frame's, or one more to add alpha. Without `weights`, whole pixels are copied.
 */
export function resampleRows(
  begin: i32,
  end: i32,
  mapping: usize,
  source: usize,
  sourceWidth: i32,
  sourceHeight: i32,
  channels: i32,
  sampleBytes: i32,
  weights: usize,
  radius: i32,
  left: i32,
  top: i32,
  width: i32,
  targetChannels: i32,
  target: usize,
  scratch: usize,
): void {
  useSource(source, sourceWidth, sourceHeight, channels);
  useFilter(weights, radius);
  const room = threadScratch(scratch);
  for (let row = begin; row < end; row++) {
    const line = target + <usize>row * <usize>(width * targetChannels * sampleBytes);
    if (sampleBytes == 1) resampleRow<u8>(mapping, left, top + row, width, !weights, targetChannels, line, room);
    else if (sampleBytes == 2) resampleRow<u16>(mapping, left, top + row, width, !weights, targetChannels, line, room);
    else resampleRow<f32>(mapping, left, top + row, width, !weights, targetChannels, line, room);
  }
}
