import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { compose, IDENTITY } from '../../native-worker/api/geometry.ts';
import { coalign, sample } from '../support/command.ts';
import { disagreement, meanDifference, moved, readPixels, shoot, SHOT } from '../support/shots.ts';
import { expect, test } from './fixtures.ts';

const TRUTH = {
  'shot-1.png': IDENTITY,
  'shot-2.png': moved(14.3, -9.6, 2.5),
  'shot-10.png': compose(moved(-21.7, 12.2, -4, 1.05), [1, 0, 0, 0, 1, 0, 6e-5, -4e-5, 1]),
};
const NAMES = Object.keys(TRUTH);

const isBody = (x, y) => Math.hypot(x - 270, y - 250) < 130 + 22 * Math.sin(5 * Math.atan2(y - 250, x - 270));
/** A piece of the subject that lies outside the box, so that only a stroke can add it. */
const isStray = (x, y) => Math.hypot(x - 500, y - 130) < 40;
const isInside = (x, y) => isBody(x, y) || isStray(x, y);

/** Shapes cut from one photograph, laid over another. */
async function makeCollage(file) {
  const [front, back] = await Promise.all(
    ['coffee.jpg', 'rocket.jpg'].map((name) => sharp(sample(name)).resize(SHOT).raw().toBuffer()),
  );
  const data = back.map((value, index) => {
    const [x, y] = [Math.floor(index / 3) % SHOT.width, Math.floor(index / 3 / SHOT.width)];
    return isInside(x, y) ? front[index] : value;
  });
  await sharp(data, { raw: { ...SHOT, channels: 3 } }).toFile(file);
  return readPixels(file);
}

/** The intersection over the union of a mask and the truth. */
function overlap({ width, height, at }, channel, truth) {
  let [both, either] = [0, 0];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const [found, wanted] = [at(x, y, channel) > 127, truth(x, y)];
      both += Number(found && wanted);
      either += Number(found || wanted);
    }
  }
  return both / either;
}

