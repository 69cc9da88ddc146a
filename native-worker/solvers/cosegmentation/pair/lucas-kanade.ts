// Descriptors place a point to within a pixel or two of the working size. When both photographs show the very same
// object, its own shading places it far better: dense Lucas-Kanade steps, at sizes that double towards the photograph's.
import type { Matrix3 } from '../../../api/geometry.ts';
import { Arena, parallel, type Struct } from '../../../parallel/index.ts';
import { blur, rowsPerChunk } from '../../imaging/filter.ts';
import { type Plane, toPlane } from '../../imaging/raster.ts';
import type { LabelMap } from '../../imaging/resize.ts';
import type { Monitor } from '../../monitor.ts';
import { scaleAt } from '../../motion/models.ts';
import type { ColourPyramid } from '../../segmentation/pyramid.ts';
import { type CoarseFlow, enlargeFlow } from './flow.ts';
import { atStep, resampledBytes, sizeAtStep, tentFilter } from './picture.ts';

interface FlowPass {
  /** The pictures are blurred by this many cells, which is also the longest step. */
  sigma: number;
  /** A tent of this radius, in cells, is the window. */
  radius: number;
  steps: number;
}

const FIRST_PASSES: FlowPass[] = [
  { sigma: 3, radius: 10, steps: 4 },
  { sigma: 1.5, radius: 7, steps: 3 },
  { sigma: 0.8, radius: 5, steps: 3 },
];
const LATER_PASSES: FlowPass[] = [{ sigma: 0.8, radius: 10, steps: 2 }];

/** Beyond this many cells the flow is only interpolated. */
const MOST_CELLS = 3.2e6;
/** A window whose squared gradients are below this, in grey levels per cell, hardly moves. */
const DAMPING = 0.3;
const CELLS_PER_CHUNK = 1 << 15;

interface FlowLevel {
  /** While it is refined, the flow is kept as a residual from this motion between the photographs. */
  motion: Struct<'AffineMotion'>;
  own: Plane;
  other: Plane;
  /** This is the side of a pixel of `other`, in those of its photograph. */
  otherStep: number;
  mask: Uint8Array;
}

/** Takes a pass's Gauss-Newton steps at every cell. Each window's means are taken out, so the lighting may differ. */
function runPass(
  flow: CoarseFlow,
  { motion, own, other, otherStep, mask }: FlowLevel,
  { sigma, radius, steps }: FlowPass,
  checkpoint: () => void,
): void {
  using scratch = new Arena();
  const { width, height } = flow;
  const [cells, rows] = [width * height, rowsPerChunk(width)];
  const [moments, contrasts] = [scratch.f32(12 * cells), scratch.f64(2 * height)];
  const vectors = moments.subarray(0, 4 * cells);
  const level = scratch.struct('LucasKanadeLevel', {
    flow: scratch.struct('FlowGrid', flow),
    motion,
    own: blur(scratch, own, sigma).data,
    other: scratch.struct('FloatPlane', blur(scratch, other, sigma)),
    otherStep,
    mask,
    warped: scratch.f32(cells),
    moments,
  });
  for (let step = 0; step < steps; step++) {
    checkpoint();
    // A window's step is blind to errors finer than the window, which would grow if they were left.
    parallel.flowToHomogeneous(cells, CELLS_PER_CHUNK, flow.data, vectors);
    tentFilter(vectors, [height, width], radius);
    parallel.flowFromHomogeneous(cells, CELLS_PER_CHUNK, vectors, flow.data);

    parallel.warpLevelRows(height, rows, level, Math.ceil(2 * sigma), contrasts);
    const squares = [1, 1];
    contrasts.forEach((sum, at) => (squares[at % 2] += sum));
    // The gain gives the warped picture the contrast of this one.
    parallel.flowMomentRows(height, rows, level, Math.sqrt(squares[0] / squares[1]));
    checkpoint();
    tentFilter(moments, [height, width], radius);
    parallel.stepFlowRows(height, rows, level, DAMPING, sigma);
  }
}

/** Refines `start`, which it overwrites. `matrix` is the similarity nearest to it, and `mask` has the photograph's size. */
export function refineFlow(
  arena: Arena,
  start: CoarseFlow,
  [own, other]: ColourPyramid[],
  matrix: Matrix3,
  mask: LabelMap,
  monitor: Monitor,
): CoarseFlow {
  const [xx, xy, x, yx, yy, y] = matrix;
  const motion = arena.struct('AffineMotion', { xx, xy, x, yx, yy, y });
  const addMotion = (flow: CoarseFlow, sign: number): void =>
    parallel.addMotionRows(flow.height, rowsPerChunk(flow.width), arena.struct('FlowGrid', flow), motion, sign);
  let flow = start;
  addMotion(flow, -1);
  for (let passes = FIRST_PASSES; ; passes = LATER_PASSES) {
    using scratch = new Arena();
    const otherStep = flow.step * scaleAt(matrix, [0, 0]);
    const level = {
      motion,
      own: toPlane(scratch, atStep(scratch, own, flow.step)),
      other: toPlane(scratch, atStep(scratch, other, otherStep)),
      otherStep,
      mask: scratch.copy(resampledBytes(mask, flow.step, flow)),
    };
    const progress = (flow.width * flow.height) / MOST_CELLS;
    for (const pass of passes) runPass(flow, level, pass, () => monitor(progress));
    const step = Math.max(flow.step / 2, 1);
    const size = sizeAtStep(mask, step);
    if (step >= flow.step || size.width * size.height > MOST_CELLS) break;
    flow = enlargeFlow(arena, flow, size, step);
  }
  addMotion(flow, 1);
  return flow;
}
