import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { IDENTITY, translation } from '../../../../native-worker/api/geometry.ts';
import { renderOptions } from '../../../../native-worker/tools/align/api/render.ts';
import { decodePhoto } from '../../../../native-worker/io/images/decode.ts';
import { OutputFolder } from '../../../../native-worker/io/files/output-folder.ts';
import { runOperation } from '../../../../native-worker/host/run.ts';
import { Job } from '../../../../native-worker/host/job.ts';
import { renderFrames } from '../../../../native-worker/tools/align/render/render.ts';
import { heap } from '../../../../native-worker/parallel/heap.ts';
import { limitMemory } from '../../../../native-worker/parallel/index.ts';
import { saveImage, temporaryFolder } from '../../../support/files.ts';
import { largestDifference, noise, paint, pixelAt } from '../../../support/rasters.ts';

const reference = { width: 60, height: 40 };
const scene = (x, y, channel) => 0.5 + 0.2 * Math.sin(x / 7 + channel) + 0.2 * Math.cos(y / 5);
const MAKE = 271;
const madeBy = (make) => new Map([[MAKE, { type: 2, bytes: new TextEncoder().encode(`${make}\0`) }]]);

/** The scene as 16-bit files, each magnified about the origin and then shifted. */
async function shoot(motions, folder = temporaryFolder()) {
  const frames = [];
  for (const [index, [dx, dy, zoom = 1]] of motions.entries()) {
    const raster = paint({ ...reference, depth: 16 }, (x, y, c) => scene((x - dx) / zoom, (y - dy) / zoom, c));
    const file = await saveImage(join(folder, `${index}.tif`), { ...raster, exif: madeBy(`Camera ${index}`) });
    frames.push({ file, matrix: [zoom, 0, dx, 0, zoom, dy, 0, 0, 1] });
  }
  return frames;
}

async function render(frames, options = {}, { out = temporaryFolder(), size = reference, observer } = {}) {
  const report = await runOperation(
    { operation: 'render', inputs: { reference: size, frames }, options, out },
    observer,
  );
  return { ...report, out, open: (name) => decodePhoto(join(out, name)) };
}

const MOTIONS = [
  [0, 0],
  [3.4, -2.2],
  [-2.7, 1.6],
  [-3, -2, 1.1],
];

test('cropped frames all show the scene, with no padding and no alpha', async () => {
  const { frames, crop, open } = await render(await shoot(MOTIONS), { canvas: 'common' });
  expect(crop).toEqual({ x: 3, y: 2, width: 54, height: 36 });
  const expected = paint({ ...crop, depth: 16 }, (x, y, c) => scene(x + crop.x, y + crop.y, c));
  for (const { output } of frames) {
    expect(largestDifference((await open(output)).data, expected.data) / 65535).toBeLessThan(0.03);
  }
});

test('a frame that breathes has transparent borders, not invented ones', async () => {
  const { open } = await render(await shoot([[-3, -2, 1.1]]));
  const frame = await open('0.tif');
  expect([1, 30, 58].map((x) => pixelAt(frame, x, 20)[3])).toEqual([0, 65535, 0]);
  expect(pixelAt(frame, 30, 20)[0] / 65535).toBeCloseTo(scene(30, 20, 0), 3);
});

test.each(['mean', 'median', 'sigma-clip'])(
  'the %s over the union is the scene wherever a frame reaches',
  async (composite) => {
    const { crop, open, out } = await render(
      await shoot([
        [0, 0],
        [10, 5],
      ]),
      { canvas: 'union', composite, format: 'png' },
    );
    expect(crop).toEqual({ x: -10, y: -5, width: 70, height: 45 });
    const reached = (x, y) => (x >= 10 && y >= 5) || (x < 60 && y < 40);
    const expected = paint({ ...crop, channels: 4, depth: 16 }, (x, y, c) =>
      reached(x, y) ? (c === 3 ? 1 : scene(x - 10, y - 5, c)) : 0,
    );
    expect(largestDifference((await open('composite.png')).data, expected.data)).toBeLessThanOrEqual(1);
    expect(readdirSync(out)).toEqual(['0.png', '1.png', 'composite.png']);
  },
);

