import { threadScratch } from '../thread';
import { sampleBlock } from './bicubic';
import { offset } from './lanes';

/** Rows of `out(x) = plane(matrix x)`. `scratch` holds 24 outWidth + 256 bytes per thread. */
export function warpPlaneRows(
  begin: i32,
  end: i32,
  plane: usize,
  width: i32,
  height: i32,
  matrix: usize,
  margin: f32,
  out: usize,
  outWidth: i32,
  scratch: usize,
): void {
  const columns = (outWidth + 3) & ~3;
  const row = threadScratch(scratch);
  for (let y = begin; y < end; y++) {
    sampleBlock(plane, width, height, matrix, 0, y, columns, 1, margin, NaN, row, offset(row, columns));
    memory.copy(offset(out, y * outWidth), row, (<usize>outWidth) << 2);
  }
}
