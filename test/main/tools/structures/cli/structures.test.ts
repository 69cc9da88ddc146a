import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { project } from '../../../../../native-worker/api/geometry.ts';
import { decodePhoto } from '../../../../../native-worker/io/images/decode.ts';
import { readLabels } from '../../../../../native-worker/io/images/labels.ts';
import { readPoints } from '../../../../../native-worker/io/tables/points.ts';
import { coalign } from '../../../../support/command.ts';
import { saveImage, temporaryFolder } from '../../../../support/files.ts';
import { FIVE_LINES, misclassified, plant, toCsv } from '../../../../support/planted.ts';
import { paint, pixelAt } from '../../../../support/rasters.ts';
import { onCard, SHIFTS, shootTwoPlanes, VIEW } from '../../../../support/two-planes.ts';

const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

function csvOf(text, name = 'points.csv') {
  const folder = temporaryFolder();
  writeFileSync(join(folder, name), text);
  return { folder, file: join(folder, name) };
}

test('fit labels each row of a CSV file, and writes tables and a drawing', async () => {
  const { rows, truth } = plant(FIVE_LINES.slice(0, 3), { each: 50, outliers: 40, noise: 0.5 });
  const { folder, file } = csvOf(toCsv(rows));
  expect(coalign('fit', '--model', 'line', '--points', file, '--out', folder).stderr).toContain('3 lines');
  const { labels, models } = readJson(folder, 'result.json');
  expect(misclassified(labels, truth)).toBeLessThan(0.05);
  expect(await readPoints(join(folder, 'labelled-points.csv'), ['x', 'y', 'label'])).toEqual(
    rows.map((row, i) => [...row, labels[i]]),
  );
  expect(await readPoints(join(folder, 'models.csv'), ['a', 'b', 'c'])).toEqual(models.map(({ equation }) => equation));
  expect(await sharp(join(folder, 'overlay.svg')).metadata()).toMatchObject({ format: 'svg', width: 1000 });
});

test('fit explains what it cannot use, and spares its input', async () => {
  const { folder, file } = csvOf('x,y\n1,2\n3,5\n', 'models.csv');
  const out = join(folder, 'out');
  const blank = await saveImage(
    join(folder, 'blank.png'),
    paint(VIEW, () => 0.5),
  );
  for (const [status, message, ...args] of [
    [1, 'models.csv: too few points: a circle needs at least 5', '--model', 'circle', '--points', file, '--out', out],
    [1, 'blank.png, along its edges: too few points', '--model', 'line', blank, '--out', out],
    [2, 'takes either two photographs or --points', '--model', 'motion', blank, '--out', out],
    [1, 'it is an input', '--model', 'line', '--points', file, '--out', folder],
  ]) {
    expect(coalign('fit', ...args)).toMatchObject({ status, stderr: expect.stringContaining(message) });
  }
  expect(existsSync(out)).toBe(false);
});

test('regions outlines two planes and removes their parallax, alike on any number of threads', async () => {
  const folder = temporaryFolder();
  const views = await shootTwoPlanes(folder);
  const [out, again] = [1, 3].map((threads) => {
    expect(coalign('regions', ...views, '--threads', threads, '--out', join(folder, `${threads}`)).status).toBe(0);
    return join(folder, `${threads}`);
  });
  expect(readFileSync(join(again, 'aligned.png')).equals(readFileSync(join(out, 'aligned.png')))).toBe(true);

  const { models } = readJson(out, 'result.json').planes;
  const shifts = models.map(({ matrix }) => Math.round(project(matrix, [200, 120])[0] - 200));
  expect(shifts.toSorted((a, b) => a - b)).toEqual([SHIFTS.wall, SHIFTS.card]);
  const [labels, first, aligned] = await Promise.all([
    readLabels(join(out, 'labels.png')),
    decodePhoto(views[0]),
    decodePhoto(join(out, 'aligned.png')),
  ]);
  const pixels = [...labels.data.keys()].map((pixel) => [pixel % VIEW.width, Math.floor(pixel / VIEW.width)]);
  const shareThat = (holds) => pixels.filter(holds).length / pixels.length;
  // The card hides 3% of the wall in the second view, and 1% leaves the frame.
  expect(
    shareThat(([x, y], i) => shifts[labels.data[i] - 1] === SHIFTS[onCard(x, y) ? 'card' : 'wall']),
  ).toBeGreaterThan(0.92);
  expect(shareThat(([x, y]) => Math.abs(pixelAt(aligned, x, y)[0] - pixelAt(first, x, y)[0]) < 8)).toBeGreaterThan(
    0.92,
  );
});

test('a project keeps a result, passes it to Align and exports it', async () => {
  const folder = temporaryFolder();
  const path = join(folder, 'Test.coalign');
  const run = (...args) => expect(coalign('project', args[0], path, ...args.slice(1)).status).toBe(0);
  run('create');
  run('add', ...(await shootTwoPlanes(folder)));
  run('run', 'structures', '--find', 'homography', '--align-on', 1);
  run('export', 'structures', '--no-images', '--no-tables', '--out', join(folder, 'out'));
  run('export', 'align', '--no-frames', '--out', join(folder, 'aligned'));
  expect(readdirSync(join(folder, 'out'))).toEqual(['overlay.svg', 'regions.svg', 'structures.json']);
  const { fit } = readJson(folder, 'out', 'structures.json');
  expect(readJson(folder, 'aligned', 'transforms.json').frames[1].matrix).toEqual(fit.models[0].matrix);
});
