import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FIVE_LINES, plant, toCsv } from '../support/planted.ts';
import { shootTwoPlanes } from '../support/two-planes.ts';
import { expect, test } from './fixtures.ts';

test('planes are found, compared, exported and handed on; lines are fitted to a CSV file', async ({ home, launch }) => {
  await shootTwoPlanes(join(home, 'set'));
  const app = await launch();
  const { page } = app;
  const tab = (name: string) => page.getByRole('tab', { name });
  const models = page.getByRole('list', { name: 'Models' }).getByRole('listitem');
  await app.drop(join(home, 'set'));
  await app.photo('b.png').waitFor();
  await tab('Structures').click();
  await page.getByLabel('Look for').selectOption('Planes');
  await app.button('Find planes').click();
  await expect(models).toHaveCount(2);
  await expect(app.viewer().locator('g[data-label]')).toHaveCount(3);

  await app.button('Align on every plane').click();
  await app.button('Difference').click();
  const onEveryPlane = await app.brightnessInView();

  await app.menu('export');
  await app.exportTo(join(home, 'out'));
  expect(readdirSync(join(home, 'out'))).toEqual(
    expect.arrayContaining(['aligned.png', 'labels.png', 'models.csv', 'overlay.svg', 'structures.json']),
  );

  await app.button('Align on plane 1').click();
  await expect(page.getByText(/On plane 1, \d+ matches agree/)).toBeVisible();
  await app.button('Difference').click();
  expect(await app.brightnessInView()).toBeGreaterThan(3 * onEveryPlane);

  await tab('Structures').click();
  await app.button('Use as labels in Segment').click();
  await expect(tab('Segment')).toHaveAttribute('aria-selected', 'true');
  await expect(app.photo('a.png')).toContainText('In progress');

  await tab('Structures').click();
  await page.getByLabel('Look for').selectOption('Lines');
  const file = join(home, 'points.csv');
  await app.willChoose(file);
  writeFileSync(file, 'x,y\n1,2\n3,four\n');
  await app.button('Fit to a CSV file…').click();
  await expect(page.getByText('line 3: y is "four"')).toBeVisible();
  writeFileSync(file, toCsv(plant(FIVE_LINES, { each: 60, outliers: 100, noise: 1 }).rows));
  await app.button('Fit to a CSV file…').click();
  await expect(models).toHaveCount(5);
  await expect(page.getByRole('img', { name: 'Points' })).toBeVisible();
});
