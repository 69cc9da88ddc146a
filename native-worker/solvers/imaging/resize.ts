// Changes of size in which every pixel of the larger image falls in exactly one cell of the smaller.
import { sameSize, type Size } from '../../api/geometry.ts';
import { Arena, parallel } from '../../parallel/index.ts';
import { rowsPerChunk } from './filter.ts';
import { type Raster, whiteOf } from './raster.ts';

/** A byte for each pixel, row by row. */
export interface LabelMap extends Size {
  data: Uint8Array;
}

/** For each of `length` pixels along a side, the one of `cells` in which its centre lies. */
export const cellsAlong = (length: number, cells: number): Int32Array =>
  new Int32Array(length).map((_, pixel) => ((pixel + 0.5) * cells) / length);

/** Where each cell begins, and where the last one ends. */
export function cellStarts(length: number, cells: number): Int32Array {
  const starts = new Int32Array(cells + 1);
  cellsAlong(length, cells).forEach((cell, pixel) => (starts[cell + 1] = pixel + 1));
  return starts;
}

/** The mean of each cell, or the raster itself if it has that size. */
export function shrinkRaster(arena: Arena, raster: Raster, size: Size): Raster {
  if (sameSize(raster, size)) return raster;
  using scratch = new Arena();
  const { width, height } = size;
  const { channels } = raster;
  const data = arena.f32(width * height * channels);
  const source = scratch.share(raster.data);
  const starts = [
    scratch.copy(cellStarts(raster.height, height)),
    scratch.copy(cellStarts(raster.width, width)),
  ] as const;
  const samples = [source, source.BYTES_PER_ELEMENT, channels] as const;
  parallel.averageCells(height, rowsPerChunk(raster.width), ...samples, ...starts, width, 1 / whiteOf(raster), data);
  return { width, height, channels, data };
}

/** Does as `shrinkRaster`, and rounds to eight bits again. */
export function shrinkBytes(arena: Arena, raster: Raster<Uint8Array>, size: Size): Raster<Uint8Array> {
  if (sameSize(raster, size)) return raster;
  using scratch = new Arena();
  const small = shrinkRaster(scratch, raster, size);
  const data = arena.u8(small.data.length);
  parallel.narrowSamples(data.length, 1 << 16, small.data, 4, data, 1);
  return { ...small, data };
}

/** Each pixel takes the label at its centre. */
export function resizeLabels(labels: LabelMap, { width, height }: Size): LabelMap {
  const data = new Uint8Array(width * height);
  const [columns, rows] = [cellsAlong(width, labels.width), cellsAlong(height, labels.height)];
  for (let y = 0; y < height; y++) {
    const [from, to] = [rows[y] * labels.width, y * width];
    if (rows[y] === rows[y - 1]) data.copyWithin(to, to - width, to);
    else for (let x = 0; x < width; x++) data[to + x] = labels.data[from + columns[x]];
  }
  return { width, height, data };
}