test('a composite of many strips and bands needs no more memory for more frames', async () => {
  const size = { width: 1100, height: 1000 };
  const raster = noise({ ...size, channels: 1, depth: 16 });
  const file = await saveImage(join(temporaryFolder(), 'a.tif'), raster);
  const options = { composite: 'median', compositeOnly: true, canvas: 'common' };
  const mostHeld = [];
  for (const count of [6, 24]) {
    let most = 0;
    const observer = { cancelled: () => void (most = Math.max(most, heap.bytesInUse)) };
    const { open, out } = await render(Array(count).fill({ file, matrix: IDENTITY }), options, { size, observer });
    expect(largestDifference((await open('composite.tif')).data, raster.data)).toBe(0);
    expect(readdirSync(out)).toEqual(['composite.tif']);
    mostHeld.push(most);
  }
  expect(mostHeld[1]).toBeLessThan(1.1 * mostHeld[0]);
  expect(heap.bytesInUse).toBe(0);
});

test('each frame keeps its own EXIF, the composite takes the first, and a loss of depth is told once', async () => {
  const { open, warnings } = await render(await shoot(MOTIONS), { format: 'jpeg', composite: 'mean' });
  expect((await open('2.jpg')).exif.get(MAKE)).toEqual(madeBy('Camera 2').get(MAKE));
  expect((await open('composite.jpg')).exif.get(MAKE)).toEqual(madeBy('Camera 0').get(MAKE));
  expect(warnings).toEqual([expect.stringMatching(/JPEG holds 8 bits/)]);
});

test('a bad file fails alone, whether its header or its pixels are at fault', async () => {
  const [good, text, cut] = await shoot(MOTIONS);
  writeFileSync(text.file, 'hello');
  const png = readFileSync(await saveImage(`${cut.file}.png`, noise(reference)));
  writeFileSync(cut.file, png.subarray(0, png.length / 2));
  const { frames, warnings } = await render([cut, good, text], { composite: 'mean' });
  expect(frames.map(({ output }) => output)).toEqual([null, '0.tif', null]);
  expect(frames[0].reason).toMatch(/2\.tif: the file is damaged/);
  expect(warnings).toHaveLength(2);
  await expect(render([text, cut])).rejects.toMatchObject({ kind: 'input' });
});

test('writing beside the originals leaves them as they were', async () => {
  const out = temporaryFolder();
  const frames = await shoot([[1, 1]], out);
  const original = readFileSync(frames[0].file);
  const report = await render([frames[0], frames[0]], {}, { out });
  expect(report.frames.map(({ output }) => output)).toEqual(['0-2.tif', '0-3.tif']);
  expect(readFileSync(frames[0].file).equals(original)).toBe(true);
});

test.each(['tiff', 'png', 'jpeg'])('cancelling a %s leaves whole files only, and frees the memory', async (format) => {
  const size = { width: 1100, height: 1000 };
  const file = await saveImage(join(temporaryFolder(), 'a.tif'), paint({ ...size, channels: 1 }, scene));
  const frames = ['first', 'second', 'third'].map((output) => ({ file, output, matrix: translation(0.5, 0) }));
  const out = temporaryFolder();
  // On one thread two frames are in flight, so the last is unfinished when the first appears.
  const observer = { cancelled: () => readdirSync(out).some((name) => !name.startsWith('.')) };
  const request = { operation: 'render', inputs: { reference: size, frames }, options: { format }, out, threads: 1 };
  await expect(runOperation(request, observer)).rejects.toMatchObject({ kind: 'cancelled' });
  expect(readdirSync(out).length).toBeLessThan(3);
  for (const name of readdirSync(out)) expect(await decodePhoto(join(out, name))).toMatchObject(size);
  expect(heap.bytesInUse).toBe(0);
});

test.each([
  [1000, [0, 0]],
  [12, [0, 1]],
])('within %i MB, the frames that are finished before each is decoded are %j', async (megabytes, expected) => {
  const size = { width: 2000, height: 2000 };
  const photo = { ...size, channels: 1, data: new Uint8Array(4e6) };
  const file = await saveImage(join(temporaryFolder(), 'a.tif'), photo);
  const frames = ['a', 'b'].map((output) => ({ file, output, matrix: IDENTITY }));
  const [out, finished] = [temporaryFolder(), []];
  const load = async (file) => {
    finished.push(readdirSync(out).filter((name) => name.endsWith('.tif')).length);
    return { ...photo, file };
  };
  limitMemory(megabytes);
  onTestFinished(() => limitMemory());
  await renderFrames(size, frames, renderOptions.parse({ canvas: 'common' }), new Job(new OutputFolder(out), 0, {}), {
    load,
  });
  expect(finished).toEqual(expected);
});
