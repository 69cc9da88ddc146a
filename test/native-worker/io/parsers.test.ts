// Two properties of the parsers that we wrote: they read what was meant, and damage gets an error that names the file.
import { writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { InvalidArgumentError } from 'commander';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { encode } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { readRecipe } from '../../../main/cli/batch/recipe.ts';
import { parseBox } from '../../../main/cli/flags.ts';
import { pageName, splitPage } from '../../../native-worker/api/pages.ts';
import { readLearnedSettings } from '../../../native-worker/io/documents/crf-settings.ts';
import { formatCsv } from '../../../native-worker/io/tables/csv-writer.ts';
import { header as bmpHeader } from '../../../native-worker/io/images/decoders/bmp.ts';
import { captureTime } from '../../../native-worker/io/metadata/exif.ts';
import { readFlo } from '../../../native-worker/io/arrays/flo.ts';
import { identify } from '../../../native-worker/io/images/identify.ts';
import { readLabels } from '../../../native-worker/io/images/labels.ts';
import { readEntries } from '../../../native-worker/io/landmarks/gather.ts';
import { parseNpy } from '../../../native-worker/io/arrays/npy.ts';
import { readPfm } from '../../../native-worker/io/arrays/pfm.ts';
import { readPoints } from '../../../native-worker/io/tables/points.ts';
import { readProbabilities } from '../../../native-worker/io/arrays/probabilities.ts';
import { reading } from '../../../native-worker/io/files/read-at.ts';
import { readText } from '../../../native-worker/io/files/text.ts';
import { text as textField } from '../../../native-worker/io/metadata/tiff-directory.ts';
import { readTransforms } from '../../../native-worker/io/documents/transforms.ts';
import { saved } from '../../support/files.ts';
import { bmp, dng } from '../../support/formats.ts';
import { damagedBytes, damagedJson, damagedText } from '../../support/fuzz.ts';
import { npyBytes } from '../../support/npy.ts';

const holds = (...property) => fc.assert(fc.asyncProperty(...property), { seed: 1, numRuns: 200 });

const areNumbers = (values) => values.flat(2).every((value) => value === null || Number.isFinite(value));
const landmarks = async (file) => (await readEntries(file)).every(({ points }) => areNumbers(points));

/** Damage behind good checksums reaches the code that reads the chunks. */
function withChecksums(png) {
  for (
    let start = 8, end;
    start + 12 <= png.length && (end = start + 8 + png.readUInt32BE(start)) + 4 <= png.length;
    start = end + 4
  )
    png.writeUInt32BE(crc32(png.subarray(start + 4, end)), end);
  return png;
}

const INDEXED = encode({
  width: 3,
  height: 2,
  channels: 1,
  depth: 8,
  data: Uint8Array.of(0, 1, 1, 0, 1, 0),
  palette: [
    [0, 0, 0],
    [9, 9, 9],
  ],
});
const FLOW = Buffer.concat([Buffer.from('PIEH'), Buffer.from(Int32Array.of(2, 1, 0, 0, 0, 0).buffer)]);
const TRANSFORMS = {
  ...{ format: 'coalign-transforms', version: 1, reference: { width: 6, height: 4, index: 0 } },
  frames: [
    {
      name: 'a',
      size: { width: 6, height: 4 },
      matrix: [1, 0, 2, 0, 1, 3, 0, 0, 1],
      radial: { reference: 0, frame: 0.1 },
    },
  ],
};
const SETTINGS = {
  ...{ version: 1, options: { solver: 'mean-field', reach: 3 } },
  weights: {
    ...{ evidence: 'labels', cues: { given: 1, nearby: 1, alike: 1 }, labels: [0, 1], bias: [0, 0] },
    ...{
      confusion: [
        [0, 0],
        [0, 0],
      ],
      compatibility: [
        [0, 1],
        [1, 0],
      ],
    },
  },
};
const RECIPE = {
  format: 'coalign-recipe',
  version: 1,
  command: ['align'],
  arguments: ['{photos}'],
  options: { crop: true },
};

/** A good file, how to damage it, and a reader that says whether what it read is sound. */
const PARSERS = {
  'a.dng': [dng().subarray(0, 64), damagedBytes, (file) => reading(file, (read) => identify(file, read))],
  'a.bmp': [
    bmp({ infoBytes: 124 }).subarray(0, 140),
    damagedBytes,
    (file) => [1, 3, 4].includes(bmpHeader(file).channels),
  ],
  'a.png': [
    INDEXED,
    (bytes) => damagedBytes(bytes).map(withChecksums),
    (file) => readLabels(file, { width: 3, height: 2 }).then(({ data }) => data.length === 6),
  ],
  'a.npy': [
    npyBytes(new Float32Array(12).fill(0.5), [2, 3, 2]),
    damagedBytes,
    (file) => readProbabilities(file, { width: 3, height: 2 }).then(({ data, classes }) => data.length === 6 * classes),
  ],
  'a.flo': [
    FLOW,
    damagedBytes,
    (file) => readFlo(file).then(({ width, height, data }) => data.length === 2 * width * height),
  ],
  'a.pfm': [
    Buffer.from(`Pf\n2 1\n-1.0\n${'\0'.repeat(8)}`),
    damagedBytes,
    (file) => readPfm(file).then(({ width, height, data }) => data.length === width * height),
  ],
  'points.csv': [
    'note,x,y\n"a, b",1.5,-2\nc,3e2,4\n',
    damagedText,
    (file) => readPoints(file, ['x', 'y']).then(areNumbers),
  ],
  'a.pts': ['version: 1\nn_points: 3\n{\n1.5 2\n30 4\n7 80\n}\n', damagedText, landmarks],
  'a.tps': ['LM=2\n1.5 97\n30 9\nCURVES=1\nPOINTS=1\n1 2\nIMAGE=a.jpg\nID=0\n', damagedText, landmarks],
  'long.csv': ['file,point,x,y\na.jpg,1,1.5,2\na.jpg,2,7,80\n', damagedText, landmarks],
  'wide.csv': ['image,x1,y1,x2,y2\na.jpg,1.5,2,NA,NA\n', damagedText, landmarks],
  'transforms.json': [
    TRANSFORMS,
    damagedJson,
    (file) => readTransforms(file).then(({ frames }) => areNumbers(frames.map(({ matrix }) => matrix))),
  ],
  'settings.json': [
    SETTINGS,
    damagedJson,
    (file) => readLearnedSettings(file).then(({ weights }) => areNumbers(weights.confusion)),
  ],
  'recipe.json': [RECIPE, damagedJson, (file) => readRecipe(file).then(({ command }) => command.length > 0)],
};

test.each(Object.keys(PARSERS))('a damaged %s is read soundly, or refused by name', async (name) => {
  const [good, damaged, read] = PARSERS[name];
  const file = saved(name, damaged === damagedJson ? JSON.stringify(good) : good);
  expect(await read(file)).toBeTruthy();
  await holds(damaged(good), async (content) => {
    writeFileSync(file, content);
    const outcome = await (async () => read(file))().catch((error) => error);
    if (outcome instanceof Error)
      expect(outcome).toMatchObject({ kind: 'input', message: expect.stringContaining(file) });
    else expect(outcome).toBeTruthy();
  });
});

describe('what was written is what is read', () => {
  test('text, in any Unicode encoding', async () => {
    const file = saved('a.txt', '');
    const utf16 = (text) => Buffer.from(text, 'utf16le');
    const encoding = fc.constantFrom(
      (text) => Buffer.from(text),
      utf16,
      (text) => utf16(text).swap16(),
    );
    await holds(
      fc.string({ unit: 'grapheme' }),
      fc.constantFrom('', '\ufeff'),
      encoding,
      async (text, mark, encoded) => {
        writeFileSync(file, encoded(`${mark}{${text}`));
        expect(await readText(file)).toBe(`{${text}`);
      },
    );
  });

  test('points, as any country writes numbers', async () => {
    const file = saved('points.csv', '');
    const rows = fc.array(
      fc.array(
        fc.integer({ min: -1e9, max: 1e9 }).map((cents) => cents / 100),
        { minLength: 2, maxLength: 2 },
      ),
      { minLength: 1 },
    );
    const locale = fc.constantFrom('en-US', 'de-DE', 'fr-FR', 'de-CH', 'sv-SE');
    await holds(
      rows,
      locale,
      fc.boolean(),
      fc.constantFrom(',', ';', '\t'),
      async (points, country, useGrouping, delimiter) => {
        const cell = (value) => `"${value.toLocaleString(country, { useGrouping, minimumFractionDigits: 2 })}"`;
        writeFileSync(
          file,
          [['x', 'y'], ...points.map((point) => point.map(cell))].map((row) => row.join(delimiter)).join('\r\n'),
        );
        expect(await readPoints(file, ['x', 'y'])).toEqual(points);
      },
    );
  });

  test('arrays, of any shape, order and version', () =>
    holds(
      fc.array(fc.integer({ min: 1, max: 4 }), { maxLength: 4 }),
      fc.boolean(),
      fc.boolean(),
      fc.constantFrom(1, 2, 3),
      async (shape, fortran, isBig, version) => {
        const data = Float32Array.from(
          { length: shape.reduce((count, length) => count * length, 1) },
          (_, at) => at / 7,
        );
        const stored = isBig ? Buffer.from(data.slice().buffer).swap32() : data;
        const array = parseNpy('a.npy', npyBytes(stored, shape, { type: isBig ? '>f4' : '<f4', fortran, version }));
        expect(array).toMatchObject({ shape, data });
        expect(shape.reduce((last, length, axis) => last + (length - 1) * array.strides[axis], 0)).toBe(
          data.length - 1,
        );
      },
    ));

  test('CSV text, which never starts a formula', () =>
    holds(fc.array(fc.oneof(fc.string(), fc.stringMatching(/^[=+\-@\t\r\n ",;a]*$/))), async (cells) => {
      const [[, ...found]] = parse(formatCsv([[1, ...cells]]), { record_delimiter: '\r\n' });
      expect(found.map((cell, at) => (cell === cells[at] ? cell : cell.slice(1)))).toEqual(cells);
      for (const cell of found) expect(cell).not.toMatch(/^\s*[=+\-@]/);
    }));

  test('the time of a shot', () =>
    holds(
      fc.date({ min: new Date(0), max: new Date(4e12), noInvalidDate: true }),
      damagedText('2024:05:06 07:08:09'),
      async (date, damaged) => {
        const [stamp, fraction] = date.toISOString().replaceAll('-', ':').replace('T', ' ').split(/[.Z]/);
        const timeOf = (words) =>
          captureTime(
            new Map([
              [
                34665,
                new Map([
                  [36867, textField(words)],
                  [37521, textField(fraction)],
                ]),
              ],
            ]),
          );
        expect(timeOf(stamp)).toBe(date.getTime());
        expect(timeOf(damaged)).not.toBeNaN();
      },
    ));

  test('the name of a page', () =>
    holds(fc.string({ minLength: 1 }), fc.integer({ min: 1, max: 1e5 }), async (file, page) => {
      expect(splitPage(pageName(file, page))).toEqual({ file, page });
    }));

  test('a box, or else a complaint', () =>
    holds(damagedText('10,-20,300,40'), async (text) => {
      const box = await (async () => parseBox(text))().catch((error) => error);
      if (!(box instanceof InvalidArgumentError))
        expect(Object.values(box)).toEqual(text.split(',').map((part) => Math.round(Number(part))));
    }));
});
