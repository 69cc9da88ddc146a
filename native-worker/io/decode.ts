import sharp from 'sharp';
import { inputError } from '../api/errors.ts';
import type { Raster } from '../solvers/imaging/raster.ts';

/** A decoded file, upright, with its stored values at their own bit depth. */
export interface Photo extends Raster {
  file: string;
}

export async function decodePhoto(file: string): Promise<Photo> {
  try {
    const image = sharp(file, { autoOrient: true, ignoreIcc: true });
    const { depth, channels } = await image.metadata();
    const deep = depth === 'ushort';
    const space = channels < 3 ? (deep ? 'grey16' : 'b-w') : deep ? 'rgb16' : 'srgb';
    const { data, info } = await image
      .toColourspace(space)
      .raw({ depth: deep ? 'ushort' : 'uchar' })
      .toBuffer({ resolveWithObject: true });
    const samples = deep ? new Uint16Array(data.buffer, data.byteOffset, data.length / 2) : data;
    return { file, width: info.width, height: info.height, channels: info.channels, data: samples };
  } catch (error) {
    throw inputError(file, (error as Error).message.split('\n')[0]);
  }
}
