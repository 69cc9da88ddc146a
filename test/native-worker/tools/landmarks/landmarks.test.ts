import { createHash } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { distance } from '../../../../native-worker/api/geometry.ts';
import { placeOptions } from '../../../../native-worker/tools/landmarks/api/landmarks.ts';
import { decodePhoto } from '../../../../native-worker/io/images/decode.ts';
import { readModel } from '../../../../native-worker/io/landmarks/model-file.ts';
import { runOperation } from '../../../../native-worker/host/run.ts';
import { Arena } from '../../../../native-worker/parallel/index.ts';
import { saveImage, temporaryFolder } from '../../../support/files.ts';
import { damagedJson } from '../../../support/fuzz.ts';
import { meanMiss, saveSpecimen, specimen } from '../../../support/landmarks.ts';
import { noise, paint, pixelAt } from '../../../support/rasters.ts';

const home = mkdtempSync(join(tmpdir(), 'coalign-test-'));
afterAll(() => rmSync(home, { recursive: true }));

let saved = 0;
const save = async (made) => ({ ...made, file: await saveSpecimen(join(home, `${saved++}.tif`), made) });
const run = (operation, inputs, options, rest) =>
  runOperation({ operation, inputs, options, out: join(home, `out-${saved++}`), ...rest });

async function train(examples, options, threads) {
  const out = join(home, `model-${saved++}`);
  const report = await run('trainLandmarks', { examples }, { pixels: 3000, levels: 2, ...options }, { out, threads });
  return join(out, report.model);
}

let examples, model;
beforeAll(async () => {
  examples = await Promise.all([1, 2, 3, 4, 5, 6, 7, 8].map((seed) => save(specimen(seed))));
  model = await train(examples);
});

async function place(made, options, { boxed = true, using = model, threads } = {}) {
  const { file, box } = await save(made);
  const rough = boxed ? { ...box, x: box.x + 5, y: box.y - 4 } : undefined;
  const [found] = (await run('placeLandmarks', { model: using, images: [{ file, box: rough }] }, options, { threads }))
    .images;
  return { ...found, miss: meanMiss(found.points, made.points) };
}

describe('placing', () => {
  const unseen = specimen(20);

  test.each(placeOptions.shape.method.unwrap().options)('by %s finds new points from a rough box', async (method) => {
    const { miss, verdict, hidden } = await place(unseen, { method });
    expect([verdict, hidden]).toEqual(['fitted', []]);
    expect(miss).toBeLessThan(0.5);
  });

  test.each([{ features: 'grey' }, { features: 'colour' }, { regions: 3 }, { rim: 0 }])(
    'works with %o',
    async (options) => {
      expect((await place(unseen, {}, { using: await train(examples.slice(0, 5), options) })).miss).toBeLessThan(0.6);
    },
  );

  test('sees past an occlusion, and maps it', async () => {
    const covered = specimen(21, { cover: [0.5, 0.4, 0.55, 0.5] });
    const { miss, hidden, occlusion, ...found } = await place(covered);
    expect(miss).toBeLessThan(0.7);
    expect(found.covered).toBeGreaterThan(0.12);
    expect(covered.hidden).toEqual(expect.arrayContaining(hidden));
    expect(hidden.length).toBeGreaterThan(0);
    const digitAt = (across, down) =>
      occlusion.rows[Math.floor(down * occlusion.rows.length)][Math.floor(across * occlusion.rows[0].length)];
    expect([digitAt(0.72, 0.62), digitAt(0.3, 0.3)]).toEqual(['9', '0']);
    expect((await place(covered, { method: 'project-out' })).miss).toBeGreaterThan(miss);
  });

  test('learns from examples that are each partly hidden', async () => {
    const covers = [0, 1, 2, 3, 4, 5, 6, 7].map((i) => [0.6 * (i % 2) - 0.05, 0.6 * ((i >> 1) % 2) - 0.05, 0.5, 0.5]);
    const partial = await Promise.all(covers.map((cover, seed) => save(specimen(seed, { cover }))));
    expect((await place(unseen, {}, { using: await train([...partial, examples[0]]) })).miss).toBeLessThan(0.8);
  });

  test('searches for a subject of another size, any way up', async () => {
    const { miss, start } = await place(
      specimen(22, { width: 260, height: 240, zoom: 1.3, degrees: 130 }),
      { turn: 180 },
      { boxed: false },
    );
    expect(start).toBe('search');
    expect(miss).toBeLessThan(0.7);
  });

  test('fits a subject that the frame cuts off', async () => {
    const { raster, ...truth } = specimen(23);
    const height = Math.round(truth.box.y + 0.75 * truth.box.height);
    expect(
      (await place({ ...truth, raster: { ...raster, height, data: raster.data.subarray(0, 3 * 200 * height) } })).miss,
    ).toBeLessThan(1);
  });

  test('follows a sequence from frame to frame, past frames that fail', async () => {
    const turning = await Promise.all([0, 14, 28, 42, 56].map((degrees) => save(specimen(24, { degrees }))));
    const blank = await saveImage(
      join(home, 'blank.tif'),
      paint({ width: 200, height: 180 }, () => 0.5),
    );
    const images = [
      { file: turning[0].file, box: turning[0].box },
      ...[join(home, 'none.tif'), blank].map((file) => ({ file })),
      ...turning.slice(1).map(({ file }) => ({ file })),
    ];
    const report = await run('placeLandmarks', { model, images }, { start: 'previous' });
    expect(report.images.map(({ verdict }) => verdict)).toEqual([
      'fitted',
      'failed',
      'failed',
      'fitted',
      'fitted',
      'fitted',
      'fitted',
    ]);
    expect(report.images[1].reason).toContain('none.tif');
    expect(meanMiss(report.images[6].points, turning[4].points)).toBeLessThan(0.5);
  });

  test('fails on a photograph of something else', async () => {
    const other = { ...unseen, raster: noise({ width: 200, height: 180 }) };
    expect((await place(other, {}, { boxed: false })).verdict).toBe('failed');
  });

  test('gives the same model and points at any thread count', async () => {
    const [one, three] = [await train(examples, {}, 1), await train(examples, {}, 3)];
    expect(readFileSync(one).equals(readFileSync(three))).toBe(true);
    expect((await place(unseen, {}, { threads: 1 })).points).toEqual((await place(unseen, {}, { threads: 3 })).points);
  });
});

