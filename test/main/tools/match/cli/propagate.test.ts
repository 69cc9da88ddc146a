import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readLabels, writeLabels } from '../../../../../native-worker/io/images/labels.ts';
import { OutputFolder } from '../../../../../native-worker/io/files/output-folder.ts';
import { formOf } from '../../../../../native-worker/tools/match/markings.ts';
import { coalign } from '../../../../support/command.ts';
import { saveImage, temporaryFolder } from '../../../../support/files.ts';
import { overlap } from '../../../../support/masks.ts';
import { maskOverlap, saveMask, savePhotos } from '../../../../support/subject-files.ts';
import { subjectPhoto, subjectSet } from '../../../../support/subjects.ts';

const SMALL = { width: 120, height: 90 };

async function setUp(scenes = subjectSet(3, SMALL)) {
  const folder = temporaryFolder();
  const [photos, mask] = [await savePhotos(folder, scenes), await saveMask(join(folder, 'mask.png'), scenes[0].mask)];
  const out = join(folder, 'out');
  return {
    folder,
    scenes,
    photos,
    mask,
    out,
    result: () => JSON.parse(readFileSync(join(out, 'result.json'), 'utf8')),
  };
}

test('a mask edited in the output folder is kept, run after run, and improves the rest', async () => {
  const colours = [
    [40, 220, 230],
    [240, 240, 90],
  ];
  const { scenes, photos, mask, out, result } = await setUp([
    subjectPhoto(SMALL),
    ...subjectSet(3, { ...SMALL, colours }).slice(1),
  ]);
  const run = (...images) => coalign('propagate', photos[0], mask, ...images, '--out', out);
  expect(run(photos[1], photos[2])).toMatchObject({ status: 0, stderr: expect.stringContaining('failed: mask-1.png') });
  expect(await maskOverlap(join(out, 'mask-2.png'), scenes[2])).toBe(0);

  const edited = readFileSync(await saveMask(join(out, 'mask-1.png'), scenes[1].mask));
  writeFileSync(join(out, 'mask-1.png'), Buffer.concat([edited, Buffer.from('saved by an editor')]));
  for (let again = 0; again < 2; again++) {
    expect(run(photos[1], photos[2]).stderr).toContain('it has been edited, so it is kept');
    expect(result().frames.map(({ route }) => route)).toEqual(['kept', 'appearance']);
    expect(await maskOverlap(join(out, 'mask-2.png'), scenes[2])).toBeGreaterThan(0.9);
  }
  expect(run(photos[2])).toMatchObject({ status: 1, stderr: expect.stringContaining(`belongs to ${photos[1]}`) });
  expect(readFileSync(join(out, 'mask-1.png'), 'latin1')).toContain('saved by an editor');
});

test('carries a label image with its values and palette, and an unreadable photograph fails alone', async () => {
  const { folder, scenes, photos, out, result } = await setUp();
  const palette = Object.assign(Array(41).fill([0, 0, 0]), { 7: [255, 0, 0], 40: [0, 0, 255] });
  await writeLabels(new OutputFolder(folder), 'labels.png', {
    ...scenes[0].labels,
    data: scenes[0].labels.data.map((label) => [0, 7, 40][label]),
    palette,
  });
  writeFileSync(photos[1], 'not a picture');
  expect(coalign('propagate', photos[0], join(folder, 'labels.png'), photos[2], photos[1], '--out', out).status).toBe(
    3,
  );
  expect(result()).toMatchObject({
    form: 'labels',
    reviewOrder: [1, 0],
    frames: [
      { verdict: 'aligned', labels: 'labels-1.png' },
      { verdict: 'failed', output: null },
    ],
  });
  const carried = await readLabels(join(out, 'labels-1.png'));
  expect(carried.palette[40]).toEqual([0, 0, 255]);
  expect(overlap(carried.data, 40, scenes[2].labels.data, 2)).toBeGreaterThan(0.9);
  expect(await maskOverlap(join(out, 'mask-1.png'), scenes[2])).toBeGreaterThan(0.9);
});

test('tells masks from label images', async () => {
  const folder = temporaryFolder();
  const formWith = async (...values) =>
    formOf(
      await saveImage(join(folder, 'marking.png'), {
        width: values.length,
        height: 1,
        channels: 1,
        data: Uint8Array.from(values),
      }),
    );
  for (const values of [
    [0, 255],
    [0, 1],
    [0, 128, 255],
    [0, 3, 90, 200, 255],
  ])
    expect(await formWith(...values)).toBe('mask');
  for (const values of [
    [0, 1, 2],
    [0, 1, 255],
    [0, 100, 200],
  ])
    expect(await formWith(...values)).toBe('labels');
});

test('says what is wrong with a mask or a correction', async () => {
  const { folder, scenes, photos, mask, out } = await setUp();
  const run = (marking, ...flags) => coalign('propagate', photos[0], marking, photos[1], '--out', out, ...flags);
  const black = await saveMask(join(folder, 'black.png'), {
    ...scenes[0].mask,
    data: scenes[0].mask.data.map(() => 0),
  });
  const tiny = await saveMask(join(folder, 'tiny.png'), subjectPhoto({ width: 20, height: 20 }).mask);
  expect(run(black)).toMatchObject({ status: 1, stderr: expect.stringContaining('black.png: it is all black') });
  expect(run(mask, '--corrected', `1=${tiny}`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('tiny.png: it is 20 × 20'),
  });
  expect(run(mask, '--corrected', `2=${mask}`).status).toBe(2);
});

test('cosegment takes a set, with the same masks at any thread count, and refuses the flags of a pair', async () => {
  const { scenes, photos, out, result } = await setUp();
  const [one, three] = [1, 3].map((threads) => {
    expect(coalign('cosegment', ...photos, '--out', out, '--threads', threads).status).toBe(0);
    return [result().energy, result().frames, readFileSync(join(out, 'mask-3.png'))];
  });
  expect(three).toEqual(one);
  expect(result().verdict).toBe('matched');
  for (const [index, scene] of scenes.entries())
    expect(await maskOverlap(join(out, `mask-${index + 1}.png`), scene)).toBeGreaterThan(0.9);
  expect(coalign('cosegment', ...photos, '--out', out, '--mirror', 'never')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--mirror is for a pair'),
  });
});
