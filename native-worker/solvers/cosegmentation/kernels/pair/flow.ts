// Dense flow: its interpolation, warps by it, and the passes of a Lucas-Kanade step. Ranges count rows.
import { FloatPlane } from '../../../imaging/kernels/plane';
import { floatAt, setDouble } from '../../../imaging/kernels/lanes';
import { loadFour, storePixels, white } from '../../../resampling/kernels/pixels';
import { threadScratch } from '../../../../parallel/kernels/thread';
import { Floats, mix } from './floats';

/** Each cell has two floats, and is `step` of the photograph's pixels across. */
@unmanaged
class FlowGrid {
  data: usize;
  width: i32;
  height: i32;
  step: f64;
}

/** The first two rows of a matrix. */
@unmanaged
class AffineMotion {
  xx: f64;
  xy: f64;
  x: f64;
  yx: f64;
  yy: f64;
  y: f64;

  @inline flowX(x: f64, y: f64): f64 {
    return this.xx * x + this.xy * y + this.x - x;
  }

  @inline flowY(x: f64, y: f64): f64 {
    return this.yx * x + this.yy * y + this.y - y;
  }
}

/** The cell before a position, such that there is one after it too. */
function cellBefore(position: f64, cells: i32): i32 {
  return min(max(<i32>floor(position), 0), cells - 2);
}

/** Interpolates bilinearly, and extrapolates beyond the outer cells' centres. */
export function enlargeFlowRows(begin: i32, end: i32, coarse: FlowGrid, fine: FlowGrid): void {
  const scale = fine.step / coarse.step;
  const rowBytes = <usize>coarse.width * 8;
  for (let y = begin, out = fine.data + <usize>(begin * fine.width) * 8; y < end; y++) {
    const down = (<f64>y + 0.5) * scale - 0.5;
    const row = cellBefore(down, coarse.height);
    const lowerShare = f32x4.splat(<f32>(down - row));
    for (let x = 0; x < fine.width; x++, out += 8) {
      const across = (<f64>x + 0.5) * scale - 0.5;
      const column = cellBefore(across, coarse.width);
      const upper = coarse.data + <usize>row * rowBytes + <usize>column * 8;
      const both = mix(v128.load(upper), v128.load(upper + rowBytes), lowerShare);
      v128.store64_lane(
        out,
        mix(both, v128.shuffle<f32>(both, both, 2, 3, 2, 3), f32x4.splat(<f32>(across - column))),
        0,
      );
    }
  }
}

@unmanaged
class WarpSource {
  data: usize;
  width: i32;
  height: i32;
  channels: i32;
  sampleBytes: i32;
}

function warpRow<T>(y: i32, source: WarpSource, flow: FlowGrid, mask: usize, out: usize, pixels: usize): void {
  const channels = source.channels;
  const outChannels = channels < 3 ? 2 : 4;
  const pixelBytes = <usize>channels * sizeof<T>();
  const displacements = Floats.at(flow.data);
  for (let x = 0, pixel = y * flow.width; x < flow.width; x++, pixel++, pixels += 16) {
    const u = <f64>x + displacements[2 * pixel];
    const v = <f64>y + displacements[2 * pixel + 1];
    if (!load<u8>(mask + pixel) || !(u >= 0 && v >= 0 && u <= source.width - 1 && v <= source.height - 1)) {
      v128.store(pixels, f32x4.splat(0));
      continue;
    }
    const at = source.data + <usize>(<i32>v * source.width + <i32>u) * pixelBytes;
    const right = u > floor(u) ? pixelBytes : 0;
    const below = at + (v > floor(v) ? <usize>source.width * pixelBytes : 0);
    const across = f32x4.splat(<f32>(u - floor(u)));
    const upper = mix(loadFour<T>(at), loadFour<T>(at + right), across);
    const lower = mix(loadFour<T>(below), loadFour<T>(below + right), across);
    v128.store(pixels, mix(upper, lower, f32x4.splat(<f32>(v - floor(v)))));
    if (channels < outChannels) store<f32>(pixels + 4 * channels, white<T>());
  }
  storePixels<T>(
    pixels - 16 * flow.width,
    flow.width,
    outChannels,
    out + <usize>(y * flow.width) * outChannels * sizeof<T>(),
  );
}

