import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { readPfm } from '../../native-worker/io/arrays/pfm.ts';
import { badShare, handHeldPair } from '../support/stereo.ts';
import { expect, test } from './fixtures.ts';

const SIZE = { width: 260, height: 196 };
const ON_CARD = [135, 98];

test('goes from a hand-held pair to an exported depth map, and to a mask in Segment', async ({ home, launch }) => {
  const { photos, truth } = handHeldPair(SIZE);
  mkdirSync(join(home, 'Walk'));
  for (const [shot, { data }] of photos.entries())
    await sharp(data, { raw: { ...SIZE, channels: 3 } }).toFile(join(home, 'Walk', `shot-${shot + 1}.png`));
  const app = await launch();
  const { page } = app;
  await app.drop(join(home, 'Walk'));
  await app.photo('shot-1').click();
  await page.getByRole('tab', { name: 'Depth' }).click();

  await app.button('Find depth').click();
  await expect(app.viewer()).toContainText('Preview');
  await expect(page.getByRole('group', { name: 'Result' })).toContainText('Rows agree');
  await expect(app.photo('shot-1')).toContainText('Depth');
  await app.settled();
  await page.mouse.move(...(await app.locate(ON_CARD)));
  const reading = await page.getByLabel('Value under the pointer').textContent();
  const shown = Number(/Disparity ([\d.]+) px/.exec(reading)[1]);

  await app.button('Normals').click();
  await expect(page.getByLabel('Legend')).toContainText('Facing');
  await app.button('Occlusions').click();
  await expect(page.getByLabel('Legend')).toContainText('Not seen');
  await app.button('3-D').click();
  const cloud = page.getByLabel('Point cloud');
  const drawn = () => cloud.evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL().length);
  await expect.poll(drawn).toBeGreaterThan(50_000);
  const before = await drawn();
  await cloud.dragTo(cloud, { targetPosition: { x: 200, y: 200 } });
  await expect.poll(drawn).not.toBe(before);

  await app.menu('export');
  await page.getByRole('dialog').getByLabel('Point cloud').check();
  await app.exportTo(join(home, 'out'));
  expect(readdirSync(join(home, 'out'))).toEqual(['shot-1-depth.png', 'shot-1-disparity.pfm', 'shot-1-points.ply']);
  const { data } = await readPfm(join(home, 'out', 'shot-1-disparity.pfm'));
  const pixel = ON_CARD[1] * SIZE.width + ON_CARD[0];
  expect(data[pixel]).toBeCloseTo(shown, 1);
  // Two photographs leave the disparity of infinity a little in doubt.
  expect(
    badShare(
      data.map((value) => value - data[pixel] + truth[pixel]),
      truth,
      1,
    ),
  ).toBeLessThan(0.08);

  await page.reload();
  await app.button('Show the selection').click();
  await app.drag([ON_CARD]);
  await app.button('Send to Segment').click();
  await expect(page.getByRole('tab', { name: 'Segment' })).toHaveAttribute('aria-selected', 'true');
  await expect(app.button('Finish')).toBeEnabled();
});
