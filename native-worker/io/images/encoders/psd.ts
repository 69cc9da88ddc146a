// Photoshop documents with a layer for each image. The libraries that write them hold every layer in memory, at 8 bits.
// Layers are uncompressed, so that the place of every row is known beforehand.
import { colourChannels, hasAlpha, type Samples } from '../../../solvers/imaging/raster.ts';
import { commonLayout, WHITE } from '../convert.ts';
import { exifBlock } from '../../metadata/exif.ts';
import { bytesOf, type ImageStream, type Layout, type Metadata, SAMPLE_TYPES } from '../image.ts';
import type { Sink } from '../../files/partial-file.ts';

const MODE = { grey: 1, rgb: 3 };
const RESOURCE = { icc: 1039, exif: 1058 };
const TRANSPARENCY = 0xffff;
/** Opaque, unclipped and visible. */
const PLAIN_LAYER = Buffer.of(255, 0, 8, 0);
const UNCOMPRESSED = Buffer.alloc(2);
const LIMIT = { side: 30_000, bytes: 2e9 };

interface Document extends Omit<Layout, 'channels'> {
  depth: 8 | 16;
  colours: number;
  planeBytes: number;
  /** A large document, PSB, differs only in its version and in having lengths of eight bytes. */
  isLarge: boolean;
}

function documentFor(layers: Layout[]): Document {
  const layout = commonLayout(layers);
  const { width, height } = layout;
  const [depth, colours] = [layout.depth === 8 ? 8 : 16, colourChannels(layout)] as const;
  const planeBytes = (width * height * depth) / 8;
  const isLarge =
    Math.max(width, height) > LIMIT.side || (layers.length + 1) * (colours + 1) * planeBytes > LIMIT.bytes;
  return { width, height, depth, colours, planeBytes, isLarge };
}

export const needsLargeDocument = (layers: Layout[]): boolean => documentFor(layers).isLarge;

function bigEndian(value: number, length: number): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64BE(BigInt(value));
  return bytes.subarray(8 - length);
}
const short = (value: number): Buffer => bigEndian(value, 2);
const word = (value: number): Buffer => bigEndian(value, 4);
const length = (value: number, { isLarge }: Document): Buffer => bigEndian(value, isLarge ? 8 : 4);

const join = (...parts: (Uint8Array | string)[]): Buffer =>
  Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part, 'latin1') : part)));
const roundUp = (count: number, unit: number): number => unit * Math.ceil(count / unit);
const padded = (bytes: Uint8Array, unit: number): Buffer => Buffer.concat([bytes], roundUp(bytes.length, unit));
const counted = (bytes: Uint8Array): Buffer => join(word(bytes.length), bytes);

function preamble(document: Document, lead: Layout & Metadata): Buffer {
  const { width, height, depth, colours, isLarge } = document;
  const resource = (id: number, bytes?: Uint8Array): Buffer =>
    bytes ? join('8BIM', short(id), short(0), padded(counted(bytes), 2)) : join();
  const icc = resource(RESOURCE.icc, colourChannels(lead) === colours ? lead.icc : undefined);
  const exif = resource(RESOURCE.exif, lead.exif && exifBlock(lead.exif, document));
  const shape = join(
    short(colours),
    word(height),
    word(width),
    short(depth),
    short(colours === 1 ? MODE.grey : MODE.rgb),
  );
  return join('8BPS', short(isLarge ? 2 : 1), Buffer.alloc(6), shape, word(0), counted(join(icc, exif)));
}

function layerRecord(name: string, document: Document): Buffer {
  const { width, height, colours, planeBytes } = document;
  const ids = [...Array(colours).keys(), TRANSPARENCY];
  const channels = ids.map((id) => join(short(id), length(UNCOMPRESSED.length + planeBytes, document)));
  const ascii = name.replace(/[^ -~]/g, '_').slice(0, 255);
  const unicode = padded(join(word(name.length), Buffer.from(name, 'utf16le').swap16()), 4);
  const names = join(padded(join(Buffer.of(ascii.length), ascii), 4), '8BIMluni', counted(unicode));
  const bounds = [0, 0, height, width].map(word);
  // The two zeros are the lengths of a mask and of blending ranges.
  return join(
    ...bounds,
    short(ids.length),
    ...channels,
    '8BIMnorm',
    PLAIN_LAYER,
    counted(join(word(0), word(0), names)),
  );
}

