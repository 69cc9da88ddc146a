import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { decodePhoto } from '../../../../native-worker/io/images/decode.ts';
import { runOperation } from '../../../../native-worker/host/run.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { coalign } from '../../../support/command.ts';
import {
  errorFromTruth,
  isScratched,
  SCRATCH_ROW,
  trueColour,
  writeDamagedPhoto,
  writePixels,
} from '../../../support/damage.ts';
import { neverRises } from '../../../support/energies.ts';
import { saveImage, temporaryFolder } from '../../../support/files.ts';

async function restore(inputs, options = {}, observer = {}, threads = 1) {
  const out = temporaryFolder();
  const report = await runOperation({ operation: 'restore', inputs, options, out, threads }, observer);
  const file = join(out, report.output);
  return { ...report, file, picture: await decodePhoto(file) };
}

const damaged = (damage) => writeDamagedPhoto(temporaryFolder(), damage);
const written = (pixel, type?) => writePixels(temporaryFolder(), 'picture.png', pixel, type);
const scratchMask = () => written((_, y) => [isScratched(y) ? 255 : 0]);
const brush = (y, kind = 'brush') => ({ kind, radius: 1.2, points: [0, 95].map((x) => [x, y]) });
const pixelAt = ({ width, channels, data }, x, y) => [
  ...data.subarray((y * width + x) * channels, (y * width + x + 1) * channels),
];

