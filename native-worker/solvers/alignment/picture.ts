import type { Size } from '../../api/geometry.ts';
import { Arena, kernels, parallel } from '../../parallel/index.ts';
import { blend, filter, rowsPerChunk } from '../imaging/filter.ts';
import { levelWithin, Pyramid } from '../imaging/pyramid.ts';
import {
  colourChannels,
  type CompactPlane,
  hasAlpha,
  type Plane,
  type Raster,
  toCompactPlane,
  toPlane,
} from '../imaging/raster.ts';

/** An image as the aligners see it: a pyramid per channel, on a scale of 0 to 255, with NaN where nothing is known. */
export interface Picture extends Size {
  channels: Pyramid[];
  /** Values from here up may be clipped, and are not compared. */
  ceiling: number;
}

/** A picture takes up to this many bytes for each pixel of a channel. */
export const PYRAMID_BYTES = 5.4;

/** The planes as they are, with nothing taken for clipped. */
export function pictureOf(arena: Arena, ...planes: (Plane | CompactPlane)[]): Picture {
  const [{ width, height }] = planes;
  return { width, height, channels: planes.map((plane) => new Pyramid(arena, plane)), ceiling: Infinity };
}

/** A hot pixel stands out by this many grey levels at least, or rounding in a flat area would pass for one. */
const FAINTEST_SPECK = 2;
const CEILING = 250;

/** Beyond this size most of the finest level is never compared, so it is kept compact and read cell by cell. */
const COMPACT_PIXELS = 1.5e6;

function removeSpecksAndFindPeak(plane: Plane | CompactPlane): number {
  const { data, width, height } = plane;
  using scratch = new Arena();
  const peaks = scratch.f32(height);
  const [remove, unit] =
    'greyPerUnit' in plane ? (['removeCompactSpecks', plane.greyPerUnit] as const) : (['removeSpecks', 1] as const);
  parallel[remove](height, rowsPerChunk(width), data, width, height, Math.round(FAINTEST_SPECK / unit), peaks);
  return unit * peaks.reduce((most, peak) => Math.max(most, peak), 0);
}

function planesOf(arena: Arena, raster: Raster, colour: boolean): (Plane | CompactPlane)[] {
  const mixes = colour
    ? [0, 1, 2].map((channel) => [channel % colourChannels(raster), 1])
    : [[0, colourChannels(raster)]];
  if (raster.width * raster.height > COMPACT_PIXELS && !hasAlpha(raster) && !(raster.data instanceof Float32Array))
    return mixes.map(([first, count]) => toCompactPlane(arena, raster, first, count));
  using scratch = new Arena();
  const shared = { ...raster, data: scratch.share(raster.data) };
  const planes = mixes.map(([first, count]) => toPlane(arena, shared, first, count));
  if (hasAlpha(raster)) {
    const alpha = toPlane(scratch, shared, raster.channels - 1, 1);
    for (const { data } of planes) parallel.hideTransparent(data.length, 1 << 16, data, alpha.data);
  }
  return planes;
}

/** Values that never fall below this share of their peak stand on an offset, as signed data does in an unsigned file. */
const PEDESTAL = 0.6;
const PEDESTAL_PROBES = 1000;

/** A few samples rule out nearly every photograph, and spare it a pass over all. */
function mayHavePedestal(plane: Plane | CompactPlane, peak: number): boolean {
  const { data } = plane;
  const least = (PEDESTAL * peak) / ('greyPerUnit' in plane ? plane.greyPerUnit : 1);
  const stride = Math.ceil(data.length / PEDESTAL_PROBES) | 1;
  for (let at = 0; at < data.length; at += stride) if (data[at] <= least) return false;
  return true;
}

/**
 * Prepares a photograph: drops hot pixels and transparent areas, and stretches the range that is really used,
 * so that 12-bit data, or data on a high offset, behaves like any other. `colour` gives three channels, even for grey.
 */
export function preparePicture(arena: Arena, raster: Raster, colour = false): Picture {
  const planes = planesOf(arena, raster, colour);
  const peaks = planes.map(removeSpecksAndFindPeak).map((own, channel) => {
    const plane = planes[channel];
    if (!mayHavePedestal(plane, own)) return own;
    const { data } = (planes[channel] = 'greyPerUnit' in plane ? filter(arena, plane, [1]) : plane);
    return own - kernels.removePedestal(data, data.length, PEDESTAL * own);
  });
  const peak = Math.max(...peaks);
  for (const plane of peak > 0 && Math.abs(peak - 255) > 0.5 ? planes : []) {
    if ('greyPerUnit' in plane) plane.greyPerUnit *= 255 / peak;
    else blend(plane.data, plane.data, 255 / peak);
  }
  return { ...pictureOf(arena, ...planes), ceiling: CEILING };
}

/** The channel that stands for the picture where one is enough: grey, or green. */
export const greyOf = ({ channels }: Picture): Pyramid => channels[channels.length >> 1];

/** A picture as plain data, which can pass between threads. */
export type SharedPicture = Omit<Picture, 'channels'> & { channels: Pyramid['levels'][] };

/** Makes all the levels first, so that no thread has to repeat them. */
export function sharePicture(picture: Picture): SharedPicture {
  for (const pyramid of picture.channels) pyramid.stored(levelWithin(Math.min(picture.width, picture.height), 16));
  return { ...picture, channels: picture.channels.map(({ levels }) => levels) };
}

export function openPicture(arena: Arena, shared: SharedPicture): Picture {
  return { ...shared, channels: shared.channels.map((levels) => new Pyramid(arena, ...levels)) };
}
