// sharp can't give a TIFF EXIF or take one a band at a time, so this writes baseline TIFF itself: a strip per band.
import type { Samples } from '../../solvers/imaging/raster.ts';
import { exifFor } from '../exif.ts';
import { bandRows, bytesOf, type ImageStream, SAMPLE_TYPES } from '../image.ts';
import type { Sink } from '../partial-file.ts';
import { type Directory, longs, shorts, tiffHeader, TYPE, type Value, writeDirectory } from '../tiff-directory.ts';
import { compressBands, compressWhole, differences } from './compress.ts';

const TAG = {
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  stripOffsets: 273,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripBytes: 279,
  xResolution: 282,
  yResolution: 283,
  planarConfiguration: 284,
  predictor: 317,
  extraSamples: 338,
  sampleFormat: 339,
  iccProfile: 34675,
};
const COMPRESSION = { none: 1, deflate: 8 };
const PHOTOMETRIC = { grey: 1, rgb: 2 };
const SAMPLE_FORMAT = { unsigned: 1, float: 3 };
const [INTERLEAVED, HORIZONTAL_DIFFERENCES, UNASSOCIATED_ALPHA] = [1, 2, 2];
const DEFAULT_RESOLUTION: Value = { ...longs([72, 1]), type: TYPE.rational };

export type TiffCompression = keyof typeof COMPRESSION;

function describe(image: ImageStream, compression: TiffCompression, offsets: number[], lengths: number[]): Directory {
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
    [TAG.stripOffsets, longs(offsets)],
    [TAG.stripBytes, longs(lengths)],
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

export async function encodeTiff(sink: Sink, image: ImageStream, compression: TiffCompression): Promise<void> {
  const strips =
    compression === 'none' ? image.bands : compressBands(image.bands, (band) => compressWhole(predicted(band, image)));
  const offsets: number[] = [];
  const lengths: number[] = [];
  let writing = sink.append(tiffHeader(0));
  try {
    for await (const strip of strips) {
      await writing;
      offsets.push(sink.length);
      lengths.push(strip.byteLength);
      // The next band is made while this one is written. A failure surfaces at the next await.
      (writing = sink.append(bytesOf(strip))).catch(() => undefined);
    }
  } finally {
    await writing;
  }
  await sink.append(new Uint8Array(sink.length % 2));
  await sink.overwrite(0, tiffHeader(sink.length));
  await sink.append(writeDirectory(describe(image, compression, offsets, lengths), sink.length));
}
