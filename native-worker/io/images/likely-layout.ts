// sharp reads a header in the background, and a solver on this thread would keep the decoding from following it. So the
// usual layouts are told from the file's own bytes, and the decoding starts at once. sharp's answer still decides.
import type { InputFormat } from '../../api/formats.ts';
import { type Directory, numberIn, type ReadAt, TAG } from '../metadata/tiff-directory.ts';
import type { Layout } from './image.ts';

/** Grey or RGB of 8 or 16 bits, as it is stored, before any turning. */
function plain(width = 0, height = 0, channels = 0, depth = 0): Layout | undefined {
  return channels >= 1 && channels <= 4 && (depth === 8 || depth === 16)
    ? { width, height, channels, depth }
    : undefined;
}

/** These markers start a baseline, an extended and a progressive frame. */
const FRAME_MARKERS = [0xffc0, 0xffc1, 0xffc2];
const MOST_SEGMENTS = 300;

function jpegLayout(read: ReadAt): Layout | undefined {
  for (let at = 2, count = 0; count < MOST_SEGMENTS; count++) {
    const segment = read(at, 10);
    if (segment.length < 10 || segment[0] !== 0xff) break;
    // Four channels are CMYK.
    if (FRAME_MARKERS.includes(segment.readUInt16BE()) && segment[9] < 4)
      return plain(segment.readUInt16BE(7), segment.readUInt16BE(5), segment[9], segment[4]);
    at += 2 + segment.readUInt16BE(2);
  }
  return undefined;
}

const PNG_CHANNELS_BY_COLOUR_TYPE = [1, 0, 3, 0, 2, 0, 4];

function pngLayout(read: ReadAt): Layout | undefined {
  const header = Buffer.concat([read(16, 10)], 10);
  return plain(header.readUInt32BE(0), header.readUInt32BE(4), PNG_CHANNELS_BY_COLOUR_TYPE[header[9]], header[8]);
}

const GREY_OR_RGB = [1, 2];

export function tiffLayout(directory: Directory): Layout | undefined {
  const field = (tag: number): number | undefined => numberIn(directory.get(tag));
  if (!GREY_OR_RGB.includes(field(TAG.photometric) ?? 0)) return undefined;
  return plain(field(TAG.width), field(TAG.height), field(TAG.samplesPerPixel) ?? 1, field(TAG.bitsPerSample));
}

export function likelyLayout(format: InputFormat, read: ReadAt): Layout | undefined {
  return format === 'jpeg' ? jpegLayout(read) : format === 'png' ? pngLayout(read) : undefined;
}
