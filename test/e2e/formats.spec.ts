import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import sharp from 'sharp';
import { CHART, CHART_SIZE, chart, saveCharts } from '../support/formats.ts';
import { expect, test } from './fixtures.ts';

/** How far the viewer's picture is from the chart, in levels of 255. */
async function errorInView(app, colours = CHART.map(({ colour }) => colour)) {
  await app.settled();
  const { data, info } = await sharp(await app.page.screenshot({ scale: 'css' }))
    .raw()
    .toBuffer({ resolveWithObject: true });
  const places = await Promise.all(CHART.map(({ at }) => app.locate(at)));
  const starts = places.map(([x, y]) => (Math.round(y) * info.width + Math.round(x)) * info.channels);
  return Math.max(
    ...starts.flatMap((start, quarter) => colours[quarter].map((level, c) => Math.abs(data[start + c] - level))),
  );
}

test('every format opens in the app, upright and in its colours, and so does each page of a TIFF', async ({
  home,
  launch,
}) => {
  const folder = join(home, 'charts');
  mkdirSync(folder);
  const files = await saveCharts(folder);
  const pages = Buffer.concat([await chart().raw().toBuffer(), await chart().rotate(180).raw().toBuffer()]);
  const raw = { ...CHART_SIZE, height: 2 * CHART_SIZE.height, pageHeight: CHART_SIZE.height, channels: 3 };
  await sharp(pages, { raw }).tiff({ compression: 'lzw' }).toFile(join(home, 'pages.tif'));

  const app = await launch();
  await app.drop(...files, join(home, 'pages.tif'));
  for (const name of files.map((file) => basename(file))) {
    await app.photo(name).click();
    await expect.poll(() => errorInView(app), { message: name }).toBeLessThan(name.includes('cmyk') ? 60 : 5);
    await expect
      .poll(() =>
        app
          .photo(name)
          .locator('img')
          .evaluate((image) => image.naturalWidth),
      )
      .toBe(CHART_SIZE.width);
  }
  await app.page.getByRole('navigation').getByText('pages', { exact: true }).click();
  await app.photo('pages.tif#2').click();
  const turned = CHART.map(({ colour }) => colour).reverse();
  await expect.poll(() => errorInView(app, turned)).toBeLessThan(5);
  await app.button('Blink').click();
  for (const colours of [undefined, turned])
    await expect.poll(() => errorInView(app, colours), { intervals: [70] }).toBeLessThan(5);
});

test('annotations are imported, then exported by a preset and a pattern that the project keeps', async ({
  home,
  launch,
}) => {
  const [photo, source] = [join(home, 'chart.png'), join(home, 'chart.json')];
  await chart().toFile(photo);
  const points = [
    [0, 0],
    [47, 31],
  ];
  writeFileSync(
    source,
    JSON.stringify({ shapes: [{ label: 'Red', shape_type: 'rectangle', points }], imagePath: 'chart.png' }),
  );
  const app = await launch(photo);
  const { page } = app;
  await expect(app.photo('chart.png')).toBeVisible();
  await page.getByRole('tab', { name: 'Segment' }).click();
  await page.getByText('Import annotations').click();
  await app.willChoose(source);
  await app.button('From a file…').click();
  await expect(page.getByRole('status').filter({ hasText: 'Imported the masks of 1 photograph' })).toBeVisible();

  await app.menu('export');
  const [preset, names] = ['Preset', 'Names'].map((name) => page.getByLabel(name, { exact: true }));
  await preset.selectOption('COCO');
  await names.fill('{nmae}');
  await expect(page.getByRole('dialog').getByRole('button', { name: 'Export…' })).toBeDisabled();
  await names.fill('shot {n:3}');
  await expect(page.getByText('chart.png gives shot 001.')).toBeVisible();
  await app.button('Save as a preset').click();
  await page.getByLabel('Preset name').fill('Mine');
  await page.keyboard.press('Enter');
  await preset.selectOption('Default');
  await expect(names).toHaveValue('{name}');
  await preset.selectOption('Mine');
  await app.exportTo(join(home, 'out'));

  expect(readdirSync(join(home, 'out/coco/images'))).toEqual(['shot 001.png']);
  expect(JSON.parse(readFileSync(join(home, 'out/coco/annotations.json'), 'utf8'))).toMatchObject({
    categories: [{ id: 1, name: 'Red' }],
    annotations: [{ bbox: [0, 0, 48, 32], area: 48 * 32 }],
  });
});