/** Samples the source where the flow leads, with alpha. `scratch` holds four floats for each pixel of a row. */
export function warpRowsByFlow(
  begin: i32,
  end: i32,
  source: WarpSource,
  flow: FlowGrid,
  mask: usize,
  out: usize,
  scratch: usize,
): void {
  for (let y = begin; y < end; y++) {
    if (source.sampleBytes == 1) warpRow<u8>(y, source, flow, mask, out, threadScratch(scratch));
    else if (source.sampleBytes == 2) warpRow<u16>(y, source, flow, mask, out, threadScratch(scratch));
    else warpRow<f32>(y, source, flow, mask, out, threadScratch(scratch));
  }
}

/** Adds `sign` times the flow that a motion makes. */
export function addMotionRows(begin: i32, end: i32, flow: FlowGrid, motion: AffineMotion, sign: f64): void {
  const data = Floats.at(flow.data);
  for (let row = begin, at = 2 * begin * flow.width; row < end; row++) {
    const y = (<f64>row + 0.5) * flow.step - 0.5;
    for (let column = 0; column < flow.width; column++, at += 2) {
      const x = (<f64>column + 0.5) * flow.step - 0.5;
      data[at] = <f32>(data[at] + sign * motion.flowX(x, y));
      data[at + 1] = <f32>(data[at + 1] + sign * motion.flowY(x, y));
    }
  }
}

/** Writes each cell's flow as the vector (u, v, 1, 0), which can be filtered. The range counts cells. */
export function flowToHomogeneous(begin: i32, end: i32, flow: usize, vectors: Floats): void {
  for (let cell = begin; cell < end; cell++)
    vectors.setVector(cell, f32x4.replace_lane(v128.load64_zero(flow + <usize>cell * 8), 2, 1));
}

export function flowFromHomogeneous(begin: i32, end: i32, vectors: Floats, flow: usize): void {
  for (let cell = begin; cell < end; cell++)
    v128.store64_lane(flow + <usize>cell * 8, f32x4.div(vectors.vector(cell), f32x4.splat(vectors[4 * cell + 2])), 0);
}

/** The flow is a residual, to be added to that of `motion`. `own`, `mask` and `warped` have a value for each cell. */
@unmanaged
class LucasKanadeLevel {
  flow: FlowGrid = changetype<FlowGrid>(0);
  motion: AffineMotion = changetype<AffineMotion>(0);
  own: Floats = Floats.at(0);
  other: FloatPlane = changetype<FloatPlane>(0);
  /** This is the side of a pixel of `other`, in those of its photograph. */
  otherStep: f64;
  mask: usize;
  warped: Floats = Floats.at(0);
  /** Each cell has three vectors: 1, Ix, Iy and the residual r; Ix², IxIy, Iy² and Ix r; and Iy r. */
  moments: Floats = Floats.at(0);
}

/** The other picture where the flow leads from a cell, or NaN unless the cell is `margin` inside the mask. */
function warpedAt(level: LucasKanadeLevel, column: i32, row: i32, margin: i32): f32 {
  const flow = level.flow;
  const other = level.other;
  if (min(column, row) < margin || column >= flow.width - margin || row >= flow.height - margin) return NaN;
  const cell = row * flow.width + column;
  const mask = level.mask + cell;
  const rows = margin * flow.width;
  if (!(load<u8>(mask - margin) && load<u8>(mask + margin) && load<u8>(mask - rows) && load<u8>(mask + rows)))
    return NaN;
  const x = (<f64>column + 0.5) * flow.step - 0.5;
  const y = (<f64>row + 0.5) * flow.step - 0.5;
  const u = (x + 0.5 + level.motion.flowX(x, y) + floatAt(flow.data, 2 * cell)) / level.otherStep - 0.5;
  const v = (y + 0.5 + level.motion.flowY(x, y) + floatAt(flow.data, 2 * cell + 1)) / level.otherStep - 0.5;
  if (!(u >= 0 && v >= 0 && u < other.width - 1 && v < other.height - 1)) return NaN;
  const at = other.data + <usize>(<i32>v * other.width + <i32>u) * 4;
  const both = mix(v128.load64_zero(at), v128.load64_zero(at + other.width * 4), f32x4.splat(<f32>(v - floor(v))));
  const left = f32x4.extract_lane(both, 0);
  return left + <f32>(u - floor(u)) * (f32x4.extract_lane(both, 1) - left);
}

