import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Project } from '../../main/projects/project.ts';
import { readFlo } from '../../native-worker/io/arrays/flo.ts';
import { readLabels } from '../../native-worker/io/images/labels.ts';
import { coalign } from '../support/command.ts';
import { maskOverlap, savePhotos } from '../support/subject-files.ts';
import { subjectPhoto, subjectSet } from '../support/subjects.ts';
import { expect, test } from './fixtures.ts';

async function openMatch(home, launch, scenes) {
  const folder = join(home, 'Figures.coalign');
  Project.create(folder)[Symbol.dispose]();
  expect(coalign('project', 'add', folder, ...(await savePhotos(home, scenes))).status).toBe(0);
  const app = await launch(folder);
  await app.page.getByRole('tab', { name: 'Match' }).click();
  return app;
}

test('marks one photograph, corrects another, and exports masks for the set', async ({ home, launch }) => {
  const scenes = [...subjectSet(4), subjectPhoto({ radius: 0, background: 2 })];
  const app = await openMatch(home, launch, scenes);
  const { page } = app;
  await expect(app.viewer()).toContainText('Drag a box around the subject');
  await app.settled();
  await app.drag([
    [46, 30],
    [154, 120],
  ]);
  await app.showsAsItComes(() => app.button('Carry to 4 photographs').click(), 'figure-2', 'Sure');

  const cards = page.getByRole('list', { name: 'Masks' }).getByRole('button');
  await expect(cards).toHaveText([/figure-5.*Not found/, /Sure/, /Sure/, /Sure/, /figure-1.*Yours/]);
  await expect(page.getByRole('group', { name: 'Result' })).toContainText('1 mask to check');

  await app.photo('figure-2').click();
  await app.button('Correct').click();
  await app.button('Brush').click();
  await app.settled();
  await app.drag([
    [10, 10],
    [20, 10],
  ]);
  await app.button('Carry to 3 photographs').click();
  await expect(page.getByRole('group', { name: 'History' })).toContainText('Carried from 2 photographs');
  await app.photo('figure-3').click();
  await app.button('Accept').click();
  await expect(app.photo('figure-3')).toContainText('Finished');
  await expect(app.photo('figure-5')).toHaveAttribute('aria-selected', 'true');

  const out = join(home, 'out');
  await app.menu('export');
  await app.exportTo(out);
  for (const number of [1, 2, 3, 4])
    expect(await maskOverlap(join(out, `figure-${number}-mask.png`), scenes[number - 1])).toBeGreaterThan(0.9);
  expect((await readLabels(join(out, 'figure-2-mask.png'))).data[10 * 200 + 15]).toBe(255);
  expect((await readLabels(join(out, 'figure-5-mask.png'))).data).not.toContain(255);

  await app.button('To Segment').click();
  await expect(app.photo('figure-4')).toContainText('In progress');
});

test('matches a pair, follows the pointer from one to the other, and exports the flow', async ({ home, launch }) => {
  const scenes = [subjectPhoto({ x: 0.4 }), subjectPhoto({ x: 0.6, background: 1 })];
  const app = await openMatch(home, launch, scenes);
  const { page } = app;
  await page.getByRole('group', { name: 'Advanced' }).getByText('Advanced').click();
  for (const [option, value] of [
    ['Working size', '160'],
    ['Superpixels', '80'],
  ]) {
    await page.getByLabel(option).fill(value);
    await page.getByLabel(option).blur();
  }
  await app.button('Match the pair').click();
  await expect(page.getByRole('group', { name: 'Result' })).toContainText('Matched');
  await app.settled();

  await page.mouse.move(...(await app.locate([80, 85])));
  const ring = await app.viewer('Partner').getByRole('img', { name: 'Matching point' }).boundingBox();
  const [x, y] = await app.locate([120, 85], 'Partner');
  expect(Math.hypot(ring.x + ring.width / 2 - x, ring.y + ring.height / 2 - y)).toBeLessThan(10);

  for (const [view, shows] of [
    ['Flow', /\d+ px/],
    ['Layers', /\d+ regions/],
    ['Warp', /figure-1/],
    ['Morph', /50% of the way/],
  ]) {
    await app.button(view).click();
    await expect(app.viewer()).toContainText(shows);
    await app.settled();
  }
  await page.getByLabel('Blend').fill('1');
  await expect(app.viewer()).toContainText('100% of the way');

  const out = join(home, 'out');
  await app.menu('export');
  await app.exportTo(out);
  const suffixes = ['cutout.png', 'flow.flo', 'flow.png', 'mask.png', 'warped.png'];
  expect(readdirSync(out).filter((name) => name.startsWith('figure-2-'))).toEqual(
    suffixes.map((suffix) => `figure-2-${suffix}`),
  );
  expect(Math.abs((await readFlo(join(out, 'figure-2-flow.flo'))).data[2 * (85 * 200 + 120)] + 40)).toBeLessThan(3);
});
