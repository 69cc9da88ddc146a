import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { IDENTITY, invert } from '../../../native-worker/api/geometry.ts';
import { coalign } from '../../support/command.ts';
import { temporaryFolder } from '../../support/files.ts';
import { disagreement, moved, shoot } from '../../support/shots.ts';

const MOTION = moved(9, -6, 2);

async function projectWithPair() {
  const home = temporaryFolder();
  const project = join(home, 'Trip.coalign');
  await shoot(join(home, 'pair/a.png'), IDENTITY);
  await shoot(join(home, 'pair/b.png'), MOTION);
  expect(coalign('project', 'create', join(home, 'Trip')).status).toBe(0);
  writeFileSync(join(home, 'pair/broken.jpg'), 'text');
  const added = coalign('project', 'add', project, join(home, 'pair'));
  return { home, project, added };
}

test('create, add, run, list and export', async () => {
  const { home, project, added } = await projectWithPair();
  expect(added).toMatchObject({
    status: 3,
    stdout: 'Added 2 photographs.\n',
    stderr: expect.stringContaining('broken.jpg'),
  });

  const run = coalign('project', 'run', project, 'align', '--reference', 'b.png', '--model', 'euclidean', '--json');
  const [{ frames, result }] = JSON.parse(run.stdout).sets;
  expect(frames[0].evidence.model).toBe('euclidean');
  expect(disagreement(frames[0].matrix, invert(MOTION))).toBeLessThan(0.05);

  const [set] = JSON.parse(coalign('project', 'list', project, '--json').stdout).sets;
  expect(set).toMatchObject({
    name: 'pair',
    images: [{ name: 'a.png' }, { name: 'b.png' }],
    results: [{ id: result }],
  });

  const out = join(home, 'out');
  expect(coalign('project', 'export', project, 'align', '--out', out, '--format', 'jpeg').status).toBe(0);
  expect(readdirSync(out)).toEqual(['a.jpg', 'b.jpg', 'transforms.json']);

  coalign('project', 'add', project, join(out, 'a.jpg'), join(out, 'b.jpg'), '--set', '../copy');
  expect(
    coalign('project', 'run', project, 'align', '--set', '../copy', '--transforms', join(out, 'transforms.json'))
      .status,
  ).toBe(0);
  coalign('project', 'export', project, 'align', '--out', join(home, 'both'), '--no-frames');
  expect(readdirSync(join(home, 'both'))).toEqual(['_copy', 'pair']);
});

test('wrong usage is exit 2, and what cannot be done is exit 1 with one line', async () => {
  const { home, project } = await projectWithPair();
  for (const flags of [
    ['paint'],
    ['align', '--nonsense'],
    ['align', '--set', 'other'],
    ['align', '--iterations', '0'],
  ]) {
    expect(coalign('project', 'run', project, ...flags).status, flags.join(' ')).toBe(2);
  }
  for (const args of [
    ['create', project],
    ['list', join(home, 'pair')],
    ['export', project, 'align', '--set', 'pair', '--out', home],
  ]) {
    expect(coalign('project', ...args)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^coalign: .+: .+\n$/),
    });
  }
});
