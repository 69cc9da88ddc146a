import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from './fixtures.ts';

test('a memory limit stops a job that needs more, the log has it, and settings and window are remembered', async ({
  home,
  launch,
}) => {
  const noise = { type: 'gaussian', mean: 128, sigma: 12 };
  await sharp({ create: { width: 1200, height: 800, channels: 3, noise } })
    .extend({ right: 3600, bottom: 2400, extendWith: 'repeat' })
    .toFile(join(home, 'large.jpg'));
  let app = await launch();
  await app.drop(join(home, 'large.jpg'));
  await app.photo('large.jpg').click();
  await app.page.getByRole('tab', { name: 'Restore' }).click();
  await app.menu('settings');
  await app.page.getByLabel('Threads').fill('1');
  await app.page.getByLabel('Memory, MB').fill('256');
  await app.page.keyboard.press('Enter');
  await app.button('Restore photograph').click();
  await expect(app.page.getByRole('alert')).toContainText('256 MB');
  await app.resize(1100, 700);
  await app.quit();
  expect(readFileSync(join(home, 'user/logs/coalign.log'), 'utf8')).toMatch(
    /Coalign \d[^]*Restoring large\.jpg: started[^]*256 MB/,
  );

  app = await launch();
  await expect(app.photo('large.jpg')).toBeVisible();
  expect(await app.page.evaluate(() => window.innerWidth)).toBe(1100);
  await app.menu('settings');
  await expect(app.page.getByLabel('Threads')).toHaveValue('1');
});
