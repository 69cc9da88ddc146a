import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { IDENTITY } from '../../native-worker/api/geometry.ts';
import { disagreement, moved, shoot } from '../support/shots.ts';
import { expect, test } from './fixtures.ts';

test('a template is found across a set, reviewed, exported and aligned on', async ({ home, launch }) => {
  const truth = moved(40, 60, 130, 0.9);
  await shoot(join(home, 'set/a.png'), IDENTITY);
  await shoot(join(home, 'set/b.png'), truth);
  const app = await launch();
  const { page } = app;
  const matches = page.getByRole('list', { name: 'Matches' }).getByRole('button');
  await app.drop(join(home, 'set'));
  await expect(app.photo('b.png')).toBeVisible();
  await page.getByRole('tab', { name: 'Find' }).click();

  await test.step('draw a box and search', async () => {
    await expect(app.button('Search 2 photographs')).toBeDisabled();
    await app.settled();
    await app.drag([
      [190, 20],
      [350, 180],
    ]);
    await app.showsAsItComes(() => app.button('Search 2 photographs').click(), 'a.png', 'Found');
    await expect(matches).toHaveCount(2);
    await app.button('b.png match 1').click();
    await expect(page.getByRole('complementary')).toContainText(/Rotated\..*turned 130\.0°/s);
    await expect(page.getByLabel('Heat map of scores')).toHaveAttribute('width', '384');
    await expect(matches.last().locator('img')).not.toHaveJSProperty('naturalWidth', 0);
  });

  await test.step('review, filter and export', async () => {
    await page.keyboard.press('y');
    await page.getByLabel('Least score').fill('1');
    await app.button('a.png match 1').click();
    await app.button('Reject').click();
    await expect(app.photo('a.png')).toContainText('Not found');
    await expect(app.button('b.png match 1, accepted')).toBeVisible();
    await app.menu('export');
    await app.exportTo(join(home, 'matches'));
    expect(readdirSync(join(home, 'matches'))).toEqual(['b-1.png', 'matches.coco.json', 'matches.csv']);
  });

  await test.step('align on the match', async () => {
    await app.button('Align on it').click();
    await app.showsAsItComes(() => app.button('Align 2 photographs').click(), 'b.png', 'Aligned');
    await app.settled();
    await app.menu('export');
    await page.getByLabel('Aligned frames').uncheck();
    await app.exportTo(join(home, 'aligned'));
    const { frames } = JSON.parse(readFileSync(join(home, 'aligned/transforms.json'), 'utf8'));
    expect(
      disagreement(frames[1].matrix, truth, [
        [190, 20],
        [350, 180],
      ]),
    ).toBeLessThan(0.2);
  });

  await test.step('the review is kept, and a match starts a cut-out', async () => {
    await page.getByRole('tab', { name: 'Find' }).click();
    await expect(app.button('a.png match 1, rejected')).toBeVisible();
    await app.button('Cut it out').click();
    await expect(app.button('Finish')).toBeEnabled();
  });

  await test.step('a template file that is not there', async () => {
    const other = await shoot(join(home, 'other.png'), IDENTITY, 'coffee.jpg');
    await sharp(other).extract({ left: 200, top: 100, width: 200, height: 200 }).toFile(join(home, 'cup.png'));
    await page.getByRole('tab', { name: 'Find' }).click();
    await app.willChoose(join(home, 'cup.png'));
    await app.button('Choose a template file…').click();
    await expect(page.getByTitle('cup.png')).toBeVisible();
    await app.button('This one').click();
    await app.button('Search 1 photograph').click();
    await expect(page.getByRole('complementary')).toContainText('Not found');
  });
});
