import type { Metadata as SharpMetadata, Sharp } from 'sharp';
import { inputError } from '../api/errors.ts';
import { type InputFormat, MAX_MEGAPIXELS } from '../api/formats.ts';
import type { Size } from '../api/geometry.ts';
import type { Raster, Samples } from '../solvers/imaging/raster.ts';
import { needsOwnDecoder, readHeader, readPixels } from './decoders/index.ts';
import { tiffInMemory } from './encoders/tiff.ts';
import { parseExif, readExif } from './exif.ts';
import { identify } from './identify.ts';
import { type Depth, type Layout, type Metadata, SAMPLE_TYPES } from './image.ts';
import { locate, pagesIn } from './pages.ts';
import { reading } from './read-at.ts';
import { reclaimBefore } from './reclaim.ts';
import { sharp } from './sharp.ts';

/** A decoded file, upright, with its stored values at their own bit depth. */
export interface Photo extends Raster, Metadata {
  file: string;
}

/** A file on disk, and the place of an image among those that it holds. */
interface Source {
  file: string;
  index: number;
}

/** What `decodePhoto` would give, as far as the header tells. */
export interface PhotoHeader extends Layout, Metadata {
  file: string;
  format: InputFormat;
  source: Source;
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
export function open(source: Source | Buffer, ignoreIcc = false): Sharp {
  const [input, page] = Buffer.isBuffer(source) ? [source, 0] : [source.file, source.index];
  return sharp(input, { autoOrient: true, failOn: 'error', limitInputPixels: false, ignoreIcc, page });
}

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

/** The format, which of a TIFF's images is meant, and its EXIF, which sharp does not give. */
function inspect(name: string): Pick<PhotoHeader, 'format' | 'exif' | 'source'> {
  const { file, page } = locate(name);
  return reading(file, (read) => {
    const format = identify(file, read);
    const pages = format === 'tiff' ? pagesIn(read) : [];
    const count = Math.max(pages.length, 1);
    if (page && page > count)
      throw inputError(name, `the file has only ${count === 1 ? 'one page' : `${count} pages`}`);
    const { index = 0, offset } = pages.at((page ?? 1) - 1) ?? {};
    // Pages often leave the camera's details to the first.
    const exif = pages.length > 0 ? new Map([...(readExif(read) ?? []), ...(readExif(read, offset) ?? [])]) : undefined;
    return { format, source: { file, index }, exif: exif?.size ? exif : undefined };
  });
}

function checkSize(file: string, { width, height }: Size): void {
  if (width * height > MAX_MEGAPIXELS * 1e6) {
    throw inputError(file, `at ${width} × ${height} pixels it is over the limit of ${MAX_MEGAPIXELS} megapixels`);
  }
}

/** Reads the header only, and refuses there whatever can be refused. */
export async function probePhoto(file: string): Promise<PhotoHeader> {
  const { format, source, exif } = inspect(file);
  if (needsOwnDecoder(format)) {
    const header = await readHeader(format, source.file);
    checkSize(file, header);
    return { ...header, file, format, source, converted: false };
  }
  const stored = await decoding(file, open(source).metadata());
  const { width, height } = stored.autoOrient;
  checkSize(file, stored.autoOrient);
  const converted = /^(cmyk|lab)/.test(stored.space);
  const depth = converted ? (stored.depth === 'uchar' ? 8 : 16) : DEPTHS[stored.depth];
  if (!depth) throw inputError(file, ODD_SAMPLES);
  // libvips packs 8-bit Lab into four bytes, the last of which sharp takes for alpha.
  const packed = stored.space === 'lab' && stored.depth === 'uchar';
  const channels = converted ? 3 + Number(stored.hasAlpha && !packed) : stored.channels;
  if (channels > 4)
    throw inputError(file, `it has ${channels} channels; save it as grey or RGB, with or without alpha`);
  const metadata = { icc: converted ? undefined : stored.icc, exif: stored.exif ? parseExif(stored.exif) : exif };
  return { file, format, source, width, height, channels, depth, converted, ...metadata };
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

async function storedSamples({ file, format, source, channels, depth, converted }: PhotoHeader): Promise<Samples> {
  if (needsOwnDecoder(format)) return (await readPixels(format, source.file)).data;
  const space = STORED[depth][channels < 3 ? 'grey' : 'colour'];
  if (converted) return samplesOf(file, open(source).toColourspace(space), depth);
  const image = (): Sharp => open(source, true).pipelineColourspace(space).toColourspace(space);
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

/** Cameras on instruments put this many bits into a 16-bit file, and give it no profile. */
const SENSOR_BITS = [12, 14];

/** What to multiply by so that values which don't span their file's range can be seen. */
async function displayGain(file: string, source: Source | Buffer, { depth, channels, icc }: Layout & Metadata) {
  const isGreyFloat = depth === 32 && channels < 3;
  if (!isGreyFloat && (depth !== 16 || icc)) return 1;
  const stats = await decoding(file, open(source).stats());
  const brightest = Math.max(...stats.channels.slice(0, channels < 3 ? 1 : 3).map(({ max }) => max));
  // libvips takes grey floats to run to 255. Ours run to 1, and a measuring instrument's to anything.
  if (isGreyFloat) return 255 / Math.max(brightest, 1);
  return 65535 / (2 ** (SENSOR_BITS.find((bits) => brightest < 2 ** bits) ?? 16) - 1);
}

/** The picture as a screen should show it: upright, 8-bit sRGB, with alpha if it has any. It is never enlarged. */
export async function decodeForDisplay(
  file: string,
  { longestSide }: { longestSide?: number } = {},
): Promise<Raster<Uint8Array>> {
  const header = await probePhoto(file);
  const { format, icc } = header;
  let source: Source | Buffer = header.source;
  if (needsOwnDecoder(format)) source = tiffInMemory({ ...(await readPixels(format, source.file, longestSide)), icc });
  const image = open(source);
  if (longestSide) image.resize(longestSide, longestSide, { fit: 'inside', withoutEnlargement: true });
  const gain = await displayGain(file, source, header);
  if (gain !== 1) image.linear(gain, 0);
  const { data, info } = await decoding(file, image.toColourspace('srgb').raw().toBuffer({ resolveWithObject: true }));
  return { width: info.width, height: info.height, channels: info.channels, data };
}
