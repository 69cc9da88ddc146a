// Resampling by separable filters: the cubic of Keys, "Cubic convolution interpolation for digital image processing"
// (1981), with a = -1/2, or Lanczos' three-lobed windowed sinc. Stored values are filtered as they are, at positions
// rounded to 1/1024 pixel. Where a frame shrinks, the filter widens with it, so that detail is averaged, not aliased.
import type { Box, Size, Transform } from '../../api/geometry.ts';
import type { RenderOptions } from '../../tools/align/api/render.ts';
import { Arena, parallel } from '../../parallel/index.ts';
import type { Raster, Samples } from '../imaging/raster.ts';
import { isWholePixelShift, frameMapping } from './mapping.ts';

export type Interpolation = RenderOptions['interpolation'];

const sinc = (x: number): number => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

interface InterpolationFilter {
  radius: number;
  weight(distance: number): number;
}

const FILTERS: Record<Interpolation, InterpolationFilter | undefined> = {
  nearest: undefined,
  bicubic: { radius: 2, weight: (d) => (d < 1 ? (1.5 * d - 2.5) * d * d + 1 : ((-0.5 * d + 2.5) * d - 4) * d + 2) },
  lanczos: { radius: 3, weight: (d) => sinc(d) * sinc(d / 3) },
};

// These three are fixed by the kernels.
const PHASES = 1024;
const WEIGHTS_PER_PHASE = 8;
const SCRATCH_BYTES = 8704;

const PIXELS_PER_CHUNK = 1 << 13;

/** For each fraction of a pixel, the weights of the taps from left to right, adding up to one. */
function weightTable(arena: Arena, filter: InterpolationFilter): Float32Array {
  const table = arena.f32(PHASES * WEIGHTS_PER_PHASE);
  const taps = Array.from({ length: 2 * filter.radius }, (_, tap) => tap + 1 - filter.radius);
  for (let phase = 0; phase < PHASES; phase++) {
    const weights = taps.map((tap) => filter.weight(Math.abs(tap - phase / PHASES)));
    const total = weights.reduce((sum, weight) => sum + weight);
    table.set(
      weights.map((weight) => weight / total),
      phase * WEIGHTS_PER_PHASE,
    );
  }
  return table;
}

/**
 * Fills `target`, which is in shared memory and of the frame's sample type, with the frame as it appears in `area`
 * of the reference. `channels` is the frame's, or one more for alpha. Pixels that it doesn't cover are all zero.
 */
export type Resampler = (area: Box, channels: number, target: Samples) => void;

export function resampler(
  arena: Arena,
  frame: Raster,
  transform: Transform,
  reference: Size,
  interpolation: Interpolation,
): Resampler {
  const filter = isWholePixelShift(transform) ? undefined : FILTERS[interpolation];
  const source = arena.struct('ResampledFrame', {
    mapping: frameMapping(arena, reference, { ...transform, size: frame }),
    data: arena.share(frame.data),
    channels: frame.channels,
    sampleBytes: frame.data.BYTES_PER_ELEMENT,
    weights: filter ? weightTable(arena, filter) : null,
    radius: filter?.radius ?? 0,
  });
  const scratch = arena.perThread(SCRATCH_BYTES);
  return (area, channels, data) => {
    using own = new Arena();
    const band = own.struct('CanvasBand', { ...area, channels, data });
    parallel.resampleRows(area.height, Math.ceil(PIXELS_PER_CHUNK / area.width), source, band, scratch);
  };
}
