// SIFT's orientation assignment and descriptor: sections 5 and 6 of Lowe (2004).
import { floatAt, offset, setFloat } from '../../imaging/kernels/lanes';
import { FloatPlane } from '../../imaging/kernels/plane';
import { nth } from '../../../parallel/kernels/struct';
import { threadScratch } from '../../../parallel/kernels/thread';

/** Lengths are in the plane's own pixels, and `scale` is a standard deviation. */
@unmanaged
export class SiftKeypoint {
  x: f32;
  y: f32;
  scale: f32;
  angle: f32;
}

/** Gradients are taken on this many samples a side, cut from a patch one sample wider all round. */
const GRID = 20;
const PATCH = GRID + 2;
const FULL_CIRCLE: f32 = 2 * Mathf.PI;
const ANGLE_BINS = 36;
const LENGTH = 128;

function bilinear(plane: usize, width: i32, height: i32, x: f32, y: f32): f32 {
  x = min(max<f32>(x, 0), <f32>width - 1.001);
  y = min(max<f32>(y, 0), <f32>height - 1.001);
  const at = offset(plane, <i32>y * width + <i32>x);
  const across = x - floor(x);
  const upper = floatAt(at, 0) + across * (floatAt(at, 1) - floatAt(at, 0));
  const lower = floatAt(at, width) + across * (floatAt(at, width + 1) - floatAt(at, width));
  return upper + (y - floor(y)) * (lower - upper);
}

/** Samples a patch in the keypoint's own axes, `spacing` scales apart. */
function samplePatch(plane: FloatPlane, keypoint: SiftKeypoint, spacing: f32, patch: usize): void {
  const cosine = Mathf.cos(keypoint.angle) * spacing * keypoint.scale;
  const sine = Mathf.sin(keypoint.angle) * spacing * keypoint.scale;
  for (let i = 0; i < PATCH * PATCH; i++) {
    const u = <f32>(i % PATCH) - <f32>(PATCH - 1) / 2;
    const v = <f32>(i / PATCH) - <f32>(PATCH - 1) / 2;
    const x = keypoint.x + cosine * u - sine * v;
    setFloat(patch, i, bilinear(plane.data, plane.width, plane.height, x, keypoint.y + sine * u + cosine * v));
  }
}

/** The direction of (x, y) in turns, from 0 to 1, within a thousandth of one. */
function direction(x: f32, y: f32): f32 {
  const ratio = min(abs(x), abs(y)) / (max(abs(x), abs(y)) + 1e-20);
  let turns = ratio * (0.125 + 0.0435 * (1 - ratio));
  if (abs(y) > abs(x)) turns = 0.25 - turns;
  if (x < 0) turns = 0.5 - turns;
  return y < 0 ? 1 - turns : turns;
}

function vote(bins: usize, count: i32, turns: f32, weight: f32): void {
  const position = turns * <f32>count;
  const share = position - floor(position);
  const lower = <i32>position % count;
  const upper = (lower + 1) % count;
  setFloat(bins, lower, floatAt(bins, lower) + weight * (1 - share));
  setFloat(bins, upper, floatAt(bins, upper) + weight * share);
}

/** Adds the patch's gradients, weighted by `window` along each axis, to one histogram or to a 4 by 4 grid of them. */
function gatherGradients(patch: usize, window: usize, grid: bool, bins: usize): void {
  memory.fill(bins, 0, LENGTH * 4);
  for (let row = 0; row < GRID; row++) {
    for (let column = 0; column < GRID; column++) {
      const at = offset(patch, (row + 1) * PATCH + column + 1);
      const dx = floatAt(at, 1) - floatAt(at, -1);
      const dy = floatAt(at, PATCH) - floatAt(at, -PATCH);
      const weight = sqrt(dx * dx + dy * dy) * floatAt(window, row) * floatAt(window, column);
      if (!(weight > 0)) continue;
      const turns = direction(dx, dy);
      if (!grid) {
        vote(bins, ANGLE_BINS, turns, weight);
        continue;
      }
      // A histogram covers four samples each way, and the patch reaches half a histogram beyond the outer ones.
      const u = (<f32>column - 3.5) / 4;
      const v = (<f32>row - 3.5) / 4;
      for (let y = max(<i32>floor(v), 0); y <= min(<i32>floor(v) + 1, 3); y++) {
        for (let x = max(<i32>floor(u), 0); x <= min(<i32>floor(u) + 1, 3); x++) {
          vote(offset(bins, (y * 4 + x) * 8), 8, turns, weight * (1 - abs(u - <f32>x)) * (1 - abs(v - <f32>y)));
        }
      }
    }
  }
}

