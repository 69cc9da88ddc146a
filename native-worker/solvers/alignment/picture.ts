import type { Size } from '../../api/geometry.ts';
import { Arena, parallel } from '../../parallel/index.ts';
import { blend, rowsPerChunk } from '../imaging/filter.ts';
import { Pyramid } from '../imaging/pyramid.ts';
import { colourChannels, hasAlpha, type Plane, type Raster, toPlane } from '../imaging/raster.ts';

/** An image as the aligners see it: a pyramid per channel, on a scale of 0 to 255, with NaN where nothing is known. */
export interface Picture extends Size {
  channels: Pyramid[];
  /** Values from here up may be clipped, and are not compared. */
  ceiling: number;
}

/** The planes as they are, with nothing taken for clipped. */
export function pictureOf(arena: Arena, ...planes: Plane[]): Picture {
  const [{ width, height }] = planes;
  return { width, height, channels: planes.map((plane) => new Pyramid(arena, plane)), ceiling: Infinity };
}

/** A hot pixel stands out by this many grey levels at least, or rounding in a flat area would pass for one. */
const FAINTEST_SPECK = 2;
const CEILING = 250;

function removeSpecksAndFindPeak({ data, width, height }: Plane): number {
  using scratch = new Arena();
  const peaks = scratch.f32(height);
  parallel.removeSpecks(height, rowsPerChunk(width), data, width, height, FAINTEST_SPECK, peaks);
  return peaks.reduce((most, peak) => Math.max(most, peak), 0);
}

/**
 * Prepares a photograph: drops hot pixels and transparent areas, and stretches the range that is really used,
 * so that 12-bit data in a 16-bit file behaves like any other. `colour` gives three channels, even for a grey one.
 */
export function preparePicture(arena: Arena, raster: Raster, colour = false): Picture {
  using scratch = new Arena();
  const shared = { ...raster, data: scratch.share(raster.data) };
  const planes = colour
    ? [0, 1, 2].map((channel) => toPlane(arena, shared, channel % colourChannels(raster), 1))
    : [toPlane(arena, shared)];
  if (hasAlpha(raster)) {
    const alpha = toPlane(scratch, shared, raster.channels - 1, 1);
    for (const { data } of planes) parallel.hideTransparent(data.length, 1 << 16, data, alpha.data);
  }
  const peak = Math.max(...planes.map(removeSpecksAndFindPeak));
  if (peak > 0 && Math.abs(peak - 255) > 0.5) for (const { data } of planes) blend(data, data, 255 / peak);
  return { ...pictureOf(arena, ...planes), ceiling: CEILING };
}

/** The channel that stands for the picture where one is enough: grey, or green. */
export const greyOf = ({ channels }: Picture): Pyramid => channels[channels.length >> 1];