test('a user aligns a set, cuts out a subject, exports both and finds it all again', async ({ home, launch }) => {
  test.slow();
  const project = join(home, 'Jour né.coalign');
  for (const [name, matrix] of Object.entries(TRUTH)) await shoot(join(home, 'burst', name), matrix);
  const reference = await readPixels(join(home, 'burst', NAMES[0]));
  const collage = await makeCollage(join(home, 'collage.png'));
  let app = await launch();

  async function exportMask(folder) {
    await app.settled();
    await app.menu('export');
    await app.exportTo(join(home, folder));
    await app.button('Dismiss').last().click();
    return readPixels(join(home, folder, 'collage-mask.png'));
  }

  await test.step('create a project, and add photographs', async () => {
    await app.willChoose(project);
    await app.button(/New project/).click();
    await expect(app.page.getByRole('heading', { name: 'Jour né' })).toBeVisible();
    await app.drop(join(home, 'burst'));
    await expect(app.photo('shot')).toContainText(NAMES);
  });

  await test.step('align, and judge the result', async () => {
    await app.button('Align 3 photographs').click();
    for (const name of NAMES.slice(1)) await expect(app.photo(name)).toContainText(/Aligned\s+\d+%/);
    await app.photo('shot-10.png').click();

    await app.button('Difference').click();
    const aligned = await app.brightnessInView();
    await app.button('Before').click();
    expect(aligned).toBeLessThan((await app.brightnessInView()) / 10);
    await app.button('Before').click();
    await app.menu('actualSize');
    await expect(app.page.getByLabel('Zoom')).toHaveText('100%');
    expect(await app.brightnessInView(), 'four times the mean difference').toBeLessThan(6);

    await app.button('Blink').click();
    for (const name of ['shot-1.png', 'shot-10.png', 'shot-1.png']) {
      await app.viewer().getByText(name).waitFor();
    }
    await app.button('Swipe').click();
    await expect(app.page.getByRole('slider', { name: 'Swipe position' })).toBeVisible();
  });

  await test.step('export the frames and their matrices', async () => {
    const folder = join(home, 'aligned');
    await app.menu('export');
    await app.page.getByLabel('Format').selectOption('png');
    await app.page.getByLabel('Area').selectOption('common');
    await app.page.getByLabel('Composite').selectOption('median');
    await app.exportTo(folder);

    const { frames, crop } = JSON.parse(readFileSync(join(folder, 'transforms.json'), 'utf8'));
    expect(frames.map(({ name }) => name)).toEqual(NAMES);
    for (const { name, matrix } of frames) expect(disagreement(matrix, TRUTH[name])).toBeLessThan(0.05);
    expect(crop.width).toBeLessThan(SHOT.width);
    expect(readdirSync(folder)).toHaveLength(NAMES.length + 2);
    for (const name of readdirSync(folder).filter((file) => file.endsWith('.png'))) {
      const image = await readPixels(join(folder, name));
      expect([image.width, image.height]).toEqual([crop.width, crop.height]);
      expect(meanDifference(image, reference, crop), name).toBeLessThan(1);
    }
  });

  await test.step('quit and reopen', async () => {
    await app.quit();
    app = await launch();
    await expect(app.photo('shot-10.png')).toHaveAttribute('aria-selected', 'true');
    await expect(app.photo('shot-2.png')).toContainText('Aligned');
    await expect(app.button('Swipe')).toHaveAttribute('aria-pressed', 'true');
    await expect(app.page.getByLabel('Zoom')).toHaveText('100%');

    await app.menu('closeProject');
    await app.page.getByRole('region', { name: 'Recent projects' }).getByText('Jour né', { exact: true }).click();
    await expect(app.photo('shot')).toHaveCount(NAMES.length);
  });

  await test.step('draw a box, correct the mask with a stroke, and undo', async () => {
    await app.button('New set').click();
    await app.page.getByLabel('Name of the set').fill('Collage');
    await app.page.keyboard.press('Enter');
    await app.willChoose(join(home, 'collage.png'));
    await app.button('Add photographs…').click();
    await app.page.getByRole('tab', { name: 'Segment' }).click();
    await expect(app.button('Box')).toHaveAttribute('aria-pressed', 'true');
    await app.settled();
    await app.drag([
      [105, 90],
      [430, 412],
    ]);
    const boxed = await exportMask('boxed');
    expect(overlap(boxed, 0, isBody)).toBeGreaterThan(0.9);
    expect(boxed.at(500, 148)).toBe(0);

    await app.drag([
      [475, 125],
      [525, 130],
    ]);
    expect((await exportMask('corrected')).at(500, 148)).toBe(255);
    await app.menu('undo');
    await expect(app.button('Redo')).toBeEnabled();
    expect((await exportMask('undone')).at(500, 148)).toBe(0);
  });

  await test.step('quit, reopen, redo, and export the mask and the cut-out', async () => {
    await app.quit();
    app = await launch();
    await app.button('Redo').click();
    await expect(app.button('Redo')).toBeDisabled();
    await app.button('Stroke').click();
    await app.settled();
    await app.drag([
      [370, 315],
      [400, 295],
    ]);
    expect(overlap(await exportMask('final'), 0, isInside)).toBeGreaterThan(0.95);
    const cutout = await readPixels(join(home, 'final/collage-cutout.png'));
    expect(overlap(cutout, 3, isInside)).toBeGreaterThan(0.95);
    expect(meanDifference(cutout, collage)).toBeLessThan(0.1);
  });

  await test.step('export the same from the command line', async () => {
    const folder = join(home, 'again');
    expect(coalign('project', 'export', project, 'align', '--out', folder, '--format', 'png', '--crop').status).toBe(0);
    for (const name of NAMES) {
      const [again, first] = await Promise.all(
        [folder, join(home, 'aligned')].map((each) => readPixels(join(each, name))),
      );
      expect(again.data.equals(first.data), name).toBe(true);
    }
    expect(coalign('project', 'export', project, 'segment', '--out', folder).status).toBe(0);
    expect(overlap(await readPixels(join(folder, 'collage-mask.png')), 0, isInside)).toBeGreaterThan(0.95);
  });
});
