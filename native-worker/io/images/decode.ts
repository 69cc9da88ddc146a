import type { Metadata as SharpMetadata, Sharp } from 'sharp';
import { inputError } from '../../api/errors.ts';
import { type InputFormat, MAX_MEGAPIXELS } from '../../api/formats.ts';
import type { Size } from '../../api/geometry.ts';
import type { Raster, Samples } from '../../solvers/imaging/raster.ts';
import { needsOwnDecoder, readHeader, readPixels } from './decoders/index.ts';
import { show, showRaster } from './display.ts';
import { parseExif, readExif, withResolution } from '../metadata/exif.ts';
import { numberIn, TAG, TiffReader } from '../metadata/tiff-directory.ts';
import { identify } from './identify.ts';
import { type Depth, type Layout, type Metadata, SAMPLE_TYPES } from './image.ts';
import { likelyLayout, tiffLayout } from './likely-layout.ts';
import { decoding, ODD_SAMPLES, open, type Source } from './open.ts';
import { locate, pagesOf } from './pages.ts';
import { reading } from '../files/read-at.ts';
import { reclaimBefore } from './reclaim.ts';

/** A decoded file, upright, with its stored values at their own bit depth. */
export interface Photo extends Raster, Metadata {
  file: string;
  /** What the file has that no export of it will. */
  losses?: string[];
}

/** What `decodePhoto` would give, as far as the header tells. */
export interface PhotoHeader extends Layout, Metadata {
  file: string;
  format: InputFormat;
  source: Source;
  /** True for CMYK and Lab, which no solver works in: they are decoded to sRGB. */
  converted: boolean;
  /** True if a program that ignores the EXIF orientation would not show it upright. */
  turned?: boolean;
  losses?: string[];
}

const DEPTHS: Partial<Record<SharpMetadata['depth'], Depth>> = { uchar: 8, ushort: 16, float: 32 };

/** libvips' names for each depth: of its samples, and of the colour spaces that leave them untouched. */
const STORED = {
  8: { samples: 'uchar', grey: 'b-w', colour: 'srgb' },
  16: { samples: 'ushort', grey: 'grey16', colour: 'rgb16' },
  32: { samples: 'float', grey: 'b-w', colour: 'scrgb' },
} as const;

/** What is known of a file before any decoder sees it. That includes a TIFF's EXIF, which sharp does not give. */
interface Located extends Pick<PhotoHeader, 'format' | 'exif' | 'source'> {
  likely?: Layout;
}

function inspect(name: string): Located {
  const { file, page } = locate(name);
  return reading(file, (read) => {
    const format = identify(file, read);
    const pages = format === 'tiff' ? pagesOf(file, read) : [];
    const count = Math.max(pages.length, 1);
    if (page && page > count)
      throw inputError(name, `the file has only ${count === 1 ? 'one page' : `${count} pages`}`);
    const chosen = pages.at((page ?? 1) - 1);
    if (!chosen) return { format, source: { file }, likely: likelyLayout(format, read) };
    const directory = new TiffReader(read).directoryAt(chosen.offset);
    const [width = 0, height = 0] = [TAG.width, TAG.height].map((tag) => numberIn(directory.get(tag)));
    checkSize(name, { width, height });
    // Pages often leave the camera's details to the first.
    const exif = new Map([...(readExif(read) ?? []), ...(readExif(read, chosen.offset) ?? [])]);
    return {
      format,
      source: { file, page: chosen },
      exif: exif.size ? exif : undefined,
      likely: tiffLayout(directory),
    };
  });
}

function checkSize(file: string, { width, height }: Size): void {
  if (width * height > MAX_MEGAPIXELS * 1e6) {
    throw inputError(file, `at ${width} × ${height} pixels it is over the limit of ${MAX_MEGAPIXELS} megapixels`);
  }
}

async function headerOf(file: string, { format, source, exif }: Located): Promise<PhotoHeader> {
  if (needsOwnDecoder(format)) {
    const header = await readHeader(format, source.file);
    checkSize(file, header);
    return { ...header, file, format, source, converted: false };
  }
  const stored = await decoding(file, open(source, { headerOnly: true }).metadata());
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
  const metadata = {
    icc: converted ? undefined : stored.icc,
    exif: withResolution(stored.exif ? parseExif(stored.exif) : exif, stored.density),
  };
  const turned = (stored.orientation ?? 1) !== 1;
  const losses = [
    ...(converted ? ['CMYK and Lab are written as sRGB'] : []),
    ...(stored.xmp || stored.iptc ? ['XMP and IPTC, which hold keywords and edits, are not copied'] : []),
  ];
  return { file, format, source, width, height, channels, depth, converted, turned, losses, ...metadata };
}

/** Reads the header only, and refuses there whatever can be refused. */
export const probePhoto = async (file: string): Promise<PhotoHeader> => headerOf(file, inspect(file));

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

async function storedSamples(header: PhotoHeader): Promise<Samples> {
  const { file, format, source, width, height, channels, depth, converted } = header;
  checkSize(file, header);
  await reclaimBefore((width * height * channels * depth) / 8);
  if (needsOwnDecoder(format)) return (await readPixels(format, source.file)).data;
  const space = STORED[depth][channels < 3 ? 'grey' : 'colour'];
  if (converted) return samplesOf(file, open(source).toColourspace(space), depth);
  const image = (): Sharp => open(source, { ignoreIcc: true }).pipelineColourspace(space).toColourspace(space);
  const samples = await samplesOf(file, image(), depth);
  if (channels !== 2 || space !== 'b-w') return samples;
  // sharp drops the alpha of raw output in this colour space.
  return interleave(samples, await samplesOf(file, image().extractChannel(1), depth), depth);
}

export async function decodePhoto(file: string): Promise<Photo> {
  const { likely, ...located } = inspect(file);
  const probing = headerOf(file, located);
  const early = likely && storedSamples({ ...located, ...likely, file, converted: false });
  // If the header is at fault, it has the clearer complaint.
  early?.catch(() => undefined);
  const header = await probing;
  const { width, height, channels, depth, converted, icc, exif, losses } = header;
  const isAsExpected = early && channels === likely.channels && depth === likely.depth && !converted;
  const data = await (isAsExpected ? early : storedSamples(header));
  if (data.length !== width * height * channels) throw inputError(file, 'its channels are not grey or RGB');
  return { file, width, height, channels, data, icc, exif, losses };
}

/** The picture as a screen should show it: upright, 8-bit sRGB, with alpha if it has any. It is never enlarged. */
export async function decodeForDisplay(
  file: string,
  { longestSide }: { longestSide?: number } = {},
): Promise<Raster<Uint8Array>> {
  const header = await probePhoto(file);
  const { format, source, icc } = header;
  if (!needsOwnDecoder(format)) return show(file, source, header, longestSide);
  return showRaster(file, { ...(await readPixels(format, source.file, longestSide)), icc }, longestSide);
}