describe('training refuses', () => {
  test('a single example, a different count and points that are not on the photograph', async () => {
    const [first, second, third] = examples;
    await expect(train([first])).rejects.toThrow(`${first.file}: it is the only example`);
    await expect(train([first, { ...second, points: second.points.slice(1) }, third])).rejects.toThrow(
      `${second.file}: it has 25 points`,
    );
    await expect(train([first, { ...second, points: second.points.map(([x, y]) => [x + 500, y]) }])).rejects.toThrow(
      'lie outside the photograph',
    );
  });
});

describe('a model file', () => {
  /** Changes the header, and signs the file again. */
  const reheaded = (change) => (bytes) => {
    const end = 16 + bytes.readUInt32LE(12);
    const header = JSON.parse(bytes.toString('utf8', 16, end));
    change(header);
    const text = Buffer.from(JSON.stringify(header));
    const content = Buffer.concat([bytes.subarray(0, 16), text, bytes.subarray(end, -32)]);
    content.writeUInt32LE(text.length, 12);
    return Buffer.concat([content, createHash('sha256').update(content).digest()]);
  };

  test.each([
    ['it is not a landmark model', () => 'version: 1\n{\n1 2\n3 4\n}'],
    ['it was written by a later version', (bytes) => bytes.with(8, 2)],
    ['the model is damaged or incomplete', (bytes) => bytes.subarray(0, 5000)],
    ['the model is damaged or incomplete', (bytes) => bytes.with(-100, bytes.at(-100) ^ 1)],
    [
      'the model is not valid: the mesh names a point that the shape lacks',
      reheaded(({ mesh }) => (mesh.triangles[0][0] = 999)),
    ],
    ['the model is not valid: a level is too large', reheaded(({ levels }) => (levels[0].scale = 1e9))],
    ['the model is not valid: its images are cut short', reheaded(({ levels }) => (levels[1].modes = 1e9))],
    ['the model is not valid: shape.variances[0]', reheaded(({ shape }) => (shape.variances[0] = -1))],
  ])('is refused if %s', async (cause, damage) => {
    const file = join(temporaryFolder(), 'bad.coalign-model');
    writeFileSync(file, damage(readFileSync(model)));
    await expect(run('previewModel', { model: file })).rejects.toThrow(`${file}: ${cause}`);
  });

  test('with any one value of its header damaged, is read or refused by name', async () => {
    const [file, bytes] = [join(temporaryFolder(), 'bad.coalign-model'), readFileSync(model)];
    const header = JSON.parse(bytes.subarray(16, 16 + bytes.readUInt32LE(12)));
    const property = fc.asyncProperty(damagedJson(header), async (text) => {
      writeFileSync(file, reheaded((old) => Object.assign(old, JSON.parse(text)))(bytes));
      using arena = new Arena();
      const outcome = await readModel(arena, file).catch((error) => error);
      if (outcome instanceof Error)
        expect(outcome).toMatchObject({ kind: 'input', message: expect.stringContaining(file) });
      else expect(outcome.levels.every(({ appearance }) => appearance.domain.count > 0)).toBe(true);
    });
    await fc.assert(property, { seed: 1, numRuns: 80 });
  });

  test('gives a preview in the examples’ colours', async () => {
    const { mean, size, vertices, summary } = await run('previewModel', { model });
    const [x, y] = vertices[13].map(Math.round);
    const [red, , blue] = mean.subarray(3 * (y * size.width + x));
    const onNose = examples.map(({ raster, points }) => pixelAt(raster, ...points[13].map(Math.round)));
    expect(Math.abs(red - onNose.reduce((sum, [value]) => sum + value / 8, 0))).toBeLessThan(15);
    expect(red).toBeGreaterThan(blue + 20);
    expect(summary).toMatchObject({ pointCount: 26, exampleCount: 8 });
  });
});

