import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sharp } from '../../native-worker/io/images/sharp.ts';
import { readLabels } from '../../native-worker/io/images/labels.ts';
import { labelledScene } from '../support/labelled-scene.ts';
import { markedScene, overlap } from '../support/masks.ts';
import { npyBytes } from '../support/npy.ts';
import { expect, test } from './fixtures.ts';

const [WIDTH, HEIGHT] = [600, 450];
const scenes = [1, 2].map((seed) => markedScene(WIDTH, HEIGHT, { seed }));

const save = (file, { width, height, channels = 1, data }) =>
  sharp(data, { raw: { width, height, channels } })
    .toColourspace(channels === 1 ? 'b-w' : 'srgb')
    .toFile(file);

async function openScenes(home, launch) {
  const files = ['one.png', 'two.png'].map((name) => join(home, name));
  await Promise.all(files.map((file, index) => save(file, scenes[index].image)));
  const app = await launch();
  await app.drop(...files);
  await app.photo('one.png').click();
  await app.page.getByRole('tab', { name: 'Segment' }).click();
  await expect(app.page.getByText('Drag a box around the subject', { exact: true })).toBeVisible();
  return app;
}

async function draw(app, keys, points) {
  for (const key of keys) await app.page.keyboard.press(key);
  await app.drag(points);
  await app.settled();
}

/** The colour that the mask's canvas has over a pixel of the photograph, or nothing where it is clear. */
async function tintAt(app, point) {
  await app.settled();
  return app
    .viewer()
    .locator('[aria-busy] canvas')
    .first()
    .evaluate(
      (canvas, [x, y]) => {
        const { left, top } = canvas.getBoundingClientRect();
        const [red, green, blue, alpha] = canvas
          .getContext('2d')
          .getImageData((x - left) * devicePixelRatio, (y - top) * devicePixelRatio, 1, 1).data;
        return alpha === 0 ? 'none' : ['red', 'green', 'blue'][[red, green, blue].indexOf(Math.max(red, green, blue))];
      },
      await app.locate(point),
    );
}

async function exportedLabels(app, folder, name) {
  await app.menu('export');
  await app.exportTo(folder);
  return (await readLabels(join(folder, `${name}-labels.png`))).data;
}

test('a user paints three labels, undoes, reopens and exports', async ({ home, launch }) => {
  const [{ strokes, truth }] = scenes;
  const [IN_BAND, IN_CORNER] = [
    [40, 435],
    [40, 30],
  ];
  let app = await openScenes(home, launch);

  await test.step('name a label, and stroke all three', async () => {
    await app.button('Add label').click();
    await app.page.getByLabel('Label name').fill('<b>Band</b>');
    await app.page.keyboard.press('Enter');
    await expect(app.button('<b>Band</b>')).toHaveAttribute('aria-pressed', 'true');
    await app.page.getByLabel('Colour of <b>Band</b>').fill('#20e040');
    await draw(app, ['s', '1'], strokes[1].points);
    await expect(app.page.getByText('Only one label has strokes. Add one on the background')).toBeVisible();
    await draw(app, ['x'], strokes[0].points);
    await draw(app, ['2'], strokes[2].points);
    expect(await tintAt(app, IN_BAND)).toBe('green');
  });

  await test.step('draw an exact polygon, brush over it, erase the brushwork and undo', async () => {
    await draw(app, ['p', '1'], [[10, 10]]);
    for (const corner of [
      [90, 10],
      [90, 60],
      [10, 60],
    ])
      await app.drag([corner]);
    await app.page.keyboard.press('Enter');
    expect(await tintAt(app, IN_CORNER)).toBe('blue');
    await draw(app, ['b', '2', ']'], [IN_CORNER]);
    expect(await tintAt(app, IN_CORNER)).toBe('green');
    await draw(app, ['e'], [IN_CORNER]);
    expect(await tintAt(app, IN_CORNER)).toBe('none');
    await app.menu('undo');
    await app.menu('undo');
    await expect.poll(() => tintAt(app, IN_CORNER)).toBe('blue');
  });

  const withPolygon = await exportedLabels(app, join(home, 'first'), 'one');
  expect(withPolygon[30 * WIDTH + 40]).toBe(1);

  await test.step('the history outlives a change of photograph and a restart', async () => {
    await app.page.keyboard.press('d');
    await expect(app.button('Undo')).toBeDisabled();
    await app.quit();
    app = await launch();
    await app.photo('one.png').click();
    await expect.poll(() => tintAt(app, IN_CORNER)).toBe('blue');
    await app.button('Redo').click();
    await expect.poll(() => tintAt(app, IN_CORNER)).toBe('green');
    await app.button('Undo').click();
    await app.settled();
    expect(Buffer.compare(await exportedLabels(app, join(home, 'second'), 'one'), withPolygon)).toBe(0);
  });

  await test.step('undo the polygon, finish and export', async () => {
    await app.button('Undo').click();
    await expect.poll(() => tintAt(app, IN_CORNER)).toBe('none');
    await app.button('Finish').click();
    await expect(app.photo('one.png')).toContainText('Finished');
    const labels = await exportedLabels(app, join(home, 'third'), 'one');
    for (const label of [0, 1, 2]) expect(overlap(labels, label, truth)).toBeGreaterThan(0.99);
    const legend = JSON.parse(readFileSync(join(home, 'third', 'labels.json'), 'utf8'));
    expect(legend.labels[2]).toEqual({ value: 2, name: '<b>Band</b>', colour: '#20e040' });
  });
});

test('a user imports rough labels, is told what is wrong with bad ones, and chooses a solver', async ({
  home,
  launch,
}) => {
  const app = await openScenes(home, launch);
  const { page } = app;
  const importFile = async (form, file) => {
    await page.getByLabel('Start from').selectOption(form);
    await app.willChoose(file);
    await app.button('This photograph…').click();
  };
  await page.getByText('Import and refine').click();

  const [small, scores, rough] = ['small.png', 'scores.npy', 'rough.png'].map((name) => join(home, name));
  await save(small, labelledScene(60, 45).rough);
  await importFile('labels', small);
  await expect(page.getByText(/small\.png: it is 60 × 45 pixels, but the photograph is 600 × 450/)).toBeVisible();
  writeFileSync(scores, npyBytes(new Float32Array(2 * WIDTH * HEIGHT).fill(NaN), [2, HEIGHT, WIDTH]));
  await importFile('probabilities', scores);
  await expect(page.getByText(/scores\.npy: .*NaN/)).toBeVisible();
  await expect(app.button('Undo')).toBeDisabled();

  await save(rough, labelledScene(WIDTH, HEIGHT).rough);
  await importFile('labels', rough);
  await expect(app.button('Label 7')).toBeVisible();
  await page.getByText('Advanced', { exact: true }).click();
  await page.getByLabel('Solver').selectOption('euclidean-frank-wolfe');
  await expect(page.getByText('Advanced · 1 changed')).toBeVisible();
  await expect(page.getByText('Energy by iteration')).toBeVisible();
  await app.settled();
  expect(overlap(await exportedLabels(app, join(home, 'out'), 'one'), 3, scenes[0].truth, 1)).toBeGreaterThan(0.98);

  mkdirSync(join(home, 'rough'));
  await save(join(home, 'rough/two.png'), labelledScene(WIDTH, HEIGHT).rough);
  await app.willChoose(join(home, 'rough'));
  await app.showsAsItComes(() => app.button('Whole set…').click(), 'two', 'In progress');
});
