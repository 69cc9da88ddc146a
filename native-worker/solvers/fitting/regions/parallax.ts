import type { Matrix3 } from '../../../api/geometry.ts';
import { NO_REGION } from '../../../tools/structures/api/regions.ts';
import type { Arena } from '../../../parallel/index.ts';
import { colourChannels, type Raster } from '../../imaging/raster.ts';
import type { LabelMap } from '../../imaging/resize.ts';
import type { Monitor } from '../../monitor.ts';
import { resampler } from '../../resampling/resampler.ts';

/** Gives each unlabelled pixel the label nearest to it along rows and columns, or 1 if there is none at all. */
function filledIn({ width, data }: LabelMap): Uint8Array {
  const labels = data.map((label) => (label === NO_REGION ? 1 : label));
  const distances = new Uint16Array(data.length);
  for (let pixel = 0; pixel < data.length; pixel++) if (data[pixel] === NO_REGION) distances[pixel] = 0xffff;
  const offer = (pixel: number, from: number): void => {
    if (!(distances[from] + 1 < distances[pixel])) return;
    distances[pixel] = distances[from] + 1;
    labels[pixel] = labels[from];
  };
  for (const step of [1, -1]) {
    for (let pixel = step > 0 ? 0 : data.length - 1; pixel >= 0 && pixel < data.length; pixel += step) {
      if (distances[pixel] === 0) continue;
      if (pixel % width !== (step > 0 ? 0 : width - 1)) offer(pixel, pixel - step);
      offer(pixel, pixel - step * width);
    }
  }
  return labels;
}

/**
 * The second view as the first saw it: each region is resampled by its own homography, `matrices[label - 1]`.
 * What the second view doesn't cover is transparent.
 */
export function removeParallax(
  arena: Arena,
  second: Raster,
  regions: LabelMap,
  matrices: Matrix3[],
  monitor: Monitor,
): Raster {
  const { width, height } = regions;
  const labels = filledIn(regions);
  const channels = colourChannels(second) + 1;
  const source = { ...second, data: arena.share(second.data) };
  const resamplers = matrices.map((matrix) => resampler(arena, source, { matrix }, { width, height }, 'bicubic'));
  const [data, run] = [arena.like(second.data, labels.length * channels), arena.like(second.data, width * channels)];
  for (let y = 0; y < height; y++) {
    monitor(y / height);
    for (let x = 0, end = 0, row = y * width; x < width; x = end) {
      while (end < width && labels[row + end] === labels[row + x]) end++;
      resamplers[labels[row + x] - 1]({ x, y, width: end - x, height: 1 }, channels, run);
      data.set(run.subarray(0, (end - x) * channels), (row + x) * channels);
    }
  }
  return { width, height, channels, data };
}
