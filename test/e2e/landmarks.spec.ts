import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { distance } from '../../native-worker/api/geometry.ts';
import { readEntries } from '../../native-worker/io/landmarks/gather.ts';
import { meanMiss, saveSpecimen, specimen } from '../support/landmarks.ts';
import { expect, test } from './fixtures.ts';

/** The eyes, the nose, the corners of the mouth and the chin. */
const CHOSEN = [7, 10, 13, 15, 17, 22];

test('points are placed and imported, a model is trained and fitted, and the result corrected and exported', async ({
  home,
  launch,
}) => {
  const specimens = [{}, {}, {}, { cover: [0.55, 0.5, 0.5, 0.5] }].map((look, seed) => {
    const made = specimen(seed, look);
    return { ...made, points: CHOSEN.map((index) => made.points[index]) };
  });
  for (const [index, made] of specimens.entries())
    await saveSpecimen(join(home, `set/${'abcd'[index]}.png`), made, { marked: index === 1 });
  const app = await launch();
  const { page } = app;
  const panel = page.getByRole('complementary');
  await app.drop(join(home, 'set'));
  await expect(app.photo('d.png')).toBeVisible();
  await page.getByRole('tab', { name: 'Landmarks' }).click();

  await test.step('click points, with undo', async () => {
    await expect(page.getByText('Click each point')).toBeVisible();
    await app.settled();
    for (const at of [...specimens[0].points, [10, 10]]) await app.drag([at]);
    await expect(panel).toContainText('7 points');
    await app.menu('undo');
    await expect(panel).toContainText('6 points');
    await expect(app.photo('a.png')).toContainText('Example');
    await expect(app.button(/^Train and fit/)).toBeDisabled();
  });

  await test.step('import a second example', async () => {
    await app.willChoose(join(home, 'set/b.pts'));
    await app.button('Import points…').click();
    await expect(app.photo('b.png')).toContainText('Example');
  });

  await test.step('train and fit', async () => {
    await app.showsAsItComes(() => app.button('Train and fit 2 photographs').click(), 'c.png', 'Fitted');
    await app.photo('d.png').click();
    await expect(panel).toContainText(/\d+%.* covered/);
    await expect(page.getByLabel('What was treated as covered')).toBeVisible();
    await expect(page.getByRole('img', { name: 'Landmarks' }).getByLabel('Mesh')).toBeVisible();
  });

  await test.step('the sliders change the model’s picture', async () => {
    const picture = () => page.getByLabel('The model').evaluate((canvas) => canvas.toDataURL());
    for (const slider of ['Shape mode 1', 'Appearance mode 1']) {
      const before = await picture();
      await page.getByRole('slider', { name: slider }).fill('2');
      await expect.poll(picture).not.toBe(before);
    }
  });

  const corrected = specimens[3].points[0].map((position) => position - 3);
  await test.step('correct a point, hide another, and train again', async () => {
    await app.drag([specimens[3].points[0], corrected]);
    await expect(app.photo('d.png')).toContainText('Example');
    await page.keyboard.press(']');
    await page.keyboard.press('h');
    await app.button('Train and fit 1 photograph').click();
    await expect(panel).toContainText('from 3 examples');
    await expect(app.button('Train and fit 1 photograph')).toBeEnabled();
  });

  await test.step('export', async () => {
    await app.menu('export');
    await page.getByLabel('Masks').check();
    await page.getByRole('dialog').getByLabel('Photographs').selectOption('warped');
    await app.exportTo(join(home, 'out'));
    expect(readdirSync(join(home, 'out'))).toEqual([
      ...[...'abcd'].flatMap((name) => [`${name}-aligned.tif`, `${name}-mask.png`]),
      'landmarks.csv',
    ]);
    const [, , fitted, edited] = await readEntries(join(home, 'out/landmarks.csv'));
    expect(meanMiss(fitted.points, specimens[2].points)).toBeLessThan(1.5);
    expect(distance(edited.points[0], corrected)).toBeLessThan(1.5);
    expect(edited.hidden).toContain(1);
  });
});
