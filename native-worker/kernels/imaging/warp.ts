import { threadScratch } from '../thread';
import { sampleRun } from './bicubic';
import { offset } from './lanes';

/** Rows of `out(x) = plane(matrix x)`. `scratch` holds outWidth + 4 floats per thread. */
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
  const row = threadScratch(scratch);
  for (let y = begin; y < end; y++) {
    sampleRun(plane, width, height, matrix, 0, y, outWidth, margin, NaN, row);
    memory.copy(offset(out, y * outWidth), row, (<usize>outWidth) << 2);
  }
}
