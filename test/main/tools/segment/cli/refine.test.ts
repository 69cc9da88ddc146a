import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { OPERATIONS } from '../../../../../native-worker/tools/index.ts';
import { readLabels } from '../../../../../native-worker/io/images/labels.ts';
import { runOperation } from '../../../../../native-worker/host/run.ts';
import { coalign } from '../../../../support/command.ts';
import { saveImage, temporaryFolder } from '../../../../support/files.ts';
import { accuracyOf, labelledScene } from '../../../../support/labelled-scene.ts';
import { npyBytes } from '../../../../support/npy.ts';

const [WIDTH, HEIGHT] = [64, 48];
const saveBytes = (path, data, width = WIDTH) =>
  saveImage(path, { width, height: data.length / width, channels: 1, data });
const resultIn = (out) => JSON.parse(readFileSync(join(out, 'result.json'), 'utf8'));

/** A folder of photographs, with their rough and true labels in folders of those names. */
async function saveScenes(names, settings = {}) {
  const folder = temporaryFolder();
  for (const part of ['rough', 'truth']) mkdirSync(join(folder, part));
  const scenes = names.map(async (name, seed) => {
    const scene = labelledScene(WIDTH, HEIGHT, { seed, ...settings });
    const file = await saveImage(join(folder, `${name}.png`), scene.image);
    const labels = await saveBytes(join(folder, 'rough', `${name}.png`), scene.rough.data);
    return {
      file,
      labels,
      finished: await saveBytes(join(folder, 'truth', `${name}.png`), scene.truth.data),
      ...scene,
    };
  });
  return { folder, out: join(folder, 'out'), scenes: await Promise.all(scenes) };
}

async function accuracyIn(out, name, truth) {
  return accuracyOf((await readLabels(join(out, name))).data, truth);
}

test('refines a label image with the chosen solver', async () => {
  const {
    out,
    scenes: [{ file, labels, truth }],
  } = await saveScenes(['one']);
  expect(
    coalign('refine', file, '--labels', labels, '--solver', 'lr-sdcut', '--iterations', 20, '--out', out).status,
  ).toBe(0);
  expect(await accuracyIn(out, 'labels.png', truth.data)).toBeGreaterThan(0.97);
  const {
    energy,
    images: [image],
  } = OPERATIONS.refine.result.parse(resultIn(out));
  expect(image.energies.at(-1)).toBe(energy);
  expect(image.lowerBound).toBeLessThan(energy);
});

test('a soft mask comes back as a mask, and probabilities as their classes', async () => {
  const {
    folder,
    out,
    scenes: [{ file, rough, truth }],
  } = await saveScenes(['one']);
  const maskOf = ({ data }) => data.map((value) => (value === 3 ? 255 : 0));
  const soft = rough.data.map((value) => (value === 3 ? 220 : 9));
  const mask = await saveBytes(join(folder, 'mask.png'), soft);
  const probabilities = join(folder, 'scores.npy');
  const share = (own, value) => ([0, 3, 7].includes(own) ? (own === value ? 0.6 : 0.2) : 0);
  const planes = Array.from({ length: 9 }, (_, own) => Array.from(rough.data, (value) => share(own, value)));
  writeFileSync(probabilities, npyBytes(Float32Array.from(planes.flat()), [9, HEIGHT, WIDTH]));

  await runOperation({
    operation: 'refine',
    inputs: {
      images: [
        { file, mask },
        { file, probabilities },
      ],
    },
    out,
  });
  const [found, wanted] = [(await readLabels(join(out, 'mask-1.png'))).data, maskOf(truth)];
  expect(found.filter((value, pixel) => value !== wanted[pixel]).length).toBeLessThan(0.02 * found.length);
  expect(await accuracyIn(out, 'labels-2.png', truth.data)).toBeGreaterThan(0.97);
});

test('in a set, each bad image fails alone and says what to do', async () => {
  const { folder, out, scenes } = await saveScenes(['small', 'good', 'single']);
  await saveBytes(scenes[0].labels, new Uint8Array(12), 4);
  await saveBytes(
    scenes[2].labels,
    scenes[2].rough.data.map((value) => (value === 3 ? 3 : 255)),
  );
  const { status, stderr } = coalign(
    'refine',
    ...scenes.map(({ file }) => file),
    '--labels',
    join(folder, 'rough'),
    '--out',
    out,
  );
  expect(status).toBe(3);
  expect(stderr).toMatch(/small\.png: it is 4 × 3 pixels, but the photograph is 64 × 48/);
  expect(stderr).toMatch(/single\.png: it has only label 3; mark at least two/);
  expect(resultIn(out).images.map(({ output }) => output)).toEqual([undefined, 'good-labels.png', undefined]);
  expect(await accuracyIn(out, 'good-labels.png', scenes[1].truth.data)).toBeGreaterThan(0.97);
});

test('refuses what it cannot use, and writes nothing', async () => {
  const {
    folder,
    out,
    scenes: [{ file, labels }],
  } = await saveScenes(['one']);
  const later = join(folder, 'later.json');
  writeFileSync(later, '{ "version": 2 }');
  for (const [args, status, message] of [
    [[], 2, /give a first guess/],
    [[file, '--labels', labels], 2, /must be a folder/],
    [['--mask', file], 1, /only label 1; paint the object white/],
    [['--labels', labels, '--settings', later], 1, /later version/],
  ]) {
    expect(coalign('refine', file, ...args, '--out', out)).toMatchObject({
      status,
      stderr: expect.stringMatching(message),
    });
  }
  expect(existsSync(out)).toBe(false);
});

test('learns settings that refine then uses, unless a flag overrides them', async () => {
  const { folder, out, scenes } = await saveScenes(['a', 'b', 'c', 'unfinished'], { contrast: 0.35 });
  await saveBytes(scenes[3].finished, new Uint8Array(WIDTH * HEIGHT).fill(255));
  const folders = ['--labels', join(folder, 'rough'), '--truth', join(folder, 'truth')];
  const learned = coalign(
    'learn',
    ...scenes.map(({ file }) => file),
    ...folders,
    '--colour-width',
    80,
    '--steps',
    5,
    '--out',
    out,
  );
  expect(learned).toMatchObject({ status: 3, stderr: expect.stringMatching(/unfinished\.png: it needs at least two/) });
  const { heldOut, examples, settings } = OPERATIONS.learn.result.parse(resultIn(out));
  expect(heldOut.after.iou).toBeGreaterThan(heldOut.before.iou);
  expect(examples.map((example) => example.heldOut !== null)).toEqual([true, true, true, false]);

  const [{ file, labels, truth }, again] = [scenes[3], join(folder, 'again')];
  const flags = ['--settings', join(out, 'settings.json'), '--iterations', 10, '--out', again];
  expect(coalign('refine', file, '--labels', labels, ...flags).status).toBe(0);
  expect(resultIn(again).options).toMatchObject({ ...settings.options, iterations: 10 });
  expect(await accuracyIn(again, 'labels.png', truth.data)).toBeGreaterThan(heldOut.before.accuracy);
});
