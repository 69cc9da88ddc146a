// One chart of four colours, saved in every format that Coalign reads.
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { sharp } from '../../native-worker/io/images/sharp.ts';
import {
  CLASSIC,
  HEADER_BYTES,
  linkIn,
  longs,
  pointer,
  shorts,
  text,
  tiffHeader,
  writeDirectory,
} from '../../native-worker/io/metadata/tiff-directory.ts';

export const CHART_SIZE = { width: 96, height: 64 };

/** The middle of each quarter, and its colour in sRGB. */
export const CHART = [
  { at: [24, 16], colour: [200, 50, 30] },
  { at: [72, 16], colour: [40, 160, 70] },
  { at: [24, 48], colour: [50, 70, 190] },
  { at: [72, 48], colour: [128, 128, 128] },
];

const { width, height } = CHART_SIZE;
const quarterAt = (x, y) => 2 * Number(y >= height / 2) + Number(x >= width / 2);
const eachPixel = (samples) =>
  Array.from({ length: width * height }, (_, at) => samples(at % width, Math.floor(at / width))).flat();

export const chart = () =>
  sharp(Uint8Array.from(eachPixel((x, y) => CHART[quarterAt(x, y)].colour)), { raw: { ...CHART_SIZE, channels: 3 } });

/** A TIFF of one-strip images, `{ tags, data }`. With `nested`, the second is a sub-image of the first. */
export function tiffOf(images, { nested = false, bigEndian = false } = {}) {
  const flavour = { ...CLASSIC, bigEndian };
  const parts = [];
  let end = HEADER_BYTES;
  const append = (part) => {
    parts.push(part, Buffer.alloc(part.length % 2));
    end += part.length + (part.length % 2);
  };
  let following = 0;
  for (const { tags, data } of images.toReversed()) {
    const strip = { 259: 1, 273: longs([end]), 279: longs([data.byteLength]) };
    append(Buffer.from(data.buffer, data.byteOffset, data.byteLength));
    const fields = Object.entries({ ...strip, ...tags, ...(nested && following && { 330: longs([following]) }) });
    const directory = new Map(fields.map(([tag, field]) => [+tag, typeof field === 'number' ? shorts(field) : field]));
    const bytes = writeDirectory(directory, end, flavour);
    if (!nested) bytes.set(pointer(following, flavour), linkIn(directory, flavour));
    following = end;
    append(bytes);
  }
  return Buffer.concat([tiffHeader(following, flavour), ...parts]);
}

const fractions = (type, values) => ({ ...longs(values.flatMap((value) => [Math.round(1e4 * value), 1e4])), type });
const linear = (level) => ((level / 255 + 0.055) / 1.055) ** 2.4;

/** A 12-bit Bayer mosaic from a sensor with sRGB's primaries and a colour cast, behind a white preview. `frame` is another mosaic. */
export function dng({ exposure = 1, orientation = 1, frame = undefined } = {}) {
  const [black, white, cast] = [256, 4095, [0.5, 1, 0.8]];
  const mosaic = eachPixel((x, y) => {
    const channel = (x % 2) + (y % 2);
    return Math.round(
      black + (white - black) * exposure * cast[channel] * linear(CHART[quarterAt(x, y)].colour[channel]),
    );
  });
  const fromXyz = [3.2406, -1.5372, -0.4986, -0.9689, 1.8758, 0.0415, 0.0557, -0.204, 1.057];
  const preview = {
    ...{ 254: longs([1]), 256: 8, 257: 8, 258: shorts(8, 8, 8), 262: 2, 277: 3, 274: orientation },
    ...{ 271: text('Chart'), 272: text('One'), 50706: { type: 1, bytes: Uint8Array.of(1, 4, 0, 0) } },
    ...{ 50721: fractions(10, fromXyz), 50728: fractions(5, cast), 50778: 21 },
    34665: new Map([[33434, fractions(5, [exposure / 8])]]),
  };
  const sensor = {
    ...{
      254: longs([0]),
      256: frame?.width ?? width,
      257: frame?.height ?? height,
      258: 16,
      262: 32803,
      277: 1,
      50714: black,
      50717: white,
    },
    ...{ 33421: shorts(2, 2), 33422: { type: 1, bytes: Uint8Array.of(0, 1, 1, 2) } },
  };
  const images = [
    { tags: preview, data: new Uint8Array(192).fill(255) },
    { tags: sensor, data: frame?.data ?? Uint16Array.from(mosaic) },
  ];
  return tiffOf(images, { nested: true });
}

/** With a `palette` of colours it has 8 bits. `masks` are those of red, green, blue and alpha. */
export function bmp({ bits = 24, infoBytes = 40, topDown = false, palette = [], masks = [] } = {}) {
  const rows = eachPixel((x, y) => {
    const quarter = quarterAt(x, topDown ? y : height - 1 - y);
    return palette.length > 0 ? quarter : [...CHART[quarter].colour.toReversed(), 60 * quarter].slice(0, bits / 8);
  });
  const start = 14 + infoBytes + 4 * palette.length;
  const depth = 1 + ((palette.length > 0 ? 8 : bits) << 16);
  const words = [start + rows.length, 0, start, infoBytes, width, topDown ? -height : height, depth];
  const head = longs([...words, masks.length > 0 ? 3 : 0, 0, 0, 0, palette.length, 0, ...masks]).bytes;
  const colours = palette.flatMap((colour) => [...colour.toReversed(), 0]);
  return Buffer.concat([Buffer.concat([Buffer.from('BM'), head], 14 + infoBytes), Buffer.from([...colours, ...rows])]);
}

export const fixture = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));

/** Saves the chart in each format, and gives the files. */
export async function saveCharts(folder) {
  const contents = {
    'plain.jpg': await chart().jpeg({ quality: 95 }).toBuffer(),
    'cmyk.jpg': await chart().withIccProfile('cmyk').jpeg({ quality: 95 }).toBuffer(),
    'sixteen.png': await chart().toColourspace('rgb16').png().toBuffer(),
    'tiled.tif': await chart().tiff({ compression: 'lzw', tile: true, tileWidth: 32, tileHeight: 32 }).toBuffer(),
    'chart.webp': await chart().webp({ lossless: true }).toBuffer(),
    'chart.avif': await chart().avif({ quality: 90, effort: 0 }).toBuffer(),
    'chart.gif': await chart().gif().toBuffer(),
    'chart.bmp': bmp(),
    'chart.dng': dng(),
  };
  for (const [name, content] of Object.entries(contents)) writeFileSync(join(folder, name), content);
  copyFileSync(fixture('turned-p3.heic'), join(folder, 'phone.HEIC'));
  return [...Object.keys(contents), 'phone.HEIC'].map((name) => join(folder, name));
}
