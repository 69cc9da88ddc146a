import { threadScratch } from '../../../parallel/kernels/thread';
import { PlaneSampler, sampleBlock } from './bicubic';
import { offset } from './lanes';
import { FloatPlane } from './plane';

/** Sets `out(x) = source(matrix x)`. `scratch` holds 24 bytes for each column of `out`, and 256 more. */
export function warpPlaneRows(
  begin: i32,
  end: i32,
  source: PlaneSampler,
  matrix: usize,
  out: FloatPlane,
  scratch: usize,
): void {
  const columns = (out.width + 3) & ~3;
  const row = threadScratch(scratch);
  for (let y = begin; y < end; y++) {
    sampleBlock(source, matrix, 0, y, columns, 1, row, offset(row, columns));
    memory.copy(offset(out.data, y * out.width), row, (<usize>out.width) << 2);
  }
}
