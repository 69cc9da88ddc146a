// Dense flow in the photographs' own pixels, and what is drawn with it.
import { type FlowField, paintFlow } from '../../../api/flow.ts';
import { IDENTITY, type Matrix3, multiply, type Size } from '../../../api/geometry.ts';
import { Arena, defineTask, parallel, runTasks } from '../../../parallel/index.ts';
import { rowsPerChunk } from '../../imaging/filter.ts';
import { colourChannels, type Raster } from '../../imaging/raster.ts';
import type { Monitor } from '../../monitor.ts';
import { type Correspondence, fitMotion } from '../../motion/fit.ts';
import type { DenseMatches } from './dense-matches.ts';

/** Flow in the photographs' pixels, on a grid whose cells are `step` of them across. */
export interface CoarseFlow extends FlowField {
  step: number;
}

/** Interpolates a flow in shared memory bilinearly, which is exact for a similarity, onto cells of `step` pixels. */
export function enlargeFlow(arena: Arena, flow: CoarseFlow, { width, height }: Size, step = 1): CoarseFlow {
  using scratch = new Arena();
  const fine = { width, height, step, data: arena.f32(2 * width * height) };
  parallel.enlargeFlowRows(
    height,
    rowsPerChunk(width),
    scratch.struct('FlowGrid', flow),
    scratch.struct('FlowGrid', fine),
  );
  return fine;
}

/** The steps are the sides, in their photographs, of a cell of the matches and of a pixel of the other picture. */
export function flowOf({ width, height, partners }: DenseMatches, step: number, otherStep: number): CoarseFlow {
  const data = new Float32Array(partners.length);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 2) {
      data[at] = (partners[at] + 0.5) * otherStep - (x + 0.5) * step;
      data[at + 1] = (partners[at + 1] + 0.5) * otherStep - (y + 0.5) * step;
    }
  }
  return { width, height, data, step };
}

const FITTED_POINTS = 2000;

/** The similarity, after a mirror if there is one, that is nearest to the flow over the mask. */
export function fitSimilarity({ width, data, step }: CoarseFlow, mask: Uint8Array, isMirrored: boolean): Matrix3 {
  const [flip, stride] = [isMirrored ? -1 : 1, Math.ceil(mask.length / FITTED_POINTS)];
  const pairs: Correspondence[] = [];
  for (let pixel = 0; pixel < mask.length; pixel += stride) {
    const [x, y] = [pixel % width, Math.floor(pixel / width)].map((cell) => (cell + 0.5) * step - 0.5);
    if (mask[pixel]) pairs.push({ from: [flip * x, y], to: [x + data[2 * pixel], y + data[2 * pixel + 1]] });
  }
  return multiply(fitMotion(pairs, 'similarity') ?? IDENTITY, [flip, 0, 0, 0, 1, 0, 0, 0, 1]);
}

/** Samples `source` where the flow leads, at its own depth. The result is transparent off the mask and off `source`. */
export function warpByFlow(arena: Arena, source: Raster, flow: CoarseFlow, mask: Uint8Array): Raster {
  using scratch = new Arena();
  const { width, height } = flow;
  const channels = colourChannels(source) + 1;
  const data = arena.like(source.data, width * height * channels);
  const samples = scratch.struct('WarpSource', {
    ...source,
    data: scratch.share(source.data),
    sampleBytes: data.BYTES_PER_ELEMENT,
  });
  parallel.warpRowsByFlow(
    height,
    rowsPerChunk(width),
    samples,
    scratch.struct('FlowGrid', flow),
    scratch.share(mask),
    data,
    scratch.perThread(16 * width),
  );
  return { width, height, channels, data };
}

const PIXELS_PER_TASK = 1 << 16;

const paintFlowPart = defineTask(
  'paintFlowPart',
  ({ flow, mask, radius, out }: { flow: Float32Array; mask: Uint8Array; radius: number; out: Uint8Array }) =>
    (first: number) => {
      const part = mask.subarray(first, first + PIXELS_PER_TASK);
      const data = flow.subarray(2 * first, 2 * (first + part.length));
      out.set(paintFlow({ width: part.length, height: 1, data }, { mask: part, radius }), 4 * first);
    },
);

/** This is `paintFlow` on all threads, for a flow and a mask in shared memory. */
export function paintWheel(
  arena: Arena,
  { width, height, data: flow }: FlowField,
  mask: Uint8Array,
  radius: number,
  monitor: Monitor,
): Raster {
  const out = arena.u8(4 * mask.length);
  const firsts = Array.from({ length: Math.ceil(mask.length / PIXELS_PER_TASK) }, (_, part) => part * PIXELS_PER_TASK);
  runTasks(arena, paintFlowPart, { flow, mask, radius, out }, firsts, monitor);
  return { width, height, channels: 4, data: out };
}
