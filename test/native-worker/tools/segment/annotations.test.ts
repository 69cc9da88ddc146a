import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { decode } from 'fast-png';
import { XMLParser } from 'fast-xml-parser';
import { describe, expect, test } from 'vitest';
import { parseClassList } from '../../../../native-worker/io/annotations/read-label-images.ts';
import { countsOf, packCounts, unpackCounts } from '../../../../native-worker/io/annotations/rle.ts';
import { readLabels } from '../../../../native-worker/io/images/labels.ts';
import { sharp } from '../../../../native-worker/io/images/sharp.ts';
import { runOperation } from '../../../../native-worker/host/run.ts';
import { piecesOf, spansOf } from '../../../../native-worker/solvers/segmentation/pieces.ts';
import { toRuns } from '../../../../native-worker/solvers/segmentation/runs.ts';
import { drawn, filled, labelImages, rasterised, TANGLE } from '../../../support/annotations.ts';
import { saved, saveImage, temporaryFolder } from '../../../support/files.ts';
import { damagedJson } from '../../../support/fuzz.ts';

const { width, height } = TANGLE;
const AWKWARD = '=cat <&> "猫": 1';
const legend = [
  { value: 0, name: 'Background', colour: '#000000' },
  { value: 1, name: AWKWARD, colour: '#010000' },
  { value: 3, name: 'dog', colour: '#030000' },
];

/** Stored on its side, as a phone would. */
async function photograph(size = TANGLE) {
  const create = { width: size.height, height: size.width, channels: 3, background: { r: 10, g: 20, b: 60 } };
  return saved('a.png', await sharp({ create }).withMetadata({ orientation: 6 }).png().toBuffer());
}

async function write(options, labels = TANGLE) {
  const out = temporaryFolder();
  const images = [{ file: await photograph(labels), stem: 'a', labels: toRuns(labels) }];
  await runOperation({ operation: 'writeAnnotations', inputs: { images, legend }, options, out });
  const bytes = (name) => readFileSync(join(out, name));
  return { out, bytes, text: (name) => bytes(name).toString(), json: (name) => JSON.parse(bytes(name)) };
}

async function read(source, { size = TANGLE, known = legend, out = temporaryFolder() } = {}) {
  const images = [{ file: 'photos/a.png', stem: 'a', width: size.width, height: size.height }];
  const report = await runOperation({ operation: 'readAnnotations', inputs: { source, images, known }, out });
  const [outcome] = report.images;
  return { ...report, ...outcome, data: outcome.output && (await readLabels(join(out, outcome.output))).data };
}

const pairs = (numbers) => numbers.flatMap((x, at) => (at % 2 ? [] : [[x, numbers[at + 1]]]));

