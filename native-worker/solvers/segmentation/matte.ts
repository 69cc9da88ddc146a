// Soft edges for a cut-out. Near the boundary a pixel is taken as a mixture of the mean colours on its two sides.
// The mixture gives its opacity, and the background's part is then replaced by the subject's, so that no fringe shows.
import type { Edit } from '../../tools/segment/api/segment.ts';
import { Arena, kernels, parallel } from '../../parallel/index.ts';
import { UNLABELLED } from '../crf/refine/guess.ts';
import { colourChannels, type Raster, whiteOf } from '../imaging/raster.ts';
import type { Monitor } from '../monitor.ts';
import { drawMarks } from './marks.ts';
import { toRgb8, topLevelOf } from './pyramid.ts';

const ROWS_BETWEEN_CHECKS = 32;
const PIXELS_BETWEEN_CHECKS = 1 << 16;

/** Edges are blurred over more pixels in a larger photograph. */
export const defaultEdgeWidth = ({ width, height }: Raster): number => 3 + Math.round(Math.max(width, height) / 1000);

/** The pixels near the boundary, other than those that the user painted exactly. */
function bandPixels(arena: Arena, { width, height }: Raster, closeness: Uint8Array, edits: Edit[]): Int32Array {
  const exact = new Uint8Array(closeness.length).fill(UNLABELLED);
  drawMarks(exact, { level: 0, x: 0, y: 0, width, height }, edits, ['brush', 'polygon']);
  const band: number[] = [];
  for (let pixel = 0; pixel < closeness.length; pixel++)
    if (closeness[pixel] && exact[pixel] === UNLABELLED) band.push(pixel);
  return arena.copy(Int32Array.from(band));
}

/** `corrections` are four floats for each pixel, in levels out of 255. */
function decontaminate(photo: Raster, scale: number, pixels: Int32Array, corrections: Float32Array): void {
  const { channels, data } = photo;
  const [colours, whole] = [colourChannels(photo), !(data instanceof Float32Array)];
  const white = whiteOf(photo);
  pixels.forEach((pixel, index) => {
    for (let c = 0, at = pixel * channels; c < colours; c++, at++) {
      const clean = data[at] + scale * corrections[4 * index + c];
      data[at] = whole ? Math.min(Math.max(Math.round(clean), 0), white) : clean;
    }
  });
}

/**
 * Returns the opacity, which is over a half exactly where the mask of 0 and 255 is set, and takes the background out
 * of the photograph's own pixels where it is partial.
 */
export function softenEdges(
  photo: Raster,
  mask: Uint8Array,
  edits: Edit[],
  radius: number,
  monitor: Monitor,
): Uint8Array {
  using scratch = new Arena();
  const { width, height } = photo;
  const [hard, opacity, closeness] = [scratch.copy(mask), scratch.copy(mask), scratch.u8(mask.length)];
  for (let top = 0; top < height; top += ROWS_BETWEEN_CHECKS) {
    monitor(top / height / 2);
    kernels.markBand(top, Math.min(top + ROWS_BETWEEN_CHECKS, height), hard, width, height, radius, closeness);
  }
  const band = bandPixels(scratch, photo, closeness, edits);
  // A copy, since the photograph changes while later pixels still read it.
  const image = toRgb8(scratch, { ...photo, data: scratch.copy(photo.data) }).data;
  const fields = scratch.struct('MatteBand', { width, height, radius, image, mask: hard, closeness, opacity });
  const scale = topLevelOf(photo) / 255;
  for (let first = 0; first < band.length; first += PIXELS_BETWEEN_CHECKS) {
    monitor(0.5 + first / band.length / 2);
    using batch = new Arena();
    const pixels = band.subarray(first, first + PIXELS_BETWEEN_CHECKS);
    const corrections = batch.f32(4 * pixels.length);
    parallel.mattePixels(pixels.length, 1024, fields, pixels, corrections);
    decontaminate(photo, scale, pixels, corrections);
  }
  return new Uint8Array(opacity);
}
