// sharp reorders a palette, converts rather than tags with a profile, and compresses on one thread. Hence this writer.
import { crc32, deflateSync } from 'node:zlib';
import type { Samples } from '../../../solvers/imaging/raster.ts';
import { exifBlock } from '../../metadata/exif.ts';
import { bytesOf, type ImageStream } from '../image.ts';
import type { Sink } from '../../files/partial-file.ts';
import { compressBands, compressPart, differences } from './compress.ts';

/** Red, green and blue from 0 to 255. */
export type Colour = readonly [number, number, number];

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
const COLOUR_TYPE_BY_CHANNELS = [NaN, 0, 4, 2, 6];
const INDEXED = 3;
const SUB_FILTER = 1;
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

/** zlib's checksum, which Node does not offer. The sums are reduced before they can leave 31 bits. */
function adler32(bytes: Uint8Array, previous: number): number {
  let [low, high] = [previous & 0xffff, previous >>> 16];
  for (let index = 0; index < bytes.length;) {
    for (const end = Math.min(index + 2048, bytes.length); index < end; index++) high += low += bytes[index];
    low %= 65521;
    high %= 65521;
  }
  return high * 65536 + low;
}

function filtered(band: Samples, { width, channels, depth }: ImageStream): Uint8Array {
  const bytes = depth === 16 ? Buffer.from(bytesOf(band)).swap16() : bytesOf(band);
  const pixelBytes = (channels * depth) / 8;
  const stride = width * pixelBytes;
  const rows = new Uint8Array(bytes.length + bytes.length / stride);
  for (let from = 0, to = 0; from < bytes.length; from += stride, to += stride + 1) {
    rows[to] = SUB_FILTER;
    differences(bytes.subarray(from, from + stride), pixelBytes, rows.subarray(to + 1));
  }
  return rows;
}

function preamble(image: ImageStream, palette?: readonly Colour[]): Buffer {
  const { width, height, channels, depth, icc, exif } = image;
  const colourType = palette ? INDEXED : COLOUR_TYPE_BY_CHANNELS[channels];
  const chunks = [SIGNATURE, chunk('IHDR', word(width), word(height), Buffer.of(depth, colourType, 0, 0, 0))];
  if (icc) chunks.push(chunk('iCCP', Buffer.from('ICC profile\0\0'), deflateSync(icc)));
  if (palette) chunks.push(chunk('PLTE', Buffer.from(palette.flat())));
  if (exif) chunks.push(chunk('eXIf', exifBlock(exif, image)));
  return Buffer.concat([...chunks, chunk('IDAT', ZLIB_HEADER)]);
}

/** For 8 and 16 bits. With a palette, the one channel's values are its indices. */
export async function encodePng(sink: Sink, image: ImageStream, palette?: readonly Colour[]): Promise<void> {
  await sink.append(preamble(image, palette));
  let checksum = 1;
  const parts = compressBands(image.bands, (band) => {
    const rows = filtered(band, image);
    checksum = adler32(rows, checksum);
    return compressPart(rows);
  });
  for await (const part of parts) await sink.append(chunk('IDAT', part));
  await sink.append(Buffer.concat([chunk('IDAT', EMPTY_LAST_BLOCK, word(checksum)), chunk('IEND')]));
}