describe('restore', () => {
  test.each(['expansion', 'swap', 'irgc', 'exact'])(
    '%s measures the noise, removes it and keeps the edge',
    async (method) => {
      const { file, picture, parts } = await restore({ file: await damaged({ noise: 10 }) }, { method });
      expect(await errorFromTruth(file)).toBeLessThan(3.5);
      expect(pixelAt(picture, 40, 20)[0] - pixelAt(picture, 39, 20)[0]).toBeGreaterThan(105);
      expect(parts).toHaveLength(3);
      for (const { noise, energies } of parts) {
        expect(Math.abs(noise - 10)).toBeLessThan(1);
        expect(neverRises(energies)).toBe(true);
      }
    },
  );

  test.each(['expansion', 'swap', 'irgc', 'exact'])(
    '%s carries the edge through a scratch, and touches nothing else',
    async (method) => {
      const file = await damaged({ scratch: true });
      const result = await restore({ file, mask: await scratchMask() }, { method, denoise: false });
      expect(result.filledPixels).toBe(3 * 96);
      expect(await errorFromTruth(result.file)).toBeLessThan(1.6);
      const { data } = await decodePhoto(file);
      expect(data.every((value, at) => isScratched(Math.floor(at / 3 / 96)) || value === result.picture.data[at])).toBe(
        true,
      );
    },
  );

  test('strokes, less what is erased, and an inverted mask fill the same area', async () => {
    const file = await damaged({ scratch: true });
    const painted = await restore({ file, strokes: [brush(SCRATCH_ROW), brush(9), brush(9, 'eraser')] });
    const inverted = await restore({
      file,
      mask: await written((_, y) => [isScratched(y) ? 0 : 255]),
      invertMask: true,
    });
    expect(painted.filledPixels).toBe(3 * 96);
    expect(painted.picture.data).toEqual(inverted.picture.data);
  });

  test('specks go only when asked, and stars stay', async () => {
    const random = new Random(2);
    const star = (x, y) => 160 * Math.exp(-((x - 60) ** 2 + (y - 20) ** 2) / 3);
    const file = await written((x, y) => [x === 20 && y === 20 ? 250 : 80 + star(x, y) + random.normal(4)]);
    expect(pixelAt((await restore({ file })).picture, 20, 20)[0]).toBeGreaterThan(200);
    const { picture } = await restore({ file }, { specks: true });
    expect(pixelAt(picture, 20, 20)[0]).toBeLessThan(90);
    expect(pixelAt(picture, 60, 20)[0]).toBeGreaterThan(220);
  });

  test('depth and alpha are kept, in colour and in grey', async () => {
    const random = new Random(3);
    const file = await written((x) => [...[1, 2, 3].map(() => 30_000 + random.normal(1500)), 600 * x], Uint16Array);
    for (const grey of [false, true]) {
      const pixel = pixelAt((await restore({ file }, { grey })).picture, 50, 9);
      expect(pixel).toHaveLength(grey ? 2 : 4);
      expect(pixel.at(-1)).toBe(30_000);
      expect(Math.abs(pixel[0] - 30_000)).toBeLessThan(700);
    }
  });

  test('a preview of a region looks like that part of the whole', async () => {
    const file = await damaged({ noise: 10 });
    const [whole, part] = [
      await restore({ file }),
      await restore({ file, region: { x: 20, y: 30, width: 40, height: 99 } }),
    ];
    expect(part.region).toEqual({ x: 20, y: 30, width: 40, height: 34 });
    expect(part.parts[0].noise).toBe(whole.parts[0].noise);
    expect(Math.abs(pixelAt(part.picture, 25, 15)[0] - pixelAt(whole.picture, 45, 45)[0])).toBeLessThan(6);
  });

  test('tiles leave no seam', async () => {
    const [size, random] = [{ width: 400, height: 24 }, new Random(4)];
    const data = Uint8Array.from({ length: 400 * 24 }, (_, at) => 60 + (at % 400) / 3 + random.normal(8));
    const file = await saveImage(join(temporaryFolder(), 'wide.png'), { ...size, channels: 1, data });
    const options = { noise: 8, levels: 40 };
    const [tiled, whole] = [
      await restore({ file }, options),
      await restore({ file, region: { ...size, x: 144, y: 0 } }, options),
    ];
    const column = (x) =>
      Array.from({ length: 24 }, (_, y) => pixelAt(tiled.picture, x, y)[0] - pixelAt(whole.picture, x - 144, y)[0]);
    for (const x of [255, 256]) expect(Math.hypot(...column(x)) / Math.sqrt(24)).toBeLessThan(2);
  });

  test.each(['expansion', 'swap'])('%s gives the same picture on 1, 2 and 8 threads', async (method) => {
    const [size, random] = [{ width: 530, height: 12 }, new Random(5)];
    const data = Uint8Array.from({ length: 3 * 530 * 12 }, (_, at) => 60 + (at % 1590) / 20 + random.normal(8));
    const file = await saveImage(join(temporaryFolder(), 'wide.png'), { ...size, channels: 3, data });
    const results = [];
    for (const threads of [1, 2, 8]) {
      const { picture, parts } = await restore({ file, strokes: [brush(5)] }, { method, levels: 8 }, {}, threads);
      results.push({ data: picture.data, parts });
    }
    expect(results[0].parts).toHaveLength(6);
    expect(results.slice(1)).toEqual([results[0], results[0]]);
  });

  test('a clean picture is left as it is, with a warning', async () => {
    const file = await written(trueColour);
    const { picture, warnings } = await restore({ file });
    expect(picture.data).toEqual((await decodePhoto(file)).data);
    expect(warnings).toEqual([expect.stringContaining('unchanged')]);
  });

  test('what will not fit is refused, and what is offered instead does fit', async () => {
    const file = await damaged({ noise: 10 });
    const options = { method: 'exact', levels: 200, memory: 6 };
    const { kind, message } = await restore({ file }, options).catch((error) => error);
    expect(kind).toBe('memory');
    const [, side, levels] = /damaged.png: .*a region of (\d+) × .*, (\d+) levels or the expansion method would fit/
      .exec(message)
      .map(Number);
    await restore({ file, region: { x: 0, y: 0, width: side, height: side } }, { ...options, grey: true });
    await restore({ file }, { ...options, levels, grey: true });
    await expect(restore({ file }, { ...options, levels: levels + 1 })).rejects.toThrow(/would fit/);
  });

  test('impossible requests are explained', async () => {
    const file = await damaged({ noise: 10 });
    await expect(restore({ file }, { prior: 'cauchy' })).rejects.toThrow(/expansion needs a prior that is a metric/);
    await expect(restore({ file }, { method: 'exact', prior: 'cauchy' })).rejects.toThrow(/convex/);
    await expect(restore({ file, mask: await written(() => [255]) })).rejects.toThrow(
      /damaged.png: all of it is painted/,
    );
    await expect(restore({ file, region: { x: 200, y: 0, width: 9, height: 9 } })).rejects.toThrow(/outside/);
    let polls = 0;
    await expect(restore({ file }, {}, { cancelled: () => ++polls > 2 })).rejects.toMatchObject({ kind: 'cancelled' });
  });
});

describe('the command line', () => {
  test('restore writes the picture and its energy', async () => {
    const out = temporaryFolder();
    const { status } = coalign(
      'restore',
      await damaged({ noise: 8, scratch: true }),
      '--mask',
      await scratchMask(),
      '--out',
      out,
    );
    expect(status).toBe(0);
    expect(JSON.parse(readFileSync(join(out, 'result.json'), 'utf8')).energy).toBeGreaterThan(0);
    expect(await errorFromTruth(join(out, 'restored.png'))).toBeLessThan(3.5);
  });

  test('a project restores a set and exports the very same pixels', async () => {
    const [home, file] = [temporaryFolder(), await damaged({ noise: 8 })];
    const project = join(home, 'Attic.coalign');
    coalign('project', 'create', project);
    coalign('project', 'add', project, file);
    expect(coalign('project', 'run', project, 'restore', '--strength', 2).status).toBe(0);
    expect(coalign('project', 'export', project, 'restore', '--out', home, '--format', 'tiff').status).toBe(0);
    expect((await decodePhoto(join(home, 'damaged-restored.tif'))).data).toEqual(
      (await restore({ file }, { strength: 2 })).picture.data,
    );
  });
});
