import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readEntries } from '../../../../../native-worker/io/landmarks/gather.ts';
import { coalign } from '../../../../support/command.ts';
import { temporaryFolder } from '../../../../support/files.ts';
import { meanMiss, saveSpecimen, specimen } from '../../../../support/landmarks.ts';

const SMALL = ['--pixels', 3000, '--levels', 2];
const specimens = [1, 2, 3, 4].map((seed) => specimen(seed));
const unmarked = specimens[3];

async function photographs() {
  const home = temporaryFolder();
  for (const [index, made] of specimens.entries())
    await saveSpecimen(join(home, `set/${index}.png`), made, { marked: made !== unmarked });
  return [home, join(home, 'set')];
}

test('a model is trained on a folder, fitted from a box, and its points exported', async () => {
  const [home, set] = await photographs();
  const trained = coalign('landmarks', 'train', set, '--out', home, ...SMALL);
  expect(trained.stderr).toMatch(/left out: 1 of 4.*learned 26 points from 3 examples/s);

  const [model, photo, out] = [join(home, 'model.coalign-model'), join(set, '3.png'), join(home, 'fit')];
  const { x, y, width, height } = unmarked.box;
  const fitted = coalign(
    'landmarks',
    'fit',
    model,
    photo,
    join(set, 'gone.png'),
    '--box',
    `${x + 4},${y},${width},${height}`,
    '--out',
    out,
    '--json',
  );
  expect([fitted.status, fitted.stderr]).toEqual([3, expect.stringContaining('gone.png')]);
  const { points } = JSON.parse(fitted.stdout);
  expect(meanMiss(points, unmarked.points)).toBeLessThan(0.7);
  expect(meanMiss((await readEntries(join(out, 'points.pts')))[0].points, points)).toBeLessThan(1e-3);

  const exported = join(home, 'export');
  const sources = ['--points', set, '--points', join(out, 'landmarks.csv')];
  expect(coalign('landmarks', 'export', set, ...sources, '--tps', '--no-csv', '--out', exported).status).toBe(0);
  expect(readFileSync(join(exported, 'landmarks.tps'), 'utf8').match(/LM=26/g)).toHaveLength(4);
});

test('a file with another number of points stops training with one line', async () => {
  const [home, set] = await photographs();
  writeFileSync(join(set, '3.pts'), '{\n1 2\n30 4\n5 60\n}\n');
  const { status, stderr } = coalign('landmarks', 'train', set, '--out', join(home, 'out'));
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/^coalign: \S+3\.pts .*it has 3 points, but \S+0\.pts has 26\n$/),
  ]);
});

test('a project imports points, trains, fits and exports', async () => {
  const [home, set] = await photographs();
  const project = join(home, 'Faces.coalign');
  coalign('project', 'create', project);
  coalign('project', 'add', project, set);
  const run = coalign('project', 'run', project, 'landmarks', '--points', set, ...SMALL, '--json');
  const [{ images }] = JSON.parse(run.stdout).sets;
  expect(images).toMatchObject([{ name: '3.png', verdict: 'fitted' }]);
  expect(meanMiss(images[0].points, unmarked.points)).toBeLessThan(0.7);

  expect(
    coalign('project', 'export', project, 'landmarks', '--out', join(home, 'out'), '--model', '--coco').status,
  ).toBe(0);
  expect(readdirSync(join(home, 'out'))).toEqual(['landmarks.coco.json', 'landmarks.csv', 'model.coalign-model']);
});
