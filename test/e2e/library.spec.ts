import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { moved, shoot } from '../support/shots.ts';
import { expect, test } from './fixtures.ts';

test('sorts, searches, removes, brings back, notices a changed original, runs again and collects', async ({
  home,
  launch,
}) => {
  for (const [index, name] of ['a', 'b', 'café'].entries())
    await shoot(join(home, `set/${name}.png`), moved(3 * index, 0));
  const app = await launch();
  const { page } = app;
  await app.drop(join(home, 'set'));
  await app.button('Align 3 photographs').click();
  await expect(app.photo('b.png')).toContainText('Aligned');
  await app.settled();

  await page.keyboard.press('ControlOrMeta+F');
  await page.keyboard.type('aligned CAFE');
  await page.keyboard.press('Enter');
  await expect(app.photo('.png')).toContainText(['café.png']);
  await expect(app.button(/^set/)).toContainText('1 of 3');
  await app.menu('removePhoto');
  await expect(page.getByText('Nothing in this set matches.')).toBeVisible();
  await app.button('Clear the search').click();
  await expect(app.photo('.png')).toHaveCount(2);
  await app.button('Undo').click();
  await expect(app.photo('café.png')).toContainText('Aligned');

  await shoot(join(home, 'set/b.png'), moved(20, 0));
  await app.inMain(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].emit('focus'));
  await expect(app.photo('b.png')).toContainText('Changed');
  await expect(page.getByText('Stale', { exact: true })).toBeVisible();
  await app.photo('b.png').click();
  await app.button('Keep this one').click();
  await app.button('How it was made').click();
  await expect(page.getByRole('dialog')).toContainText(/From\s*3 photographs.*Loss\s*Lorentzian/s);
  await page.getByRole('dialog').getByRole('button', { name: 'Run again' }).click();
  await expect(app.button(/^Aligned to a\.png/)).toHaveCount(2);
  await expect(app.button(/^Aligned to a\.png/).first()).toHaveAttribute('aria-current', 'true');

  await app.willPick('By Name, Last First');
  await app.button('Sort').click();
  await expect(app.photo('.png')).toContainText(['café.png', 'b.png', 'a.png']);

  await app.menu('collect');
  await expect(page.getByText('Copied 3 originals into the project.')).toBeVisible();
  expect(existsSync(join(home, 'Coalign/set.coalign/originals/set/café.png'))).toBe(true);
});
