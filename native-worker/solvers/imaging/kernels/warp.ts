import { threadScratch } from '../../../parallel/kernels/thread';
import { sampleBlock } from './bicubic';
import { offset } from './lanes';

/** `out(x) = plane(matrix x)`. */
@unmanaged
export class PlaneWarp {
  plane: usize;
  width: i32;
  height: i32;
  /** Nine doubles, row by row. */
  matrix: usize;
  /** Samples must lie this many pixels inside the plane's border. */
  margin: f32;
  out: usize;
  outWidth: i32;
}

/** `scratch` holds 24 outWidth + 256 bytes per thread. */
export function warpPlaneRows(begin: i32, end: i32, warp: PlaneWarp, scratch: usize): void {
  const outWidth = warp.outWidth;
  const columns = (outWidth + 3) & ~3;
  const row = threadScratch(scratch);
  const spare = offset(row, columns);
  for (let y = begin; y < end; y++) {
    sampleBlock(warp.plane, warp.width, warp.height, warp.matrix, 0, y, columns, 1, warp.margin, NaN, row, spare);
    memory.copy(offset(warp.out, y * outWidth), row, (<usize>outWidth) << 2);
  }
}