/** What comes before and after the layers' pixels. Layers of 16 bits go in a block of their own, after an empty list. */
function layerSection(names: string[], document: Document): { before: Buffer; after: Buffer } {
  const records = join(short(names.length), ...names.map((name) => layerRecord(name, document)));
  const pixelBytes = names.length * (document.colours + 1) * (UNCOMPRESSED.length + document.planeBytes);
  const listBytes = roundUp(records.length + pixelBytes, 4);
  const padding = Buffer.alloc(listBytes - records.length - pixelBytes);
  const noGlobalMask = word(0);
  const [opening, after] =
    document.depth === 8
      ? [join(), join(padding, noGlobalMask)]
      : [join(length(0, document), noGlobalMask, '8BIMLr16'), padding];
  const list = join(opening, length(listBytes, document), records);
  return { before: join(length(list.length + pixelBytes + after.length, document), list), after };
}

/** A band as the document's colour planes and then its opacity. */
function planesOf(band: Samples, layer: Layout, { depth, colours }: Document): Samples[] {
  const { channels } = layer;
  const white = WHITE[depth];
  const gain = white / WHITE[layer.depth];
  return Array.from({ length: colours + 1 }, (_, index) => {
    const plane = new SAMPLE_TYPES[depth](band.length / channels);
    if (index === colours && !hasAlpha(layer)) return plane.fill(white);
    const channel = index === colours ? channels - 1 : Math.min(index, colourChannels(layer) - 1);
    for (let pixel = 0; pixel < plane.length; pixel++) {
      const level = band[pixel * channels + channel] * gain + 0.5;
      plane[pixel] = level < 0 ? 0 : level > white ? white : level;
    }
    return plane;
  });
}

/** What the layers look like together, over white, for programs that don't read layers. They come from the top down. */
class Flattened {
  readonly planes: Samples[];
  /** How much of each pixel the layers so far leave uncovered, out of 255. */
  private readonly uncovered: Uint8Array;
  private readonly white: number;

  constructor({ width, height, depth, colours }: Document) {
    this.white = WHITE[depth];
    this.planes = Array.from({ length: colours }, () => new SAMPLE_TYPES[depth](width * height).fill(this.white));
    this.uncovered = new Uint8Array(width * height).fill(255);
  }

  putBehind(band: Samples[], first: number): void {
    const { planes, uncovered, white } = this;
    const opacity = band[planes.length];
    for (let pixel = 0, at = first; pixel < opacity.length; pixel++, at++) {
      const share = (uncovered[at] * opacity[pixel]) / white;
      if (share === 0) continue;
      for (let c = 0; c < planes.length; c++) planes[c][at] -= Math.floor(((white - band[c][pixel]) * share) / 255);
      uncovered[at] -= share;
    }
  }
}

/** Changes the plane. */
const stored = (plane: Samples): Buffer => (plane.BYTES_PER_ELEMENT === 2 ? bytesOf(plane).swap16() : bytesOf(plane));

/** The first layer is on top. All are of one size, and `lead` gives the document its profile and EXIF. */
export async function encodePsd(
  sink: Sink,
  layers: (ImageStream & { name: string })[],
  lead: Layout & Metadata,
): Promise<void> {
  const document = documentFor(layers);
  const { before, after } = layerSection(layers.map(({ name }) => name).reverse(), document);
  await sink.append(join(preamble(document, lead), before));
  const channelBytes = UNCOMPRESSED.length + document.planeBytes;
  const startOf = (level: number): number => sink.length + level * (document.colours + 1) * channelBytes;
  const flattened = new Flattened(document);
  for (const [index, layer] of layers.entries()) {
    // The zeros that mark each channel as uncompressed are gaps, which a file reads as zeros.
    const start = startOf(layers.length - 1 - index) + UNCOMPRESSED.length;
    let done = 0;
    for await (const band of layer.bands) {
      const planes = planesOf(band, layer, document);
      flattened.putBehind(planes, done);
      for (const [channel, plane] of planes.entries())
        await sink.overwrite(start + channel * channelBytes + (done * document.depth) / 8, stored(plane));
      done += planes[0].length;
    }
  }
  sink.length = startOf(layers.length);
  for (const part of [after, UNCOMPRESSED, ...flattened.planes.map(stored)]) await sink.append(part);
}