describe('writing', () => {
  const SHAPES = [
    [
      [30, 30],
      [90, 34],
      [86, 80],
      [60, 52],
      [34, 84],
    ],
    [
      [50, 16],
      [112, 46],
      [84, 96],
      [70, 48],
      [26, 70],
    ],
  ];

  /** Each point has a spot at it, in 16 bits. */
  async function written(options) {
    const images = [];
    for (const points of SHAPES) {
      const shade = (x, y) => points.reduce((sum, at) => sum + Math.exp(-(distance(at, [x, y]) ** 2) / 8), 0);
      images.push({
        points,
        file: await saveImage(
          join(home, `${saved++}.tif`),
          paint({ width: 130, height: 110, channels: 1, depth: 16 }, shade),
        ),
      });
    }
    const out = temporaryFolder();
    const { files } = await run('writeLandmarks', { images }, { csv: false, ...options }, { out });
    return Promise.all(files.map((name) => decodePhoto(join(out, name))));
  }

  /** The brightest pixel of each spot. */
  function spotsIn(photo) {
    const spots = [];
    const at = (x, y) => pixelAt(photo, x, y)[0];
    for (let y = 1; y < photo.height - 1; y++)
      for (let x = 1; x < photo.width - 1; x++)
        if (at(x, y) > 45000 && [-1, 0, 1].every((dy) => [-1, 0, 1].every((dx) => at(x + dx, y + dy) <= at(x, y))))
          spots.push([x, y]);
    return spots;
  }

  const spanOf = (points) => Math.max(...points.flatMap((a) => points.map((b) => distance(a, b))));
  const worstGap = ([first, second]) => Math.max(...first.map((a) => Math.min(...second.map((b) => distance(a, b)))));

  test('warps every point onto the mean shape, at full depth', async () => {
    const photos = await written({ aligned: 'warped', crop: true });
    expect(photos[0].data).toBeInstanceOf(Uint16Array);
    expect(photos.map(spotsIn).map(({ length }) => length)).toEqual([5, 5]);
    expect(worstGap(photos.map(spotsIn))).toBeLessThanOrEqual(1.5);
  });

  test('keeps sizes when it aligns rigidly, and evens them when it scales', async () => {
    const rigid = (await written({ aligned: 'rigid' })).map(spotsIn);
    rigid.forEach((spots, index) => expect(Math.abs(spanOf(spots) - spanOf(SHAPES[index]))).toBeLessThan(1.5));
    expect(worstGap((await written({ aligned: 'scaled' })).map(spotsIn))).toBeLessThan(
      worstGap([SHAPES[0], SHAPES[1]]) / 2,
    );
  });

  test('masks the hull, or an outline that is given', async () => {
    const [[hull], [outline]] = [await written({ masks: true }), await written({ masks: true, outline: '1-3, 4 5' })];
    const probes = [
      [60, 40],
      [60, 70],
      [10, 10],
    ];
    expect([hull, outline].map((mask) => probes.map((at) => pixelAt(mask, ...at)[0]))).toEqual([
      [255, 255, 0],
      [255, 0, 0],
    ]);
    await expect(written({ masks: true, outline: '1-9' })).rejects.toThrow('the points run from 1 to 5');
  });
});
