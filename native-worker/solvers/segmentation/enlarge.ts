// Enlarges label maps by joint bilateral upsampling (Kopf and others, SIGGRAPH 2007) of the boundary band only.
// Doubling level by level lets a boundary move up to two coarse pixels in all, but by only one pixel at a time, so
// it follows the photograph's edges without breaking up in its noise. The work is in proportion to the boundary.
import { sameSize, type Size } from '../../api/geometry.ts';
import { Arena, kernels, parallel } from '../../parallel/index.ts';
import { rowsPerChunk } from '../imaging/filter.ts';
import type { Raster } from '../imaging/raster.ts';
import type { LabelMap } from '../imaging/resize.ts';
import type { Monitor } from '../monitor.ts';
import { ColourPyramid, type Patch, patchAt, type Rgb8 } from './pyramid.ts';

const WINDOW = 5;
/** The spatial kernel's standard deviation, in coarse pixels. */
const SPATIAL_DEVIATION = 1.2;

/** For each coarse pixel of the window, its spatial weight for each of the centre's four children. */
const SPATIAL_WEIGHTS = Float32Array.from({ length: 4 * WINDOW ** 2 }, (_, index) => {
  const [voter, child] = [index >> 2, index & 3];
  const dx = (voter % WINDOW) - (WINDOW >> 1) + 0.25 - (child & 1) / 2;
  const dy = Math.floor(voter / WINDOW) - (WINDOW >> 1) + 0.25 - (child >> 1) / 2;
  return Math.exp((-0.5 * (dx * dx + dy * dy)) / SPATIAL_DEVIATION ** 2);
});

/** The labels of a patch as a map of the whole of `level`, which is no coarser. The rest is background. */
export function enlarge(
  arena: Arena,
  pyramid: ColourPyramid,
  patch: Patch,
  patchLabels: Uint8Array,
  level: number,
  monitor: Monitor,
): LabelMap {
  using scratch = new Arena();
  const allocate = (at: number) => {
    const { width, height, data: colours } = pyramid.level(at);
    const labels = (at === level ? arena : scratch).u8(width * height);
    return { width, height, colours, labels, uncertainty: at === level ? null : scratch.u8(width * height) };
  };
  let coarse = allocate(patch.level);
  const corner = coarse.labels.subarray(patch.y * coarse.width + patch.x);
  kernels.copyRows(0, patch.height, patch.width, scratch.share(patchLabels), patch.width, corner, coarse.width);
  const weights = scratch.copy(SPATIAL_WEIGHTS);
  for (let at = patch.level - 1; at >= level; at--) {
    monitor(2 ** (level - at) / 2);
    const fine = allocate(at);
    const [from, to] = [coarse, fine].map((fields) => scratch.struct('LabelLevel', fields));
    parallel.doubleLabels(coarse.height, rowsPerChunk(coarse.width), from, to, weights);
    coarse = fine;
  }
  return { width: coarse.width, height: coarse.height, data: coarse.labels };
}

/** Nearest-neighbour resampling, in which `extent` is how much of the source the new size spans. */
function resample(source: Rgb8, extent: Size, { width, height }: Size): Rgb8 {
  const { channels } = source;
  const data = new Uint8Array(width * height * channels);
  for (let y = 0, to = 0; y < height; y++) {
    const row = Math.min(Math.floor(((y + 0.5) * extent.height) / height), source.height - 1) * source.width;
    for (let x = 0; x < width; x++) {
      const from = (row + Math.min(Math.floor(((x + 0.5) * extent.width) / width), source.width - 1)) * channels;
      for (let channel = 0; channel < channels; channel++) data[to++] = source.data[from + channel];
    }
  }
  return { width, height, channels, data };
}

/**
 * Labels of the photograph's size, from labels of any smaller size. The first doubling is on the labels' own grid,
 * and takes them past a level of the photograph's pyramid, from which the others start.
 */
export function enlargeLabels(photo: Raster, coarse: LabelMap, monitor: Monitor): LabelMap {
  if (sameSize(photo, coarse)) return coarse;
  using scratch = new Arena();
  const { width, height } = photo;
  const pyramid = new ColourPyramid(scratch, photo);
  const level = Math.floor(Math.log2(Math.min(width / coarse.width, height / coarse.height)));
  const patch = patchAt(level, { x: 0, y: 0, width, height });
  const extent = { width: width / 2 ** level, height: height / 2 ** level };
  const twice = { x: 0, y: 0, width: 2 * coarse.width, height: 2 * coarse.height };
  const guide = new ColourPyramid(scratch, resample(pyramid.level(level), extent, twice));
  const doubled = enlarge(scratch, guide, patchAt(1, twice), coarse.data, 0, () => monitor(0));
  const spanned = {
    width: (twice.width * patch.width) / extent.width,
    height: (twice.height * patch.height) / extent.height,
  };
  const onLevel = resample({ ...doubled, channels: 1 }, spanned, patch);
  return { width, height, data: new Uint8Array(enlarge(scratch, pyramid, patch, onLevel.data, 0, monitor).data) };
}