/** Fills `warped`. Each row leaves two doubles in `contrasts`: the squared steps along it in `own`, and in `warped`. */
export function warpLevelRows(begin: i32, end: i32, level: LucasKanadeLevel, margin: i32, contrasts: usize): void {
  const width = level.flow.width;
  for (let row = begin; row < end; row++) {
    let ownSquares: f64 = 0;
    let warpedSquares: f64 = 0;
    let before: f32 = NaN;
    for (let column = 0, cell = row * width; column < width; column++, cell++) {
      const value = warpedAt(level, column, row, margin);
      const step = value - before;
      level.warped[cell] = before = value;
      if (isNaN(step)) continue;
      const ownStep = level.own[cell] - level.own[cell - 1];
      ownSquares += ownStep * ownStep;
      warpedSquares += step * step;
    }
    setDouble(contrasts, 2 * row, ownSquares);
    setDouble(contrasts, 2 * row + 1, warpedSquares);
  }
}

/** Writes each cell's own moments, with the warped picture multiplied by `gain`. */
export function flowMomentRows(begin: i32, end: i32, level: LucasKanadeLevel, gain: f32): void {
  const width = level.flow.width;
  const own = level.own;
  const moments = level.moments;
  for (let cell = begin * width; cell < end * width; cell++) {
    if (isNaN(level.warped[cell])) {
      for (let part = 0; part < 3; part++) moments.setVector(3 * cell + part, f32x4.splat(0));
      continue;
    }
    const across = (own[cell + 1] - own[cell - 1]) / 2;
    const down = (own[cell + width] - own[cell - width]) / 2;
    const residual = own[cell] - gain * level.warped[cell];
    moments.setVector(3 * cell, f32x4(1, across, down, residual));
    moments.setVector(3 * cell + 1, f32x4(across * across, across * down, down * down, across * residual));
    moments.setVector(3 * cell + 2, f32x4(down * residual, 0, 0, 0));
  }
}

/** Solves each window's damped normal equations, with its means taken out, and steps by at most `longest` cells. */
export function stepFlowRows(begin: i32, end: i32, level: LucasKanadeLevel, damping: f64, longest: f64): void {
  const flow = level.flow;
  const data = Floats.at(flow.data);
  const motion = level.motion;
  const sums = level.moments;
  for (let row = max(begin, 1); row < min(end, flow.height - 1); row++) {
    for (let cell = row * flow.width + 1; cell < (row + 1) * flow.width - 1; cell++) {
      const at = 12 * cell;
      const weight = <f64>sums[at];
      if (weight < 1e-3) continue;
      const meanX = sums[at + 1] / weight;
      const meanY = sums[at + 2] / weight;
      const xx = sums[at + 4] - meanX * sums[at + 1] + damping * (weight + 0.02);
      const xy = sums[at + 5] - meanX * sums[at + 2];
      const yy = sums[at + 6] - meanY * sums[at + 2] + damping * (weight + 0.02);
      const gradientX = sums[at + 7] - meanX * sums[at + 3];
      const gradientY = sums[at + 8] - meanY * sums[at + 3];
      const alongX = yy * gradientX - xy * gradientY;
      const alongY = xx * gradientY - xy * gradientX;
      const gain = flow.step / max(xx * yy - xy * xy, sqrt(alongX * alongX + alongY * alongY) / longest);
      data[2 * cell] += <f32>(gain * (motion.xx * alongX + motion.xy * alongY));
      data[2 * cell + 1] += <f32>(gain * (motion.yx * alongX + motion.yy * alongY));
    }
  }
}
