import type { Box, Size } from '../../api/geometry.ts';
import { Arena, parallel } from '../../parallel/index.ts';
import { rowsPerChunk } from '../imaging/filter.ts';
import { colourChannels, type Raster, whiteOf } from '../imaging/raster.ts';

export type Rgb8 = Raster<Uint8Array>;

/** A part of one level of the pyramid, in that level's pixels, each of which is 2^level of the photograph's across. */
export interface Patch extends Box {
  level: number;
}

const BRIGHTNESS_SAMPLES = 100_000;

/** The stored value that becomes 255. Deep images often use little of their range, and are stretched to their brightest. */
export function topLevelOf(photo: Raster): number {
  const { data, channels } = photo;
  if (data instanceof Uint8Array) return 255;
  const step = channels * Math.ceil(data.length / channels / BRIGHTNESS_SAMPLES);
  let top = 0;
  for (let at = 0; at < data.length; at += step)
    for (let c = 0; c < colourChannels(photo); c++)
      if (data[at + c] > top && data[at + c] < Infinity) top = data[at + c];
  return top || whiteOf(photo);
}

export function toRgb8(arena: Arena, photo: Raster): Rgb8 {
  const { width, height, channels, data } = photo;
  if (channels === 3 && data instanceof Uint8Array) return { width, height, channels, data: arena.share(data) };
  const rgb = arena.u8(3 * width * height);
  using scratch = new Arena();
  const gain = 255 / topLevelOf(photo);
  parallel.toRgb8(width * height, 1 << 16, scratch.share(data), data.BYTES_PER_ELEMENT, channels, gain, rgb);
  return { width, height, channels: 3, data: rgb };
}

/** The photograph in 8-bit colour, halved again and again as levels are asked for. */
export class ColourPyramid {
  private readonly levels: Rgb8[];

  constructor(
    private readonly arena: Arena,
    photo: Raster,
  ) {
    this.levels = [toRgb8(arena, photo)];
  }

  level(level: number): Rgb8 {
    return (this.levels[level] ??= this.halve(this.level(level - 1)));
  }

  crop(arena: Arena, patch: Patch): Rgb8 {
    const { width, height } = patch;
    return { width, height, channels: 3, data: cropBytes(arena, this.level(patch.level), patch, 3) };
  }

  private halve(fine: Rgb8): Rgb8 {
    const [width, height] = [Math.ceil(fine.width / 2), Math.ceil(fine.height / 2)];
    const data = this.arena.u8(3 * width * height);
    parallel.halveRgb8(height, rowsPerChunk(width), fine.data, fine.width, fine.height, data);
    return { width, height, channels: 3, data };
  }
}

export function cropBytes(arena: Arena, image: Size & { data: Uint8Array }, box: Box, channels = 1): Uint8Array {
  const length = box.width * channels;
  const data = arena.u8(length * box.height);
  using scratch = new Arena();
  const corner = scratch.share(image.data).subarray((box.y * image.width + box.x) * channels);
  parallel.copyRows(box.height, 16 * rowsPerChunk(length), length, corner, image.width * channels, data, length);
  return data;
}

/** The pixels of a level that a box of the photograph touches. */
export function patchAt(level: number, box: Box): Patch {
  const cell = 2 ** level;
  const [x, y] = [Math.floor(box.x / cell), Math.floor(box.y / cell)];
  const [right, bottom] = [Math.ceil((box.x + box.width) / cell), Math.ceil((box.y + box.height) / cell)];
  return { level, x, y, width: right - x, height: bottom - y };
}

/** The box at the finest level at which it has no more than that many pixels. */
export function patchWithin(pixels: number, box: Box): Patch {
  for (let level = 0; ; level++) {
    const patch = patchAt(level, box);
    if (patch.width * patch.height <= pixels) return patch;
  }
}
