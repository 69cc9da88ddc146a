// The directory that describes an image stored as a strip for each band.
import type { Raster } from '../../../solvers/imaging/raster.ts';
import { exifFor } from '../../metadata/exif.ts';
import {
  CLASSIC,
  type Directory,
  type Flavour,
  HEADER_BYTES,
  longs,
  offsets,
  rational,
  shorts,
  TAG,
  tiffHeader,
  TYPE,
  type Value,
  writeDirectory,
} from '../../metadata/tiff-directory.ts';
import { bandRows, bytesOf, type ImageStream, type Metadata, streamOf } from '../image.ts';

const COMPRESSION = { none: 1, deflate: 8 };
const PHOTOMETRIC = { grey: 1, rgb: 2 };
const SAMPLE_FORMAT = { unsigned: 1, float: 3 };
const [INTERLEAVED, HORIZONTAL_DIFFERENCES, UNASSOCIATED_ALPHA] = [1, 2, 2];
const DEFAULT_RESOLUTION = rational(72);

export type TiffCompression = keyof typeof COMPRESSION;

export interface Strips {
  starts: number[];
  lengths: number[];
}

export function describe(
  image: ImageStream,
  compression: TiffCompression,
  strips: Strips,
  flavour: Flavour,
): Directory {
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
