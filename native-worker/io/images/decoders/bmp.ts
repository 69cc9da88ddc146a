// Windows bitmaps. bmp-ts decodes them, always to four channels, so the header is read here for what they really hold.
import { readFileSync } from 'node:fs';
import { decode } from 'bmp-ts';
import { inputError } from '../../../api/errors.ts';
import { MAX_MEGAPIXELS } from '../../../api/formats.ts';
import type { Raster } from '../../../solvers/imaging/raster.ts';
import { reading } from '../../files/read-at.ts';
import type { ReadAt } from '../../metadata/tiff-directory.ts';
import type { Header } from './decoder.ts';

const AT = {
  ...{ info: 14, width: 18, height: 22, bits: 28, compression: 30, colours: 46 },
  ...{ masks: 54, alphaMask: 66, space: 70, profile: 126, profileBytes: 130 },
};
const INFO_BYTES = { plain: 40, withAlpha: 56, withProfile: 124 };
const COMPRESSION = { none: 0, masks: 3, masksAndAlpha: 6 };
const PALETTE_BYTES = 1024;

/** What an uncompressed file's pixels mean, whatever masks its header has. */
const PLAIN_MASKS: Partial<Record<number, number[]>> = { 16: [0x7c00, 0x3e0, 0x1f], 32: [0xff0000, 0xff00, 0xff] };

function describe(file: string, read: ReadAt): Header {
  const head = Buffer.concat([read(0, AT.info + INFO_BYTES.withProfile)], AT.info + INFO_BYTES.withProfile);
  const word = (at: number): number => head.readUInt32LE(at);
  const [infoBytes, compression, bits] = [word(AT.info), word(AT.compression), head.readUInt16LE(AT.bits)];
  if (infoBytes < INFO_BYTES.plain || (compression > COMPRESSION.masks && compression !== COMPRESSION.masksAndAlpha))
    throw inputError(file, "it is a rare kind of BMP, which Coalign can't read; save it as PNG first");
  const [width, height] = [head.readInt32LE(AT.width), Math.abs(head.readInt32LE(AT.height))];
  if (width <= 0 || height === 0) throw inputError(file, `its header gives a size of ${width} × ${height}`);

  const palette = read(AT.info + infoBytes, Math.min(4 * (word(AT.colours) || 2 ** bits), PALETTE_BYTES));
  const isGrey = bits <= 8 && palette.every((level, at) => at % 4 === 3 || level === palette[at - (at % 4)]);
  const masksAlpha =
    compression === COMPRESSION.masksAndAlpha ||
    (compression === COMPRESSION.masks && infoBytes >= INFO_BYTES.withAlpha);
  const channels = isGrey ? 1 : masksAlpha && word(AT.alphaMask) !== 0 ? 4 : 3;
  const isTagged = infoBytes >= INFO_BYTES.withProfile && head.toString('latin1', AT.space, AT.space + 4) === 'DEBM';
  const icc = isTagged && !isGrey ? read(AT.info + word(AT.profile), word(AT.profileBytes)) : undefined;
  return { width, height, channels, depth: 8, icc: icc?.length ? icc : undefined };
}

export const header = (file: string): Header => reading(file, (read) => describe(file, read));

export function pixels(file: string): Raster {
  const { width, height, channels } = header(file);
  const bytes = readFileSync(file);
  // bmp-ts takes a long header's masks even where they are unused, and so left zero.
  if (bytes.readUInt32LE(AT.info) > INFO_BYTES.plain && bytes.readUInt32LE(AT.compression) === COMPRESSION.none)
    PLAIN_MASKS[bytes.readUInt16LE(AT.bits)]?.forEach((mask, index) => bytes.writeUInt32LE(mask, AT.masks + 4 * index));
  const rgba = decode(bytes, { toRGBA: true, maxResolutionInMP: MAX_MEGAPIXELS }).data;
  const data = new Uint8Array(width * height * channels);
  for (let from = 0, to = 0; to < data.length; from += 4)
    for (let c = 0; c < channels; c++) data[to++] = rgba[from + c];
  return { width, height, channels, data };
}