describe('COCO', () => {
  test('run lengths are those of COCO’s own library', async () => {
    const { annotations } = (await write({ coco: true, objects: 'labels' })).json('coco/annotations.json');
    // From rleEncode and rleToString of the COCO API.
    expect(annotations.map(({ segmentation }) => segmentation)).toEqual(
      ['071J40L002000N000000020N0040L60K0O0030d00[O0', 'k01S10VO0I10OO0012O3'].map((counts) => ({
        size: [8, 12],
        counts,
      })),
    );
    expect(packCounts([0, 15, 16, 1000, 15, 70000, 3, 40])).toBe('0?`0in0OX\\S2DhekM');
    expect(annotations[1]).toMatchObject({ category_id: 3, area: 10, bbox: [3, 0, 9, 8], iscrowd: 0 });
  });

  test('run lengths go down the columns, and unpack as they were packed', () => {
    const property = fc.property(labelImages, (labels) => {
      for (const { value, pieces } of piecesOf(toRuns(labels))) {
        const counts = unpackCounts(packCounts(countsOf(spansOf(pieces), labels)));
        const columns = labels.data.map(
          (_, at) => labels.data[(at % labels.height) * labels.width + Math.floor(at / labels.height)],
        );
        expect(counts.flatMap((count, run) => Array(count).fill(run % 2 === 1))).toEqual(
          [...columns].map((label) => label === value),
        );
      }
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
    const counts = fc.array(fc.nat(250e6));
    fc.assert(
      fc.property(counts, (given) => void expect(unpackCounts(packCounts(given))).toEqual(given)),
      { seed: 1 },
    );
  });

  test('polygons keep their holes, and the crowd flag is a choice of its own', async () => {
    const { annotations } = (await write({ coco: true, encoding: 'polygons', crowd: true })).json(
      'coco/annotations.json',
    );
    const polygons = annotations.map(({ category_id, segmentation }) => ({
      label: category_id,
      points: pairs(segmentation[0]),
    }));
    expect(await filled(TANGLE, polygons)).toEqual(TANGLE.data);
    expect(annotations.map(({ iscrowd }) => iscrowd)).toEqual(Array(8).fill(1));
  });
});

test('every data set has the photograph upright, with nothing left to rotate', async () => {
  const { bytes } = await write({ coco: true, voc: true, yolo: true, labelme: true });
  for (const name of ['coco/images/a.png', 'voc/JPEGImages/a.jpg', 'yolo/images/a.png', 'labelme/a.png'])
    expect(await sharp(bytes(name)).metadata()).toMatchObject({ width, height, orientation: 1 });
});

test('YOLO numbers its classes without gaps, and its polygons give back the labels', async () => {
  const { text } = await write({ yolo: true });
  const polygons = parse(text('yolo/labels/a.txt'), { delimiter: ' ', cast: true, relax_column_count: true }).map(
    ([index, ...shares]) => ({
      label: [1, 3][index],
      points: pairs(shares).map(([x, y]) => [Math.floor(x * width) + 0.5, Math.floor(y * height) + 0.5]),
    }),
  );
  expect(await filled(TANGLE, polygons, { outline: true })).toEqual(TANGLE.data);
  expect(text('yolo/data.yaml')).toContain(`names:\n  0: ${JSON.stringify(AWKWARD)}\n  1: "dog"\n`);
});

test('labelme’s shapes give back the labels, and the pieces of an object share a group', async () => {
  const { shapes, imagePath } = (await write({ labelme: true, objects: 'labels' })).json('labelme/a.json');
  const polygons = shapes.map(({ label, points }) => ({
    label: legend.find(({ name }) => name === label).value,
    points,
  }));
  expect(await filled(TANGLE, polygons, { outline: true })).toEqual(TANGLE.data);
  expect([imagePath, shapes.map(({ group_id }) => group_id).join('')]).toEqual(['a.png', '11112222']);
});

test('SVG outlines draw the labels', async () => {
  const svg = (await write({ svg: true })).text('a-outlines.svg');
  expect(await rasterised(svg)).toEqual(TANGLE.data);
  expect(new XMLParser().parse(svg).svg.path[0].title).toBe(AWKWARD);
});

test('VOC has indexed classes and objects in its own colours, and boxes that count from 1', async () => {
  const { bytes, text } = await write({ voc: true });
  const [classes, objects] = ['Class', 'Object'].map((kind) => decode(bytes(`voc/Segmentation${kind}/a.png`)));
  expect(classes.data).toEqual(TANGLE.data);
  expect([1, 3, 15, 255].map((index) => classes.palette[index])).toEqual([
    [128, 0, 0],
    [128, 128, 0],
    [192, 128, 128],
    [224, 224, 192],
  ]);
  expect([objects.data[0], objects.data[2 * width + 2], objects.data[3 * width + 3]]).toEqual([1, 2, 6]);
  const { annotation } = new XMLParser().parse(text('voc/Annotations/a.xml'));
  expect(annotation.object[1]).toMatchObject({
    name: AWKWARD,
    truncated: 0,
    bndbox: { xmin: 3, ymin: 3, xmax: 5, ymax: 5 },
  });
  expect(parseClassList(text('voc/labelmap.txt'))[3]).toEqual({ value: 3, name: 'dog', colour: '#808000' });
  expect(text('voc/ImageSets/Segmentation/trainval.txt')).toBe('a\n');
});

test('measurements are those of the shapes, and a name cannot become a formula', async () => {
  const labels = drawn('........3...', '.11111...3..', '.11111....3.', '.11111.....3');
  const [block, line] = parse((await write({ measurements: true }, labels)).text('measurements.csv'), {
    columns: true,
    cast: true,
  });
  expect(block).toMatchObject({
    file: 'a.png',
    name: `'${AWKWARD}`,
    area: 15,
    share: 15 / 48,
    pieces: 1,
    holes: 0,
    perimeter: 12,
  });
  expect(block).toMatchObject({
    x: 1,
    y: 1,
    width: 5,
    height: 3,
    centre_x: 3,
    centre_y: 2,
    angle: 0,
    mean: 30,
    mean_blue: 60,
  });
  expect([block.major_axis, block.minor_axis]).toEqual(
    [Math.sqrt(32), Math.sqrt(32 / 3)].map((axis) => expect.closeTo(axis, 5)),
  );
  expect(line).toMatchObject({ angle: 45, minor_axis: 0, perimeter: expect.closeTo(6 * Math.SQRT2, 5) });
});

test('a photograph that cannot be read is in none of the files', async () => {
  const out = temporaryFolder();
  const images = [saved('bad.png', 'text'), await photograph()].map((file, index) => ({
    file,
    stem: `${index}`,
    labels: toRuns(TANGLE),
  }));
  const report = await runOperation({
    operation: 'writeAnnotations',
    inputs: { images, legend },
    options: { coco: true, svg: true },
    out,
  });
  expect(report).toMatchObject({ failed: 1, warnings: [expect.stringContaining('bad.png')] });
  expect(readdirSync(out, { recursive: true }).filter((name) => name.includes('0'))).toEqual([]);
});

describe('importing', () => {
  test.each([
    ['coco/annotations.json', { coco: true }],
    ['coco', { coco: true, encoding: 'polygons', objects: 'labels' }],
    ['labelme', { labelme: true }],
  ])('%s, written with %j, comes back as it was', async (source, options) => {
    const property = fc.asyncProperty(labelImages, async (labels) => {
      fc.pre(labels.data.some(Boolean));
      const { out } = await write(options, labels);
      expect(await read(join(out, source), { size: labels })).toMatchObject({ data: labels.data, added: [] });
    });
    await fc.assert(property, { seed: 1, numRuns: 12, examples: [[TANGLE]] });
  });

  test('a VOC folder brings its names, which keep their values where those are free', async () => {
    const { out } = await write({ voc: true });
    const { data, added } = await read(join(out, 'voc'), { known: [{ value: 1, name: 'dog' }] });
    expect(added).toEqual([{ value: 2, name: AWKWARD.replace(':', '_'), colour: '#800000' }]);
    expect(data).toEqual(TANGLE.data.map((label) => [0, 2, 0, 1][label]));
  });

  test('CVAT’s masks in plain colour are read by its list of classes', async () => {
    const folder = dirname(saved('labelmap.txt', 'background:0,0,0::\nA:250,50,83::\na:9,9,9::\n'));
    await saveImage(join(folder, 'SegmentationClass/a.png'), {
      width: 3,
      height: 1,
      channels: 3,
      data: Uint8Array.of(9, 9, 9, 0, 0, 0, 250, 50, 83),
    });
    const { data, added } = await read(folder, { size: { width: 3, height: 1 }, known: [] });
    expect([[...data], added.map(({ name }) => name)]).toEqual([
      [2, 0, 1],
      ['A', 'a'],
    ]);
  });

  const size = { width: 6, height: 4 };
  const COCO = {
    images: [{ id: '7', file_name: 'C:\\shots\\A.JPG', ...size }],
    categories: [
      { id: 0, name: 'tree' },
      { id: 900, name: 'bird' },
    ],
    annotations: [
      { image_id: 7, category_id: 900, area: 2, segmentation: { size: [4, 6], counts: [9, 2, 13] } },
      { image_id: 7, category_id: 0, area: 12, segmentation: [[0.9, 0, 5.2, 0, 5.2, 3, 0.9, 3]] },
      { image_id: 7, category_id: 0, bbox: [0, 0, 1, 1] },
      { image_id: 8, category_id: 0, segmentation: { size: [4, 6], counts: '04d0' } },
    ],
  };
  const fromJson = (json, options) => read(saved('a.json', JSON.stringify(json)), { size, known: [], ...options });

  test('COCO from elsewhere: small objects lie on top, and boxes are reported', async () => {
    expect(await fromJson(COCO)).toMatchObject({
      data: drawn('.1111.', '.1211.', '.1211.', '......').data,
      added: [
        { value: 1, name: 'tree' },
        { value: 2, name: 'bird' },
      ],
      warnings: [expect.stringContaining('only a box')],
    });
  });

  test('labelme’s rectangles, circles, masks and background', async () => {
    const mask = (
      await sharp(Buffer.of(1, 0), { raw: { width: 2, height: 1, channels: 1 } })
        .png()
        .toBuffer()
    ).toString('base64');
    const shapes = [
      {
        label: 'a',
        shape_type: 'rectangle',
        points: [
          [2.7, 2.2],
          [0.1, 0.9],
        ],
      },
      {
        label: 'b',
        shape_type: 'circle',
        points: [
          [5, 3],
          [5, 2],
        ],
      },
      {
        label: '_background_',
        points: [
          [1, 1],
          [1, 1],
          [1, 1],
        ],
      },
      {
        label: 'b',
        shape_type: 'mask',
        points: [
          [4, 0],
          [5, 0],
        ],
        mask,
      },
    ];
    expect((await fromJson({ shapes })).data).toEqual(drawn('111.2.', '1.1...', '111.22', '....22').data);
  });

  test.each([
    [
      { images: [{ id: 7, file_name: 'a.jpg', width: 4, height: 6 }] },
      /is 4 × 6 pixels there.*without its EXIF rotation/,
    ],
    [{ images: ['x/a.jpg', 'y/a.jpg'].map((file_name, id) => ({ id, file_name })) }, /both x\/a.jpg .* and y\/a.jpg/],
    [{ categories: [{ id: 0, name: 'caf\ufffd' }] }, /is not in UTF-8/],
    [{ categories: [] }, /annotations\[1\]: there is no category 0/],
    [
      { annotations: [{ ...COCO.annotations[0], segmentation: { size: [4, 6], counts: '3, 4' } }] },
      /runs don't add up/,
    ],
    [{ annotations: [{ ...COCO.annotations[0], segmentation: [[1, 2, 3]] }] }, /segmentation\[0\]: an x has no y/],
  ])('a mask that may be wrong is refused: %j', async (change, cause) => {
    expect((await fromJson({ ...COCO, ...change })).error).toMatch(cause);
  });

  test('a source with nothing for the set says what it has', async () => {
    await expect(fromJson({ shapes: [], imagePath: 'b.jpg' })).rejects.toThrow('it annotates b.jpg, but no photograph');
    await expect(read(dirname(saved('notes.json', '[]')))).rejects.toThrow('no COCO or labelme JSON');
  });

  test.each([
    ['COCO', COCO],
    [
      'labelme',
      {
        imagePath: 'a.png',
        imageWidth: 6,
        shapes: [
          {
            label: 'a',
            shape_type: 'polygon',
            points: [
              [0, 0],
              [4, 1],
              [2, 3],
            ],
            mask: 'AAAA',
          },
        ],
      },
    ],
  ])('damaged %s is read, or refused by name', async (_, json) => {
    const [file, out] = [saved('a.json', ''), temporaryFolder()];
    const property = fc.asyncProperty(damagedJson(json), async (text) => {
      writeFileSync(file, text);
      const {
        data,
        error,
        skipped,
        kind = 'input',
        message,
      } = await read(file, { size, out }).catch((thrown) => thrown);
      expect(kind).toBe('input');
      if (!skipped) expect(data?.length === 24 || (error ?? message).includes(file)).toBe(true);
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
  });

  test('a list of classes is read whatever its line ends, blank lines and comments', () => {
    const names = fc.array(fc.stringMatching(/^[a-zé猫][a-z 0-9]*[a-z]$/));
    const property = fc.property(
      names,
      fc.constantFrom('\n', '\r\n', '\r', '\n\n', ':1,2,3::\n# note\n'),
      (list, end) => {
        expect(parseClassList(list.join(end))).toEqual(
          list.map((name, value) => expect.objectContaining({ name, value })),
        );
      },
    );
    fc.assert(property, { seed: 1 });
  });
});
