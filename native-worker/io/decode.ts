import { closeSync, openSync, readSync, statSync } from 'node:fs';
import type { Metadata as SharpMetadata, Sharp } from 'sharp';
import { inputError } from '../api/errors.ts';
import { type InputFormat, MAX_MEGAPIXELS } from '../api/formats.ts';
import type { Raster, Samples } from '../solvers/imaging/raster.ts';
import { parseExif, readExif } from './exif.ts';
import { explain } from './file-errors.ts';
import { identify } from './identify.ts';
import { type Depth, type Layout, type Metadata, SAMPLE_TYPES } from './image.ts';
import { reclaimBefore } from './reclaim.ts';
import { sharp } from './sharp.ts';

/** A decoded file, upright, with its stored values at their own bit depth. */
export interface Photo extends Raster, Metadata {
  file: string;
}

/** What `decodePhoto` would give, as far as the header tells. */
export interface PhotoHeader extends Layout, Metadata {
  file: string;
  format: InputFormat;
  /** True for CMYK and Lab, which no solver works in: they are decoded to sRGB. */
  converted: boolean;
}

const DEPTHS: Partial<Record<SharpMetadata['depth'], Depth>> = { uchar: 8, ushort: 16, float: 32 };
const ODD_SAMPLES = 'its samples are not 8 or 16 unsigned bits or 32-bit floats; save it as one of those';

/** libvips' names for each depth: of its samples, and of the colour spaces that leave them untouched. */
const STORED = {
  8: { samples: 'uchar', grey: 'b-w', colour: 'srgb' },
  16: { samples: 'ushort', grey: 'grey16', colour: 'rgb16' },
  32: { samples: 'float', grey: 'b-w', colour: 'scrgb' },
} as const;

/** Cameras and editors write many files that decoders warn about but read correctly, so only errors count. */
export const open = (source: string | Buffer, ignoreIcc = false): Sharp =>
  sharp(source, { autoOrient: true, failOn: 'error', limitInputPixels: false, ignoreIcc });

/** The work's result, or the decoder's complaint as an error about the file. */
export async function decoding<T>(file: string, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    const [line] = (error as Error).message.replace(/^Input file has corrupt header:\s*/, '').split('\n');
    if (/out of memory|allocat/i.test(line)) throw inputError(file, 'there is not enough memory to decode it');
    if (/not a whole number of bytes|samples out of range/.test(line)) throw inputError(file, ODD_SAMPLES);
    throw inputError(file, `the file is damaged or incomplete (${line.trim() || 'bad header'})`);
  }
}

/** The format, and a TIFF's EXIF, which sharp does not give. */
function inspect(file: string): Pick<PhotoHeader, 'format' | 'exif'> {
  let descriptor: number | undefined;
  try {
    // Opening a pipe would wait for ever.
    if (!statSync(file).isFile()) throw inputError(file, 'it is a folder or a device, not a file');
    const opened = (descriptor = openSync(file, 'r'));
    const read = (offset: number, length: number): Buffer => {
      const bytes = Buffer.alloc(length);
      return bytes.subarray(0, readSync(opened, bytes, 0, length, offset));
    };
    const format = identify(file, read);
    return { format, exif: format === 'tiff' ? readExif(read) : undefined };
  } catch (error) {
    throw explain(error, 'input', file);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Reads the header only, and refuses there whatever can be refused. */
export async function probePhoto(file: string): Promise<PhotoHeader> {
  const { format, exif } = inspect(file);
  const stored = await decoding(file, open(file).metadata());
  const { width, height } = stored.autoOrient;
  if (width * height > MAX_MEGAPIXELS * 1e6) {
    throw inputError(file, `at ${width} × ${height} pixels it is over the limit of ${MAX_MEGAPIXELS} megapixels`);
  }
  const converted = /^(cmyk|lab)/.test(stored.space);
  const depth = converted ? (stored.depth === 'uchar' ? 8 : 16) : DEPTHS[stored.depth];
  if (!depth) throw inputError(file, ODD_SAMPLES);
  // libvips packs 8-bit Lab into four bytes, the last of which sharp takes for alpha.
  const packed = stored.space === 'lab' && stored.depth === 'uchar';
  const channels = converted ? 3 + Number(stored.hasAlpha && !packed) : stored.channels;
  if (channels > 4)
    throw inputError(file, `it has ${channels} channels; save it as grey or RGB, with or without alpha`);
  const metadata = { icc: converted ? undefined : stored.icc, exif: stored.exif ? parseExif(stored.exif) : exif };
  return { file, format, width, height, channels, depth, converted, ...metadata };
}

async function samplesOf(file: string, image: Sharp, depth: Depth): Promise<Samples> {
  const bytes = await decoding(file, image.raw({ depth: STORED[depth].samples }).toBuffer());
  return new SAMPLE_TYPES[depth](bytes.buffer, bytes.byteOffset, (bytes.length * 8) / depth);
}

function interleave(grey: Samples, alpha: Samples, depth: Depth): Samples {
  const pixels = new SAMPLE_TYPES[depth](2 * grey.length);
  for (let index = 0; index < grey.length; index++) {
    pixels[2 * index] = grey[index];
    pixels[2 * index + 1] = alpha[index];
  }
  return pixels;
}

async function storedSamples({ file, channels, depth, converted }: PhotoHeader): Promise<Samples> {
  const space = STORED[depth][channels < 3 ? 'grey' : 'colour'];
  if (converted) return samplesOf(file, open(file).toColourspace(space), depth);
  const image = (): Sharp => open(file, true).pipelineColourspace(space).toColourspace(space);
  const samples = await samplesOf(file, image(), depth);
  if (channels !== 2 || space !== 'b-w') return samples;
  // sharp drops the alpha of raw output in this colour space.
  return interleave(samples, await samplesOf(file, image().extractChannel(1), depth), depth);
}

export async function decodePhoto(file: string): Promise<Photo> {
  const header = await probePhoto(file);
  const { width, height, channels, icc, exif } = header;
  await reclaimBefore((width * height * channels * header.depth) / 8);
  const data = await storedSamples(header);
  if (data.length !== width * height * channels) throw inputError(file, 'its channels are not grey or RGB');
  return { file, width, height, channels, data, icc, exif };
}

/** The picture as a screen should show it: upright, 8-bit sRGB, with alpha if it has any. It is never enlarged. */
export async function decodeForDisplay(
  file: string,
  { longestSide }: { longestSide?: number } = {},
): Promise<Raster<Uint8Array>> {
  const { depth, channels } = await probePhoto(file);
  const image = open(file);
  if (longestSide) image.resize(longestSide, longestSide, { fit: 'inside', withoutEnlargement: true });
  if (depth === 32 && channels < 3) {
    // libvips takes grey floats to run to 255. Ours run to 1, and a measuring instrument's to anything.
    const [{ max }] = (await decoding(file, open(file).stats())).channels;
    image.linear(255 / Math.max(max, 1), 0);
  }
  const { data, info } = await decoding(file, image.toColourspace('srgb').raw().toBuffer({ resolveWithObject: true }));
  return { width: info.width, height: info.height, channels: info.channels, data };
}
