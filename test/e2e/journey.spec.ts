import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compose, IDENTITY } from '../../native-worker/api/geometry.ts';
import { coalign } from '../support/command.ts';
import { disagreement, meanDifference, moved, readPixels, shoot, SHOT } from '../support/shots.ts';
import { expect, test } from './fixtures.ts';

const TRUTH = {
  'shot-1.png': IDENTITY,
  'shot-2.png': moved(14.3, -9.6, 2.5),
  'shot-10.png': compose(moved(-21.7, 12.2, -4, 1.05), [1, 0, 0, 0, 1, 0, 6e-5, -4e-5, 1]),
};
const NAMES = Object.keys(TRUTH);

test('a user aligns a set, cuts out a subject, exports both and finds it all again', async ({ home, launch }) => {
  const project = join(home, 'Jour né.coalign');
  for (const [name, matrix] of Object.entries(TRUTH)) await shoot(join(home, 'burst', name), matrix);
  const reference = await readPixels(join(home, 'burst', NAMES[0]));
  let app = await launch();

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

  await test.step('export the same from the command line', async () => {
    const folder = join(home, 'again');
    expect(coalign('project', 'export', project, 'align', '--out', folder, '--format', 'png', '--crop').status).toBe(0);
    for (const name of NAMES) {
      const [again, first] = await Promise.all(
        [folder, join(home, 'aligned')].map((each) => readPixels(join(each, name))),
      );
      expect(again.data.equals(first.data), name).toBe(true);
    }
  });
});

test('the sample project is one click away, credited, and aligns on its defaults', async ({ launch }) => {
  const app = await launch();
  await app.button(/Try the sample/).click();
  await expect(app.page.getByLabel('Jobs')).toContainText('CC0');
  await app.button(/^Align \d photographs/).click();
  await expect(app.page.getByText('5 aligned')).toBeVisible();
});
