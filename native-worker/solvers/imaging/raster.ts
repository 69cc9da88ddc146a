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

/** A plane in half the memory. Its grey levels are its integers times `greyPerUnit`. */
export interface CompactPlane extends Size {
  data: Uint16Array;
  greyPerUnit: number;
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

const PIXELS_PER_BAND = 1 << 19;

/** Does what `toPlane` does, for integer samples. They pass through shared memory a band at a time. */
export function toCompactPlane(arena: Arena, raster: Raster, first = 0, count = colourChannels(raster)): CompactPlane {
  const { width, height, channels } = raster;
  const [data, sampleBytes] = [arena.u16(width * height), raster.data.BYTES_PER_ELEMENT];
  using scratch = new Arena();
  const band = scratch.like(raster.data, PIXELS_PER_BAND * channels);
  for (let done = 0; done < data.length; done += PIXELS_PER_BAND) {
    const out = data.subarray(done, done + PIXELS_PER_BAND);
    band.set(raster.data.subarray(done * channels, (done + out.length) * channels));
    parallel.compactChannels(out.length, PIXELS_PER_CHUNK, band.subarray(first), sampleBytes, channels, count, out);
  }
  return { width, height, data, greyPerUnit: sampleBytes === 1 ? 1 / count : 255 / 65535 };
}

/** The means of the first three powers of the values that are not NaN. */
export function momentsOf({ data, width, height }: Plane): [number, number, number] {
  using scratch = new Arena();
  const rows = scratch.f64(4 * height);
  parallel.rowMoments(height, Math.ceil(PIXELS_PER_CHUNK / width), data, width, rows);
  const sums = [0, 0, 0, 0];
  for (let i = 0; i < rows.length; i++) sums[i & 3] += rows[i];
  return [sums[1] / sums[0], sums[2] / sums[0], sums[3] / sums[0]];
}
