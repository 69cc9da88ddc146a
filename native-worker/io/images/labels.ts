// Images whose values are not colours: label images, masks, and the cut-outs that masks make.
import { readFile } from 'node:fs/promises';
import { inputError } from '../../api/errors.ts';
import type { Size } from '../../api/geometry.ts';
import { cutOut } from './convert.ts';
import { decodePhoto, type Photo, type PhotoHeader, probePhoto } from './decode.ts';
import { type EncodeOptions, writeImage } from './encode.ts';
import { chunk, encodePng } from './encoders/png.ts';
import { type Colour, streamOf } from './image.ts';
import { decoding, open } from './open.ts';
import type { OutputFolder } from '../files/output-folder.ts';

/** One byte for each pixel, row by row. */
export interface LabelImage extends Size {
  data: Uint8Array;
  /** The colour of each label, if the image is indexed. */
  palette?: readonly Colour[];
}

function checkSize(file: string, found: Size, expected: Size = found): void {
  if (found.width === expected.width && found.height === expected.height) return;
  const [is, should] = [found, expected].map(({ width, height }) => `${width} × ${height}`);
  throw inputError(file, `it is ${is} pixels, but the photograph is ${should}`);
}

const OFFSET = { firstChunk: 8, bitDepth: 24, colourType: 25 };
const INDEXED = 3;
/** A chunk's length and type come before its data, and its checksum after. */
const [CHUNK_HEAD, CHUNK_TAIL] = [8, 4];

/**
 * sharp gives only colours, so it is handed the PNG with a palette whose colours are their own indices. That palette
 * is complete, because label images often mark unlabelled pixels with an index beyond the end of theirs.
 */
async function readIndexed({ file, width, height }: PhotoHeader, png: Buffer): Promise<LabelImage> {
  const endOf = (start: number): number => start + CHUNK_HEAD + png.readUInt32BE(start) + CHUNK_TAIL;
  let start = OFFSET.firstChunk;
  while (png.toString('latin1', start + 4, start + CHUNK_HEAD) !== 'PLTE') start = endOf(start);
  const colours = png.subarray(start + CHUNK_HEAD, endOf(start) - CHUNK_TAIL);
  const palette = Array.from({ length: colours.length / 3 }, (_, index): Colour => {
    return [colours[3 * index], colours[3 * index + 1], colours[3 * index + 2]];
  });
  const indices = Uint8Array.from({ length: 3 << png[OFFSET.bitDepth] }, (_, at) => at / 3);
  const swapped = Buffer.concat([png.subarray(0, start), chunk('PLTE', indices), png.subarray(endOf(start))]);
  const data = await decoding(file, open(swapped, { ignoreIcc: true }).extractChannel(0).raw().toBuffer());
  return { width, height, data: new Uint8Array(data), palette };
}

/** Editors often save grey as RGB, add alpha or widen to 16 bits, none of which makes the labels uncertain. */
function greyLevels({ file, width, height, channels, data }: Photo, colours?: Map<number, number>): LabelImage {
  if (channels === 1 && data instanceof Uint8Array) return { width, height, data };
  const labels = new Uint8Array(width * height);
  for (let index = 0, at = 0; index < labels.length; index++, at += channels) {
    const named = channels > 2 ? colours?.get((data[at] << 16) + (data[at + 1] << 8) + data[at + 2]) : undefined;
    const value = named ?? data[at];
    const coloured = named === undefined && channels > 2 && (data[at + 1] !== value || data[at + 2] !== value);
    if (coloured || value > 255) {
      const place = `(${index % width}, ${Math.floor(index / width)})`;
      const fault = coloured ? `it has colour at ${place}` : `its value at ${place} is ${value}`;
      throw inputError(file, `${fault}, but labels are an 8-bit grey or indexed PNG`);
    }
    labels[index] = value;
  }
  return { width, height, data: labels };
}

/**
 * The stored values of a grey PNG, or the indices of an indexed one. With `size`, any other size is refused.
 * `colours` gives the labels of an RGB one, by 0xRRGGBB.
 */
export async function readLabels(file: string, size?: Size, colours?: Map<number, number>): Promise<LabelImage> {
  const header = await probePhoto(file);
  if (header.format !== 'png') throw inputError(file, 'it is not a PNG, as a label image must be');
  checkSize(file, header, size);
  const png = await readFile(header.source.file);
  return png[OFFSET.colourType] === INDEXED ? readIndexed(header, png) : greyLevels(await decodePhoto(file), colours);
}

/** Any image as a mask: 255 where it is neither black nor transparent, else 0. */
export async function readMask(file: string, size?: Size): Promise<LabelImage> {
  const header = await probePhoto(file);
  checkSize(file, header, size);
  const { width, height, channels, data } = await decodePhoto(file);
  // Compression speckles a JPEG's black.
  const black = header.format === 'jpeg' ? 63 : 0;
  const colours = channels < 3 ? 1 : 3;
  const mask = new Uint8Array(width * height);
  for (let index = 0, at = 0; index < mask.length; index++, at += channels) {
    if (channels > colours && data[at + colours] === 0) continue;
    for (let c = 0; c < colours; c++) if (data[at + c] > black) mask[index] = 255;
  }
  return { width, height, data: mask };
}

/** Writes an 8-bit PNG whose stored values are the labels: indexed if there is a palette, else grey, as masks are. */
export function writeLabels(out: OutputFolder, name: string, labels: LabelImage): Promise<void> {
  const { width, height, data, palette } = labels;
  // Every index must have a colour, and 255 means unlabelled.
  const colours = palette && Array.from({ length: 256 }, (_, label): Colour => palette[label] ?? [0, 0, 0]);
  return out.stream(name, (sink) => encodePng(sink, streamOf({ width, height, channels: 1, data }), colours));
}

/** Writes the photograph at its own depth, with the mask, from 0 to 255 for each of its pixels, as opacity. */
export function writeCutout(
  out: OutputFolder,
  name: string,
  photo: Photo,
  mask: Uint8Array,
  options?: EncodeOptions,
): Promise<void> {
  return writeImage(out, name, cutOut(streamOf(photo), mask), options);
}
