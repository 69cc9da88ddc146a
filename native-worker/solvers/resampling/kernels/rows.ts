import { addProduct, fourAt, intAt } from '../../imaging/kernels/lanes';
import { threadScratch } from '../../../parallel/kernels/thread';
import { FrameMapping, locateSpan, PHASE_BITS, UNCOVERED } from './locate';
import { storePixels } from './pixels';
import { copySpan, filterSpan, ResampledFrame, useFrame } from './sample';

/** Pixels are located, filtered and stored this many at a time, under one width of filter. */
const SPAN = 64;
const MAX_STRETCH: f32 = 64;

// These are offsets into a thread's scratch, which is 8.5 KiB in all.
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
function moveFor(mapping: FrameMapping, column: i32, row: i32, right: i32, down: i32, from: v128, probe: usize): v128 {
  locateSpan(mapping, column + right, row + down, 1, probe);
  if (intAt(probe, 0) == UNCOVERED) locateSpan(mapping, column - right, row - down, 1, probe);
  if (intAt(probe, 0) == UNCOVERED) return f32x4.splat(0);
  return f32x4.mul(f32x4.convert_i32x4_s(i32x4.sub(v128.load(probe), from)), f32x4.splat(1.0 / <f32>(1 << PHASE_BITS)));
}

function interpolateSpan<T>(mapping: FrameMapping, left: i32, row: i32, count: i32, room: usize): void {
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

/** Rows of the canvas, whose first pixel is (`x`, `y`) of the reference. */
@unmanaged
export class CanvasBand {
  x: i32;
  y: i32;
  width: i32;
  /** These are the frame's channels, or one more to add alpha. */
  channels: i32;
  data: usize;
}

function resampleRow<T>(frame: ResampledFrame, band: CanvasBand, row: i32, room: usize): void {
  const pixelBytes = <usize>band.channels * sizeof<T>();
  const target = band.data + <usize>row * <usize>band.width * pixelBytes;
  for (let done = 0; done < band.width; done += SPAN) {
    const count = min(SPAN, band.width - done);
    locateSpan(frame.mapping, band.x + done, band.y + row, count, room + POSITIONS);
    if (frame.weights) interpolateSpan<T>(frame.mapping, band.x + done, band.y + row, count, room);
    else copySpan<T>(room + POSITIONS, count, room + PIXELS);
    storePixels<T>(room + PIXELS, count, band.channels, target + <usize>done * pixelBytes);
  }
}

/** Fills rows of the band with the frame's pixels. */
export function resampleRows(begin: i32, end: i32, frame: ResampledFrame, band: CanvasBand, scratch: usize): void {
  useFrame(frame);
  const room = threadScratch(scratch);
  for (let row = begin; row < end; row++) {
    if (frame.sampleBytes == 1) resampleRow<u8>(frame, band, row, room);
    else if (frame.sampleBytes == 2) resampleRow<u16>(frame, band, row, room);
    else resampleRow<f32>(frame, band, row, room);
  }
}
