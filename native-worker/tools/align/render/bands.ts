import type { Size } from '../../../api/geometry.ts';
import { bandRows, bandSpans, type Layout, SAMPLE_TYPES } from '../../../io/images/image.ts';
import type { Arena } from '../../../parallel/index.ts';
import type { Samples } from '../../../solvers/imaging/raster.ts';

/** The bands of an image, each made by `fill` when it is asked for, in two buffers of shared memory used in turn. */
export function* computeBands(
  arena: Arena,
  layout: Layout,
  fill: (band: Samples, top: number, size: Size) => void,
): Generator<Samples> {
  const { width, channels, depth } = layout;
  const buffers = [0, 1].map(() => arena.array<Samples>(SAMPLE_TYPES[depth], bandRows(layout) * width * channels));
  for (const [top, height] of bandSpans(layout)) {
    const band = buffers.reverse()[0].subarray(0, height * width * channels);
    fill(band, top, { width, height });
    yield band;
  }
}
