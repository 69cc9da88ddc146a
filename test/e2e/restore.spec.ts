import { join } from 'node:path';
import { Project } from '../../main/projects/project.ts';
import { coalign } from '../support/command.ts';
import { errorFromTruth, SCRATCH_ROW, trueColour, writeDamagedPhoto, writePixels } from '../support/damage.ts';
import { expect, test } from './fixtures.ts';

test('previews, paints, restores, exports and remembers a damaged photograph', async ({ home, launch }) => {
  const photo = await writeDamagedPhoto(home, { noise: 10, scratch: true });
  const other = await writePixels(home, 'clean.png', trueColour);
  const folder = join(home, 'Attic.coalign');
  Project.create(folder)[Symbol.dispose]();
  expect(coalign('project', 'add', folder, photo, other).status).toBe(0);
  const app = await launch(folder);
  const { page } = app;
  await app.page.getByRole('tab', { name: 'Restore' }).click();

  await app.button('Preview a crop').click();
  await expect(page.getByRole('group', { name: 'Preview' })).toContainText('Noise');
  await app.settled();

  await page.keyboard.press('b');
  await page.getByLabel('Brush size').fill('60');
  const paintRow = (y) => app.drag([0, 95].map((x) => [x, y]));
  await paintRow(SCRATCH_ROW);
  await paintRow(55);
  await app.menu('undo');
  await expect(app.viewer().locator('mask path')).toHaveCount(1);
  await app.button('Restore photograph').click();
  await expect(page.getByRole('group', { name: 'Result' })).toContainText('Filled');
  await expect(page.getByText('Energy by cycle')).toBeVisible();
  await expect(app.photo('damaged')).toContainText('Restored');
  await expect(app.viewer()).toContainText('After');
  await app.settled();

  await app.menu('export');
  await app.exportTo(join(home, 'out'));
  expect(await errorFromTruth(join(home, 'out', 'damaged-restored.png'))).toBeLessThan(4);
  expect(await errorFromTruth(photo)).toBeGreaterThan(20);

  await page.reload();
  await expect(app.viewer()).toContainText('After');

  await app.button('Delete result').click({ force: true });
  await expect(app.viewer().locator('mask path')).toHaveCount(1);
  await app.button('Undo').last().click();
  await expect(app.viewer()).toContainText('After');

  await app.showsAsItComes(() => app.button('Restore all 2 photographs').click(), 'clean', 'Restored');
});
