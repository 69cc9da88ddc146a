import { Arena, parallel } from '../../parallel/index.ts';
import { type CompactPlane, newPlane, type Plane } from './raster.ts';

/** Gives enough rows for a chunk to outweigh the cost of claiming it. */
export const rowsPerChunk = (width: number): number => Math.ceil(32768 / width);

export function gaussianTaps(deviation: number): number[] {
  const radius = Math.ceil(3 * deviation - 0.25);
  const taps = Array.from({ length: 2 * radius + 1 }, (_, i) => Math.exp(-0.5 * ((i - radius) / deviation) ** 2));
  const total = taps.reduce((sum, tap) => sum + tap);
  return taps.map((tap) => tap / total);
}

/** Separable correlation with mirrored borders. The two kernels have one odd length; a step of 2 keeps even pixels. */
export function filter(
  arena: Arena,
  plane: Plane | CompactPlane,
  across: readonly number[],
  down = across,
  step: 1 | 2 = 1,
): Plane {
  const { width, height } = plane;
  const out = newPlane(arena, { width: Math.ceil(width / step), height: Math.ceil(height / step) });
  using scratch = new Arena();
  const unit = 'greyPerUnit' in plane ? plane.greyPerUnit : 1;
  const [acrossTaps, downTaps] = [across, down.map((tap) => tap * unit)].map((taps) =>
    scratch.copy(new Float32Array(taps)),
  );
  const radius = (across.length - 1) / 2;
  const rows = scratch.perThread(4 * (2 * width + 2 * radius + 48));
  const separable = scratch.struct('SeparableFilter', { ...plane, across: acrossTaps, down: downTaps, radius, step });
  parallel.filterRows(out.height, rowsPerChunk(width), separable, out.data, rows);
  return out;
}

export const blur = (arena: Arena, plane: Plane | CompactPlane, deviation: number): Plane =>
  filter(arena, plane, gaussianTaps(deviation));

/** Sets `out` to `gain * first + weight * second`. It may be either of them. */
export function blend(out: Float32Array, first: Float32Array, gain: number, second = first, weight = 0): void {
  parallel.blendPlanes(out.length, 1 << 16, first, gain, second, weight, out);
}
