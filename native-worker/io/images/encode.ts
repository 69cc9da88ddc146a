import { extname } from 'node:path';
import { CoalignError } from '../../api/errors.ts';
import { OUTPUT_EXTENSIONS, type OutputFormat } from '../../api/formats.ts';
import { hasAlpha, type Raster } from '../../solvers/imaging/raster.ts';
import { flatten, limitDepth } from './convert.ts';
import { encodeJpeg, MAX_JPEG_SIDE } from './encoders/jpeg.ts';
import { encodePng } from './encoders/png.ts';
import { encodeTiff } from './encoders/tiff.ts';
import type { TiffCompression } from './encoders/tiff-layout.ts';
import { type Colour, type Depth, depthOf, type ImageStream, type Metadata, streamOf } from './image.ts';
import type { OutputFolder } from '../files/output-folder.ts';

export interface EncodeOptions {
  /** Of TIFF. */
  compression?: TiffCompression;
  /** Of JPEG, from 1 to 100. */
  quality?: number;
  /** Lays the image over this colour and drops its alpha. JPEG has no alpha, and takes black unless told. */
  background?: Colour;
}

/** The most bits per sample that each format holds. */
export const DEEPEST = { tiff: 32, png: 16, jpeg: 8 } as const satisfies Record<OutputFormat, Depth>;

/** What a photograph would lose in a format, in words that are the same for every photograph. */
export function lossesIn(format: OutputFormat, photo: Raster & { losses?: string[] }): string[] {
  const depth = depthOf(photo.data);
  const source = depth === 32 ? 'floating-point' : `${depth}-bit`;
  const precision = `${format.toUpperCase()} holds ${DEEPEST[format]} bits, so ${source} frames lose precision; TIFF keeps it`;
  return [
    ...(depth > DEEPEST[format] ? [precision] : []),
    ...(format === 'jpeg' && hasAlpha(photo)
      ? ['JPEG holds no transparency, so it is black; PNG and TIFF keep it']
      : []),
    ...(photo.losses ?? []),
  ];
}

export function formatOf(name: string): OutputFormat {
  const formats = Object.keys(OUTPUT_EXTENSIONS) as OutputFormat[];
  const format = formats.find((format) => `.${OUTPUT_EXTENSIONS[format]}` === extname(name));
  if (!format) throw new CoalignError('usage', `${name}: images are written as .tif, .png or .jpg`);
  return format;
}

/** Writes an image in the format that its name ends in, as deep as that allows, with its profile and EXIF. */
export async function writeImage(
  out: OutputFolder,
  name: string,
  source: (Raster & Metadata) | ImageStream,
  { compression = 'none', quality = 95, background }: EncodeOptions = {},
): Promise<void> {
  const format = formatOf(name);
  let image: ImageStream = 'bands' in source ? source : streamOf(source);
  if (format === 'jpeg' && Math.max(image.width, image.height) > MAX_JPEG_SIDE) {
    throw new CoalignError('output', `${name}: JPEG holds at most ${MAX_JPEG_SIDE} pixels a side; use TIFF or PNG`);
  }
  if (background || format === 'jpeg') image = flatten(image, background ?? [0, 0, 0]);
  await out.stream(name, (sink) => {
    if (format === 'tiff') return encodeTiff(sink, [image], compression);
    const narrowed = limitDepth(image, DEEPEST[format]);
    return format === 'png' ? encodePng(sink, narrowed) : encodeJpeg(sink, narrowed, quality);
  });
}
