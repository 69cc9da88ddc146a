import type { Matrix3, Size } from '../../api/geometry.ts';
import { Arena, parallel } from '../../parallel/index.ts';
import { rowsPerChunk } from './filter.ts';
import { newPlane, type Plane } from './raster.ts';

/**
 * Samples `plane` at `matrix` times each pixel, by Keys' bicubic kernel. Borders are mirrored for `reach` pixels;
 * beyond that the result is NaN.
 */
export function warpPlane(arena: Arena, plane: Plane, matrix: Matrix3, size: Size = plane, reach = 0): Plane {
  const out = newPlane(arena, size);
  using scratch = new Arena();
  const source = scratch.struct('PlaneSampler', { ...plane, margin: -reach, outside: NaN, stride: plane.width });
  const [entries, rows] = [scratch.copy(Float64Array.from(matrix)), scratch.perThread(24 * size.width + 256)];
  parallel.warpPlaneRows(
    size.height,
    rowsPerChunk(size.width),
    source,
    entries,
    scratch.struct('FloatPlane', out),
    rows,
  );
  return out;
}
