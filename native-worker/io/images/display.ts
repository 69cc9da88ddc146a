// Pictures as a screen should show them: upright, 8-bit sRGB, with alpha if they have any, and never enlarged.
import type { Raster } from '../../solvers/imaging/raster.ts';
import { tiffInMemory } from './encoders/tiff-layout.ts';
import { depthOf, type Layout, type Metadata } from './image.ts';
import { decoding, open, type Source } from './open.ts';

/** Cameras on instruments put this many bits into a 16-bit file, and give it no profile. */
const SENSOR_BITS = [12, 14];

const SAMPLE_SIDE = 1024;

/** Of a 16-bit image. A sample takes a fraction of the time of sharp's statistics. */
async function brightestSampled(file: string, source: Source | Buffer): Promise<number> {
  const sample = open(source).resize(SAMPLE_SIDE, SAMPLE_SIDE, {
    fit: 'fill',
    kernel: 'nearest',
    withoutEnlargement: true,
  });
  const bytes = await decoding(file, sample.removeAlpha().toColourspace('rgb16').raw({ depth: 'ushort' }).toBuffer());
  return new Uint16Array(bytes.buffer, bytes.byteOffset, bytes.length / 2).reduce((most, value) =>
    Math.max(most, value),
  );
}

/** What to multiply by so that values which don't span their file's range can be seen. */
async function displayGain(file: string, source: Source | Buffer, { depth, channels, icc }: Layout & Metadata) {
  if (depth === 32 && channels < 3) {
    // libvips takes grey floats to run to 255. Ours run to 1, and a measuring instrument's to anything.
    const [{ max }] = (await decoding(file, open(source).stats())).channels;
    return 255 / Math.max(max, 1);
  }
  if (depth !== 16 || icc) return 1;
  const brightest = await brightestSampled(file, source);
  return 65535 / (2 ** (SENSOR_BITS.find((bits) => brightest < 2 ** bits) ?? 16) - 1);
}

export async function show(
  file: string,
  source: Source | Buffer,
  header: Layout & Metadata,
  longestSide?: number,
): Promise<Raster<Uint8Array>> {
  const image = open(source);
  if (longestSide) image.resize(longestSide, longestSide, { fit: 'inside', withoutEnlargement: true });
  const gain = await displayGain(file, source, header);
  if (gain !== 1) image.linear(gain, 0);
  const { data, info } = await decoding(file, image.toColourspace('srgb').raw().toBuffer({ resolveWithObject: true }));
  return { width: info.width, height: info.height, channels: info.channels, data };
}

export const showRaster = (
  file: string,
  raster: Raster & Metadata,
  longestSide?: number,
): Promise<Raster<Uint8Array>> =>
  show(file, tiffInMemory({ ...raster, exif: undefined }), { ...raster, depth: depthOf(raster.data) }, longestSide);
