// sharp reorders a palette, converts rather than tags with a profile, and compresses on one thread. Hence this writer.
import { crc32, deflateSync } from 'node:zlib';
import { kernels } from '../../../parallel/index.ts';
import { exifBlock, pixelsPerMetre } from '../../metadata/exif.ts';
import { mapBands } from '../convert.ts';
import type { Colour, ImageStream } from '../image.ts';
import type { Sink } from '../../files/partial-file.ts';
import { compressBands, compressPart } from './compress.ts';

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
const COLOUR_TYPE_BY_CHANNELS = [NaN, 0, 4, 2, 6];
const INDEXED = 3;
const ZLIB_HEADER = Buffer.of(0x78, 0x01);
const EMPTY_LAST_BLOCK = Buffer.of(0x03, 0x00);

function word(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

export function chunk(type: string, ...parts: Uint8Array[]): Buffer {
  const bytes = Buffer.concat([word(0), Buffer.from(type), ...parts, word(0)]);
  bytes.writeUInt32BE(bytes.length - 12);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

function preamble(image: ImageStream, palette?: readonly Colour[]): Buffer {
  const { width, height, channels, depth, icc, exif } = image;
  const colourType = palette ? INDEXED : COLOUR_TYPE_BY_CHANNELS[channels];
  const chunks = [SIGNATURE, chunk('IHDR', word(width), word(height), Buffer.of(depth, colourType, 0, 0, 0))];
  if (icc) chunks.push(chunk('iCCP', Buffer.from('ICC profile\0\0'), deflateSync(icc)));
  if (palette) chunks.push(chunk('PLTE', Buffer.from(palette.flat())));
  if (exif) chunks.push(chunk('eXIf', exifBlock(exif, image)));
  // Few programs look for a PNG's resolution in its EXIF.
  const perMetre = pixelsPerMetre(exif);
  if (perMetre) chunks.push(chunk('pHYs', ...perMetre.map(word), Buffer.of(1)));
  return Buffer.concat([...chunks, chunk('IDAT', ZLIB_HEADER)]);
}

/** For 8 and 16 bits. With a palette, the one channel's values are its indices. */
export async function encodePng(sink: Sink, image: ImageStream, palette?: readonly Colour[]): Promise<void> {
  await sink.append(preamble(image, palette));
  let checksum = 1;
  const { width, channels, depth } = image;
  const pixelBytes = (channels * depth) / 8;
  const filtered = mapBands(image, { depth: 8, rowLength: 1 + width * pixelBytes }, (band, out, { rows }) => {
    kernels.filterPngRows(band, rows, width * pixelBytes, pixelBytes, depth / 8, out);
    checksum = kernels.adler32(out, out.length, checksum);
  });
  for await (const part of compressBands(filtered, compressPart)) await sink.append(chunk('IDAT', part));
  await sink.append(Buffer.concat([chunk('IDAT', EMPTY_LAST_BLOCK, word(checksum >>> 0)), chunk('IEND')]));
}
