// Soft edges for a cut-out. Near the boundary a pixel is taken as a mixture of the mean colours on its two sides.
// The mixture gives its opacity, and the background's part is then replaced by the subject's, so that no fringe shows.
import type { Edit } from '../../tools/segment/api/segment.ts';
import { Arena, kernels, parallel } from '../../parallel/index.ts';
import { UNLABELLED } from '../crf/refine/guess.ts';
import { countLabels } from '../imaging/labels.ts';
import { colourChannels, type Raster, whiteOf } from '../imaging/raster.ts';
import type { Monitor } from '../monitor.ts';
import { drawMarks } from './marks.ts';
import { toRgb8, topLevelOf } from './pyramid.ts';

const [ROWS_PER_CHUNK, ROWS_BETWEEN_CHECKS] = [32, 256];
const PIXELS_BETWEEN_CHECKS = 1 << 16;

/** Edges are blurred over more pixels in a larger photograph. */
export const defaultEdgeWidth = ({ width, height }: Raster): number => 3 + Math.round(Math.max(width, height) / 1000);

/** The pixels near the boundary, other than those that the user painted exactly. */
function bandPixels(arena: Arena, { width, height }: Raster, closeness: Uint8Array, edits: Edit[]): Int32Array {
  const band = arena.i32(closeness.length - countLabels(closeness)[0]);
  kernels.listNonzero(closeness, closeness.length, band);
  if (!edits.some(({ kind }) => kind === 'brush' || kind === 'polygon')) return band;
  const exact = new Uint8Array(closeness.length).fill(UNLABELLED);
  drawMarks(exact, { level: 0, x: 0, y: 0, width, height }, edits, ['brush', 'polygon']);
  return arena.copy(band.filter((pixel) => exact[pixel] === UNLABELLED));
}

/** `corrections` are four floats for each pixel, in levels out of 255. */
function decontaminate(photo: Raster, scale: number, pixels: Int32Array, corrections: Float32Array): void {
  const { channels, data } = photo;
  const [colours, whole] = [colourChannels(photo), !(data instanceof Float32Array)];
  const white = whiteOf(photo);
  for (let index = 0; index < pixels.length; index++) {
    for (let c = 0, at = pixels[index] * channels; c < colours; c++, at++) {
      const clean = data[at] + scale * corrections[4 * index + c];
      data[at] = whole ? Math.min(Math.max(Math.round(clean), 0), white) : clean;
    }
  }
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
  const [opacity, closeness] = [scratch.copy(mask), scratch.u8(mask.length)];
  // The kernel reads a copy, since the photograph changes while later pixels still read it.
  const { data } = toRgb8(scratch, photo);
  const image = data === photo.data ? scratch.copy(data) : data;
  const fields = scratch.struct('MatteBand', {
    width,
    height,
    radius,
    image,
    mask: scratch.share(mask),
    closeness,
    opacity,
  });
  for (let top = 0; top < height; top += ROWS_BETWEEN_CHECKS) {
    monitor(top / height / 2);
    parallel.markBand(Math.min(ROWS_BETWEEN_CHECKS, height - top), ROWS_PER_CHUNK, fields, top);
  }
  const band = bandPixels(scratch, photo, closeness, edits);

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