function setWindow(window: usize, deviation: f32): void {
  for (let i = 0; i < GRID; i++) {
    const distance = (<f32>i - <f32>(GRID - 1) / 2) / deviation;
    setFloat(window, i, Mathf.exp((-distance * distance) / 2));
  }
}

function smoothed(bins: usize, bin: i32): f32 {
  let sum: f32 = 0;
  for (let step = -2; step <= 2; step++)
    sum += (3 - abs(<f32>step)) * floatAt(bins, (bin + step + ANGLE_BINS) % ANGLE_BINS);
  return sum;
}

/** Writes two angles for each keypoint: its dominant gradient direction, and a second within 80% of it or NaN. */
export function orientKeypoints(
  begin: i32,
  end: i32,
  plane: FloatPlane,
  keypoints: SiftKeypoint,
  out: usize,
  scratch: usize,
): void {
  const patch = threadScratch(scratch);
  const bins = offset(patch, PATCH * PATCH);
  setWindow(offset(bins, LENGTH), 3.3);
  for (let index = begin; index < end; index++) {
    samplePatch(plane, nth(keypoints, index), 0.45, patch);
    gatherGradients(patch, offset(bins, LENGTH), false, bins);
    let best: f32 = 0;
    let rival: f32 = 0;
    let bestAngle: f32 = NaN;
    let rivalAngle: f32 = NaN;
    for (let bin = 0; bin < ANGLE_BINS; bin++) {
      const left = smoothed(bins, bin + ANGLE_BINS - 1);
      const peak = smoothed(bins, bin);
      const right = smoothed(bins, bin + 1);
      if (peak <= left || peak < right || peak <= rival) continue;
      const angle = ((<f32>bin + (left - right) / (2 * (left - 2 * peak + right))) * FULL_CIRCLE) / <f32>ANGLE_BINS;
      rival = min(peak, best);
      rivalAngle = peak > best ? bestAngle : angle;
      if (peak > best) bestAngle = angle;
      best = max(peak, best);
    }
    setFloat(out, 2 * index, bestAngle);
    setFloat(out, 2 * index + 1, rival > 0.8 * best ? rivalAngle : NaN);
  }
}

/** Writes 128 shorts for each keypoint: the square roots of its capped histograms (RootSIFT), of length 512 in all. */
export function describeKeypoints(
  begin: i32,
  end: i32,
  plane: FloatPlane,
  keypoints: SiftKeypoint,
  out: usize,
  scratch: usize,
): void {
  const patch = threadScratch(scratch);
  const bins = offset(patch, PATCH * PATCH);
  setWindow(offset(bins, LENGTH), 8);
  for (let index = begin; index < end; index++) {
    samplePatch(plane, nth(keypoints, index), 0.75, patch);
    gatherGradients(patch, offset(bins, LENGTH), true, bins);
    let squares: f32 = 0;
    for (let i = 0; i < LENGTH; i++) squares += floatAt(bins, i) * floatAt(bins, i);
    // The cap keeps one strong edge, which light changes most, from outweighing the rest.
    const cap = sqrt(squares) * 0.2;
    let total: f32 = 1e-20;
    for (let i = 0; i < LENGTH; i++) total += min(floatAt(bins, i), cap);
    for (let i = 0; i < LENGTH; i++) {
      store<i16>(
        out + ((<usize>(index * LENGTH + i)) << 1),
        <i16>nearest(sqrt(min(floatAt(bins, i), cap) / total) * 512),
      );
    }
  }
}
