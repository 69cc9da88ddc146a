// Descriptors place a point to within a pixel or two of the working size. When both photographs show the very same
// object, its own shading places it far better: dense Lucas-Kanade steps, at sizes that double towards the photograph's.
import type { Matrix3 } from '../../../api/geometry.ts';
import { Arena } from '../../../parallel/index.ts';
import { blur } from '../../imaging/filter.ts';
import { type Plane, toPlane } from '../../imaging/raster.ts';
import type { LabelMap } from '../../imaging/resize.ts';
import type { Monitor } from '../../monitor.ts';
import { scaleAt } from '../../motion/models.ts';
import type { ColourPyramid } from '../../segmentation/pyramid.ts';
import { enlargedFlow, type CoarseFlow } from './full-size.ts';
import { atStep, resampledBytes, sizeAtStep, tentFilter } from './picture.ts';

/** How much the pictures are blurred and the radius of the window's tent, both in cells, and how often to descend. */
type FlowPass = [blur: number, radius: number, steps: number];
const FIRST_PASSES: FlowPass[] = [
  [3, 10, 4],
  [1.5, 7, 3],
  [0.8, 5, 3],
];
const LATER_PASSES: FlowPass[] = [[0.8, 10, 2]];

/** Beyond this many cells the flow is only interpolated. */
const MOST_CELLS = 3.2e6;
/** In squared grey levels per cell: a window with fainter gradients than this hardly moves. */
const DAMPING = 0.3;
/** What each window sums: its weight, the two gradients and the residual, then their five products. */
const SUMS = 12;

interface FlowLevel {
  /** Between the photographs. While it is polished, the flow is kept as a departure from this. */
  matrix: Matrix3;
  own: Plane;
  other: Plane;
  /** The side of a pixel of `other`, in those of its photograph. */
  otherStep: number;
  mask: Uint8Array;
}

/** Adds the flow that a matrix makes, times `sign`. */
function addMotion({ width, height, data, step }: CoarseFlow, matrix: Matrix3, sign: number): void {
  for (let row = 0, at = 0; row < height; row++) {
    for (let column = 0; column < width; column++) {
      const x = (column + 0.5) * step - 0.5;
      const y = (row + 0.5) * step - 0.5;
      data[at++] += sign * (matrix[0] * x + matrix[1] * y + matrix[2] - x);
      data[at++] += sign * (matrix[3] * x + matrix[4] * y + matrix[5] - y);
    }
  }
}

/** A window's step is blind to errors finer than the window, which would grow if they were left. */
function smooth({ width, height, data }: CoarseFlow, radius: number): void {
  using scratch = new Arena();
  const sums = scratch.f32(4 * width * height);
  for (let from = 0, at = 0; at < sums.length; at += 4) {
    sums[at] = data[from++];
    sums[at + 1] = data[from++];
    sums[at + 2] = 1;
  }
  tentFilter(sums, [height, width], radius);
  for (let to = 0, at = 0; at < sums.length; at += 4) {
    data[to++] = sums[at] / sums[at + 2];
    data[to++] = sums[at + 1] / sums[at + 2];
  }
}

/** The other picture where the flow leads from each cell well inside the mask; NaN elsewhere. */
function warpedPlane(
  departures: CoarseFlow,
  { matrix, other, otherStep, mask }: FlowLevel,
  margin: number,
): Float32Array {
  const { width, height, step } = departures;
  const data = departures.data.slice();
  addMotion({ ...departures, data }, matrix, 1);
  const shades = new Float32Array(width * height).fill(NaN);
  for (let y = margin; y < height - margin; y++) {
    for (let x = margin, cell = y * width + x; x < width - margin; x++, cell++) {
      if (!(mask[cell - margin] && mask[cell + margin] && mask[cell - margin * width] && mask[cell + margin * width]))
        continue;
      const u = ((x + 0.5) * step + data[2 * cell]) / otherStep - 0.5;
      const v = ((y + 0.5) * step + data[2 * cell + 1]) / otherStep - 0.5;
      if (!(u >= 0 && v >= 0 && u < other.width - 1 && v < other.height - 1)) continue;
      const at = Math.floor(v) * other.width + Math.floor(u);
      const across = u - Math.floor(u);
      const upper = other.data[at] + across * (other.data[at + 1] - other.data[at]);
      const lower =
        other.data[at + other.width] + across * (other.data[at + other.width + 1] - other.data[at + other.width]);
      shades[cell] = upper + (v - Math.floor(v)) * (lower - upper);
    }
  }
  return shades;
}

