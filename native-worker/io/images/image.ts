import type { Size } from '../../api/geometry.ts';
import type { Raster, Samples } from '../../solvers/imaging/raster.ts';
import type { Exif } from '../metadata/exif.ts';

/** Bits per sample. 32 is floating point. */
export type Depth = 8 | 16 | 32;

/** Red, green and blue from 0 to 255. */
export type Colour = readonly [number, number, number];

export const SAMPLE_TYPES = { 8: Uint8Array, 16: Uint16Array, 32: Float32Array } as const;

export const depthOf = (samples: Samples): Depth => (8 * samples.BYTES_PER_ELEMENT) as Depth;

export const bytesOf = (view: ArrayBufferView): Buffer => Buffer.from(view.buffer, view.byteOffset, view.byteLength);

export interface Layout extends Size {
  channels: number;
  depth: Depth;
}

export interface Metadata {
  /** The ICC profile that the stored values are in. */
  icc?: Uint8Array;
  exif?: Exif;
}

/** An image on its way to a file, which need never be in memory whole. */
export interface ImageStream extends Layout, Metadata {
  /**
   * The pixels from the top, `bandRows` rows at a time. A band is still being written while the next is made,
   * so its memory may be reused only for the one after that.
   */
  bands: Iterable<Samples> | AsyncIterable<Samples>;
}

const BAND_PIXELS = 1 << 19;

export const bandRows = ({ width, height }: Size): number => Math.min(Math.ceil(BAND_PIXELS / width), height);

/** The first row and the number of rows of each band. */
export function* bandSpans(size: Size): Generator<[top: number, rows: number]> {
  const rows = bandRows(size);
  for (let top = 0; top < size.height; top += rows) yield [top, Math.min(rows, size.height - top)];
}

export function streamOf({
  width,
  height,
  channels,
  data,
  icc,
  exif,
}: Raster & Metadata): ImageStream & { bands: Samples[] } {
  const stride = width * channels;
  const bands = [...bandSpans({ width, height })].map(([top, rows]) =>
    data.subarray(top * stride, (top + rows) * stride),
  );
  return { width, height, channels, depth: depthOf(data), icc, exif, bands };
}
