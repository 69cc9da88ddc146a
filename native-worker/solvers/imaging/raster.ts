import type { Size } from '../../api/geometry.ts';
import { Arena, parallel } from '../../parallel/index.ts';

export type Samples = Uint8Array | Uint16Array | Float32Array;

/** Interleaved pixels, row by row: grey, grey and alpha, RGB or RGBA. Alpha is not premultiplied. */
export interface Raster<Data extends Samples = Samples> extends Size {
  channels: number;
  data: Data;
}

/** One channel of floats, row by row, in shared memory. */
export interface Plane extends Size {
  data: Float32Array;
}

export const hasAlpha = ({ channels }: Pick<Raster, 'channels'>): boolean => channels % 2 === 0;

export const colourChannels = ({ channels }: Pick<Raster, 'channels'>): number => (channels < 3 ? 1 : 3);

/** The stored value of white, and of full opacity. */
export function whiteOf({ data }: Pick<Raster, 'data'>): number {
  return data instanceof Float32Array ? 1 : 2 ** (8 * data.BYTES_PER_ELEMENT) - 1;
}

export function newPlane(arena: Arena, { width, height }: Size): Plane {
  return { width, height, data: arena.f32(width * height) };
}

const PIXELS_PER_CHUNK = 1 << 16;

/** The mean of `count` channels from channel `first`, by default the grey level, on a scale of 0 to 255. */
export function toPlane(arena: Arena, raster: Raster, first = 0, count = colourChannels(raster)): Plane {
  const plane = newPlane(arena, raster);
  using scratch = new Arena();
  const data = scratch.share(raster.data);
  const gain = 255 / whiteOf(raster) / count;
  parallel.mixChannels(
    plane.data.length,
    PIXELS_PER_CHUNK,
    data,
    data.BYTES_PER_ELEMENT,
    raster.channels,
    first,
    count,
    gain,
    plane.data,
  );
  return plane;
}
