// sharp can't give a TIFF EXIF or take one a band at a time, so this writes baseline TIFF itself: a strip per band.
import type { Raster, Samples } from '../../../solvers/imaging/raster.ts';
import { exifFor } from '../../metadata/exif.ts';
import { bandRows, bytesOf, type ImageStream, type Metadata, SAMPLE_TYPES, streamOf } from '../image.ts';
import type { Sink } from '../../files/partial-file.ts';
import {
  BIG,
  CLASSIC,
  type Directory,
  type Flavour,
  HEADER_BYTES,
  linkIn,
  longs,
  offsets,
  pointer,
  rational,
  shorts,
  TAG,
  text,
  tiffHeader,
  TYPE,
  type Value,
  writeDirectory,
} from '../../metadata/tiff-directory.ts';
import { compressBands, compressWhole, differences } from './compress.ts';

const COMPRESSION = { none: 1, deflate: 8 };
const PHOTOMETRIC = { grey: 1, rgb: 2 };
const SAMPLE_FORMAT = { unsigned: 1, float: 3 };
const [INTERLEAVED, HORIZONTAL_DIFFERENCES, UNASSOCIATED_ALPHA] = [1, 2, 2];
const DEFAULT_RESOLUTION = rational(72);

export type TiffCompression = keyof typeof COMPRESSION;

interface Strips {
  starts: number[];
  lengths: number[];
}

function describe(image: ImageStream, compression: TiffCompression, strips: Strips, flavour: Flavour): Directory {
  const { width, height, channels, depth, icc, exif } = image;
  const perChannel = (value: number): Value => shorts(...Array<number>(channels).fill(value));
  const directory: Directory = new Map([
    [TAG.xResolution, DEFAULT_RESOLUTION],
    [TAG.yResolution, DEFAULT_RESOLUTION],
    ...(exif ? exifFor(exif, image) : []),
    [TAG.width, longs([width])],
    [TAG.height, longs([height])],
    [TAG.bitsPerSample, perChannel(depth)],
    [TAG.sampleFormat, perChannel(depth === 32 ? SAMPLE_FORMAT.float : SAMPLE_FORMAT.unsigned)],
    [TAG.samplesPerPixel, shorts(channels)],
    [TAG.photometric, shorts(channels < 3 ? PHOTOMETRIC.grey : PHOTOMETRIC.rgb)],
    [TAG.planarConfiguration, shorts(INTERLEAVED)],
    [TAG.compression, shorts(COMPRESSION[compression])],
    [TAG.rowsPerStrip, longs([bandRows(image)])],
    [TAG.stripOffsets, offsets(strips.starts, flavour)],
    [TAG.stripBytes, longs(strips.lengths)],
  ]);
  if (compression === 'deflate' && depth < 32) directory.set(TAG.predictor, shorts(HORIZONTAL_DIFFERENCES));
  if (channels % 2 === 0) directory.set(TAG.extraSamples, shorts(UNASSOCIATED_ALPHA));
  if (icc) directory.set(TAG.iccProfile, { type: TYPE.undefined, bytes: icc });
  return directory;
}

function predicted(band: Samples, { width, channels, depth }: ImageStream): Uint8Array {
  const copy = new SAMPLE_TYPES[depth](band.length);
  const stride = width * channels;
  if (depth === 32) copy.set(band);
  else
    for (let at = 0; at < band.length; at += stride)
      differences(band.subarray(at, at + stride), channels, copy.subarray(at));
  return bytesOf(copy);
}

async function writeStrips(sink: Sink, image: ImageStream, compression: TiffCompression): Promise<Strips> {
  const strips =
    compression === 'none' ? image.bands : compressBands(image.bands, (band) => compressWhole(predicted(band, image)));
  const starts: number[] = [];
  const lengths: number[] = [];
  let writing = Promise.resolve();
  try {
    for await (const strip of strips) {
      await writing;
      starts.push(sink.length);
      lengths.push(strip.byteLength);
      // The next band is made while this one is written. A failure surfaces at the next await.
      (writing = sink.append(bytesOf(strip))).catch(() => undefined);
    }
  } finally {
    await writing;
  }
  await sink.append(new Uint8Array(sink.length % 2));
  return { starts, lengths };
}

/** Leaves room under 4 GiB for the directories, and for noise that compression enlarges. */
const MOST_CLASSIC_BYTES = 4.1e9;

/** An image for each page. A file too large for 32-bit offsets becomes a BigTIFF. */
export async function encodeTiff(
  sink: Sink,
  pages: (ImageStream & { name?: string })[],
  compression: TiffCompression,
): Promise<void> {
  const bytes = pages.reduce((sum, page) => sum + (page.width * page.height * page.channels * page.depth) / 8, 0);
  const flavour = bytes > MOST_CLASSIC_BYTES ? BIG : CLASSIC;
  await sink.append(tiffHeader(0, flavour));
  let link = flavour.word;
  for (const [index, page] of pages.entries()) {
    const directory = describe(page, compression, await writeStrips(sink, page, compression), flavour);
    if (page.name) directory.set(TAG.pageName, text(page.name)).set(TAG.pageNumber, shorts(index, pages.length));
    const start = sink.length;
    await sink.append(writeDirectory(directory, start, flavour));
    await sink.overwrite(link, pointer(start, flavour));
    link = start + linkIn(directory, flavour);
  }
}

/** sharp takes a profile only from a file, so this wraps pixels that are in memory as one. */
export function tiffInMemory(raster: Raster & Metadata): Buffer {
  const image = streamOf(raster);
  const strips: Strips = { starts: [], lengths: [] };
  let end = HEADER_BYTES;
  for (const { byteLength } of image.bands) {
    strips.starts.push(end);
    strips.lengths.push(byteLength);
    end += byteLength;
  }
  const padding = new Uint8Array(end % 2);
  const directory = writeDirectory(describe(image, 'none', strips, CLASSIC), end + padding.length);
  return Buffer.concat([tiffHeader(end + padding.length), bytesOf(raster.data), padding, directory]);
}