/** The gain that gives the warped picture the contrast of the other. */
function gainBetween(own: Float32Array, warped: Float32Array): number {
  let [ownSquares, warpedSquares] = [1, 1];
  for (let cell = 1; cell < own.length; cell++) {
    const change = warped[cell] - warped[cell - 1];
    if (Number.isNaN(change)) continue;
    ownSquares += (own[cell] - own[cell - 1]) ** 2;
    warpedSquares += change ** 2;
  }
  return Math.sqrt(ownSquares / warpedSquares);
}

/** One Gauss-Newton step at every cell. Each window's means are taken out, so that the lighting may differ. */
function descend(flow: CoarseFlow, level: FlowLevel, [deviation, radius]: FlowPass): void {
  using scratch = new Arena();
  const { width, height, data, step } = flow;
  const [own, { matrix }] = [level.own.data, level];
  smooth(flow, radius);
  const warped = warpedPlane(flow, level, Math.ceil(2 * deviation));
  const [gain, sums] = [gainBetween(own, warped), scratch.f32(SUMS * width * height)];
  for (let cell = 0, at = 0; cell < warped.length; cell++, at += SUMS) {
    if (Number.isNaN(warped[cell])) continue;
    sums[at] = 1;
    const across = (sums[at + 1] = (own[cell + 1] - own[cell - 1]) / 2);
    const down = (sums[at + 2] = (own[cell + width] - own[cell - width]) / 2);
    const residual = (sums[at + 3] = own[cell] - gain * warped[cell]);
    sums[at + 4] = across * across;
    sums[at + 5] = across * down;
    sums[at + 6] = down * down;
    sums[at + 7] = across * residual;
    sums[at + 8] = down * residual;
  }
  tentFilter(sums, [height, width], radius);

  for (let y = 1; y < height - 1; y++) {
    for (let x = 1, at = SUMS * (y * width + 1); x < width - 1; x++, at += SUMS) {
      const weight = sums[at];
      if (weight < 1e-3) continue;
      const xx = sums[at + 4] - sums[at + 1] ** 2 / weight + DAMPING * (weight + 0.02);
      const xy = sums[at + 5] - (sums[at + 1] * sums[at + 2]) / weight;
      const yy = sums[at + 6] - sums[at + 2] ** 2 / weight + DAMPING * (weight + 0.02);
      const pullX = sums[at + 7] - (sums[at + 1] * sums[at + 3]) / weight;
      const pullY = sums[at + 8] - (sums[at + 2] * sums[at + 3]) / weight;
      // The step is in this picture's cells, and is trusted only as far as the blur reaches.
      const alongX = yy * pullX - xy * pullY;
      const alongY = xx * pullY - xy * pullX;
      const divisor = Math.max(xx * yy - xy * xy, Math.sqrt(alongX ** 2 + alongY ** 2) / deviation);
      data[2 * (y * width + x)] += (step * (matrix[0] * alongX + matrix[1] * alongY)) / divisor;
      data[2 * (y * width + x) + 1] += (step * (matrix[3] * alongX + matrix[4] * alongY)) / divisor;
    }
  }
}

/** `matrix` is the similarity nearest to the flow, and `mask` is the size of this one. */
export function refineFlow(
  start: CoarseFlow,
  [own, other]: ColourPyramid[],
  matrix: Matrix3,
  mask: LabelMap,
  monitor: Monitor,
): CoarseFlow {
  let flow: CoarseFlow = { ...start, data: start.data.slice() };
  addMotion(flow, matrix, -1);
  for (let passes = FIRST_PASSES; ; passes = LATER_PASSES) {
    using scratch = new Arena();
    const otherStep = flow.step * scaleAt(matrix, [0, 0]);
    const planes = [atStep(scratch, own, flow.step), atStep(scratch, other, otherStep)].map((image) =>
      toPlane(scratch, image),
    );
    const inside = resampledBytes(mask, flow.step, flow);
    for (const pass of passes) {
      const [ownPlane, otherPlane] = planes.map((plane) => blur(scratch, plane, pass[0]));
      for (let done = 0; done < pass[2]; done++) {
        monitor((flow.width * flow.height) / MOST_CELLS);
        descend(flow, { matrix, own: ownPlane, other: otherPlane, otherStep, mask: inside }, pass);
      }
    }
    const step = Math.max(flow.step / 2, 1);
    const size = sizeAtStep(mask, step);
    if (step >= flow.step || size.width * size.height > MOST_CELLS) break;
    flow = {
      ...enlargedFlow(flow, flow.step / step, size, () => monitor((size.width * size.height) / MOST_CELLS)),
      step,
    };
  }
  addMotion(flow, matrix, 1);
  return flow;
}
