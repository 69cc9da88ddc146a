import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { compose, IDENTITY, project, translation } from '../../native-worker/api/geometry.ts';
import { disagreement, moved, shoot } from '../support/shots.ts';
import type { App } from './app.ts';
import { expect, test } from './fixtures.ts';

async function exportedTransforms(app: App, folder: string) {
  await app.menu('export');
  await app.page.getByLabel('Aligned frames').uncheck();
  await app.exportTo(folder);
  expect(readdirSync(folder)).toEqual(['transforms.json']);
  return JSON.parse(readFileSync(join(folder, 'transforms.json'), 'utf8')).frames;
}

const historyOf = (app: App) => app.page.getByRole('group', { name: 'History' }).getByRole('listitem');

test('a failed frame is rescued by dragging, and by point pairs', async ({ home, launch }) => {
  // A turned shot in the middle of a long, empty panorama is too small for the search by greys to notice.
  const MARGIN = 5000;
  const turn = moved(30, 20, 60);
  const truth = compose(translation(MARGIN, 0), turn);
  await shoot(join(home, 'set/a.png'), IDENTITY);
  await sharp(await shoot(join(home, 'turned.png'), turn))
    .extend({ left: MARGIN, right: MARGIN, background: '#888' })
    .toFile(join(home, 'set/b.png'));
  const app = await launch();
  await app.drop(join(home, 'set'));
  await app.page.getByText('Advanced', { exact: true }).click();
  await app.page.getByLabel('Unlike pictures').uncheck();
  await app.button('Align 2 photographs').click();
  await expect(app.photo('b.png')).toContainText('Failed');

  await test.step('a placement that is far off is refused', async () => {
    await app.button('Place by hand…').click();
    await app.button('Refine').click();
    await expect(app.page.getByRole('alert')).toContainText('still does not line up');
  });

  await test.step('drag', async () => {
    await app.settled();
    await app.drag([
      [350, 260],
      [323, 238],
    ]);
    await app.page.keyboard.down('Shift');
    await app.drag([
      [520, 240],
      [423, 69],
    ]);
    await app.page.keyboard.up('Shift');
    await app.button('Refine').click();
    await expect(app.photo('b.png')).toContainText('Aligned');
    expect(disagreement((await exportedTransforms(app, join(home, 'dragged')))[1].matrix, truth)).toBeLessThan(0.1);
  });

  await test.step('aligning again keeps the rescue, and the failure stays in the history', async () => {
    await app.button('Align 2 photographs').click();
    await expect(historyOf(app)).toHaveCount(3);
    await expect(app.photo('b.png')).toContainText('Aligned');
    await historyOf(app).last().getByText('Aligned to a.png').click();
    await expect(app.photo('b.png')).toContainText('Failed');
  });

  await test.step('point pairs', async () => {
    await app.button('Place by hand…').click();
    await app.button('Point pairs').click();
    await app.viewer('Frame').hover();
    for (let notch = 0; notch < 7; notch++) await app.page.mouse.wheel(0, -200);
    await app.settled();
    await app.drag([[100, 100]], 'Reference');
    await app.menu('undo');
    for (const [x, y] of [
      [200, 160],
      [450, 300],
    ]) {
      await app.drag([[x, y]], 'Reference');
      await app.drag([project(truth, [x + 2, y - 2])], 'Frame');
    }
    await expect(app.page.getByText('2 pairs')).toBeVisible();
    await app.page.keyboard.press('Enter');
    await expect(app.photo('b.png')).toContainText('Aligned');
    expect(disagreement((await exportedTransforms(app, join(home, 'paired')))[1].matrix, truth)).toBeLessThan(0.1);
  });
});

test('a drawn region, or a mask, decides which of two motions is followed', async ({ home, launch }) => {
  const [background, subject] = [moved(6, 4), moved(-9, 7)];
  const inset = { left: 190, top: 60, width: 240, height: 220 };
  await shoot(join(home, 'set/a.png'), IDENTITY);
  const input = await sharp(await shoot(join(home, 'subject.png'), subject))
    .extract(inset)
    .toBuffer();
  await sharp(await shoot(join(home, 'background.png'), background))
    .composite([{ input, left: inset.left, top: inset.top }])
    .toFile(join(home, 'set/b.png'));
  const app = await launch();
  await app.drop(join(home, 'set'));
  await app.page.getByLabel('Motion').selectOption('translation');
  await app.button('Align 2 photographs').click();
  await expect(app.page.getByText('6.0, 4.0 px')).toBeVisible();
  await app.button('Heat map').click();
  await expect(app.page.getByRole('img', { name: /Misalignment/ })).toBeVisible();

  await app.button('Region').click();
  await app.settled();
  await app.drag([
    [215, 70],
    [420, 255],
  ]);
  await app.button('Align 2 photographs').click();
  await expect(app.page.getByText('−9.0, 7.0 px')).toBeVisible();

  await app.button('Mask').click();
  await app.button('Align 2 photographs').click();
  await expect(app.page.getByRole('alert')).toContainText('a.png: it has no mask');
  await app.page.getByRole('alert').getByLabel('Dismiss').click();
  await app.page.getByRole('tab', { name: 'Segment' }).click();
  await app.photo('a.png').click();
  await app.settled();
  await app.drag([
    [215, 70],
    [420, 255],
  ]);
  await app.settled();
  await app.page.getByRole('tab', { name: 'Align' }).click();
  await app.button('Align 2 photographs').click();
  await expect(historyOf(app)).toHaveCount(3);
  await expect(app.photo('b.png')).toHaveAttribute('aria-selected', 'true');
  await expect(app.page.getByText('−9.0, 7.0 px')).toBeVisible();
});

test('the reference and exclusions are chosen, and the transforms go on to another set', async ({ home, launch }) => {
  const motions = [moved(8, -5, 1), IDENTITY, moved(-6, 3)];
  for (const [index, motion] of motions.entries()) {
    await shoot(join(home, `red/${index}.png`), motion);
    await shoot(join(home, `sister/${index}.png`), motion, 'coffee.jpg');
  }
  const app = await launch();
  await app.drop(join(home, 'red'), join(home, 'sister'));
  await app.settled();
  await app.photo('1.png').click();
  await app.page.keyboard.press('r');
  await app.page.keyboard.press('d');
  await app.page.keyboard.press('Shift+X');
  await app.button('Align 2 photographs').click();
  await expect(app.photo('.png')).toContainText(['Aligned', 'Reference', 'Excluded']);

  await app.page.getByText('Reuse transforms').click();
  await app.button('Apply to it').click();
  await expect(historyOf(app)).toContainText(['Copied from red']);
  await app.photo('0.png').click();
  await app.button('Difference').click();
  expect(await app.brightnessInView()).toBeLessThan(6);
  const frames = await exportedTransforms(app, join(home, 'out'));
  expect(disagreement(frames[0].matrix, motions[0])).toBeLessThan(0.05);
  expect(frames[2].matrix).toBeNull();

  await app.page.getByText('Reuse transforms').click();
  writeFileSync(join(home, 'other.json'), '{}');
  await app.willChoose(join(home, 'other.json'));
  await app.button('Apply a transforms file here…').click();
  await expect(app.page.getByRole('alert')).toContainText('other.json');
  await app.willChoose(join(home, 'out/transforms.json'));
  await app.button('Apply a transforms file here…').click();
  await expect(historyOf(app)).toContainText(['Copied from transforms.json', 'Copied from red']);
});
