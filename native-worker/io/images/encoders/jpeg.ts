import { EXIF_PREFIX, exifBlock } from '../../metadata/exif.ts';
import type { ImageStream } from '../image.ts';
import type { Sink } from '../../files/partial-file.ts';
import { sharp } from '../sharp.ts';

export const MAX_JPEG_SIDE = 65500;
const MARKER = { jfif: 0xffe0, exif: 0xffe1, icc: 0xffe2 };
const MAX_SEGMENT_BYTES = 65533;
const ICC_PREFIX = Buffer.from('ICC_PROFILE\0');

function segment(marker: number, ...parts: Uint8Array[]): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(4), ...parts]);
  bytes.writeUInt16BE(marker);
  bytes.writeUInt16BE(bytes.length - 2, 2);
  return bytes;
}

function iccSegments(icc: Uint8Array): Buffer[] {
  const room = MAX_SEGMENT_BYTES - ICC_PREFIX.length - 2;
  const count = Math.ceil(icc.length / room);
  return Array.from({ length: count }, (_, index) =>
    segment(MARKER.icc, ICC_PREFIX, Buffer.of(index + 1, count), icc.subarray(index * room, (index + 1) * room)),
  );
}

/** sharp would convert the pixels to a profile that it is given, so the metadata is spliced in afterwards. */
function metadataSegments(image: ImageStream): Buffer {
  const exif = image.exif && exifBlock(image.exif, image);
  const fits = exif && EXIF_PREFIX.length + exif.length <= MAX_SEGMENT_BYTES;
  return Buffer.concat([
    ...(fits ? [segment(MARKER.exif, EXIF_PREFIX, exif)] : []),
    ...(image.icc ? iccSegments(image.icc) : []),
  ]);
}

/** For 8-bit grey or RGB. */
export async function encodeJpeg(sink: Sink, image: ImageStream, quality: number): Promise<void> {
  const { width, height } = image;
  const channels = image.channels === 1 ? 1 : 3;
  const pixels = new Uint8Array(width * height * channels);
  let filled = 0;
  for await (const band of image.bands) {
    pixels.set(band, filled);
    filled += band.length;
    // Bands may come without any waiting, and messages and signals must still get through.
    await new Promise(setImmediate);
  }
  const jpeg = await sharp(pixels, { raw: { width, height, channels }, limitInputPixels: false })
    .toColourspace(channels === 1 ? 'b-w' : 'srgb')
    .jpeg({ quality, chromaSubsampling: quality >= 90 ? '4:4:4' : '4:2:0' })
    .toBuffer();
  const afterHeader = jpeg.readUInt16BE(2) === MARKER.jfif ? 4 + jpeg.readUInt16BE(4) : 2;
  await sink.append(Buffer.concat([jpeg.subarray(0, afterHeader), metadataSegments(image)]));
  await sink.append(jpeg.subarray(afterHeader));
}
