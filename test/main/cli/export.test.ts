import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { probePhoto } from '../../../native-worker/io/images/decode.ts';
import { coalign } from '../../support/command.ts';
import { saved, temporaryFolder } from '../../support/files.ts';
import { moved, shoot } from '../../support/shots.ts';

/** A two-page TIFF whose second page is the first moved by (5, −3), made by `apply` with transforms that do nothing. */
async function stackIn(home) {
  const files = [0, 1].map((index) => join(home, `${index}.png`));
  for (const [index, file] of files.entries()) await shoot(file, moved(5 * index, -3 * index));
  const frames = files.map(() => ({ matrix: [1, 0, 0, 0, 1, 0, 0, 0, 1] }));
  const { width, height } = await probePhoto(files[0]);
  const still = saved(
    'still.json',
    JSON.stringify({ format: 'coalign-transforms', version: 1, reference: { width, height }, frames }),
  );
  coalign('apply', still, ...files, '--stack', 'tiff', '--composite-only', '--crop', '--out', home);
  return join(home, 'stack.tif');
}

test('a multi-page TIFF is aligned as a stack, and a command that takes one page says so', async () => {
  const home = temporaryFolder();
  const stack = await stackIn(home);
  const { frames } = JSON.parse(coalign('align', stack, '--model', 'translation', '--out', home, '--json').stdout);
  expect(frames.map(({ file, output }) => [file, output])).toEqual(
    [1, 2].map((page) => [`${stack}#${page}`, `stack-000${page}.tif`]),
  );
  expect([frames[1].matrix[2], frames[1].matrix[5]]).toEqual([expect.closeTo(5, 1), expect.closeTo(-3, 1)]);
  const { stderr } = coalign('segment', stack, '--box', '20,20,60,60', '--out', home);
  expect(stderr).toContain(`only the first of its 2 pages is used; name another as ${stack}#2`);
});

test('a project exports by a preset and a pattern, with flags on top', async () => {
  const home = temporaryFolder();
  const [project, out] = [join(home, 'P.coalign'), join(home, 'out')];
  coalign('project', 'create', project);
  coalign('project', 'add', project, await stackIn(home), '--set', 'Cells');
  coalign('project', 'run', project, 'align');
  const start = ['project', 'export', project, 'align', '--out', out];

  coalign(...start, '--preset', 'photoshop-layers', '--frames', '--table', '--names', '{set} {n:2}');
  expect(readdirSync(out)).toEqual(['Cells 01.tif', 'Cells 02.tif', 'stack.psd', 'transforms.csv']);
  expect(parse(readFileSync(join(out, 'transforms.csv')), { columns: true, cast: true })[1]).toMatchObject({
    ...{ frame: 2, file: 'stack.tif#2', verdict: 'aligned', m13: expect.closeTo(5, 1) },
    ...{ shift_y: expect.closeTo(-3, 1), rotation: expect.closeTo(0, 1), scale: expect.closeTo(1, 2) },
  });
  expect(coalign(...start, '--names', '../{name}')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('"/"'),
  });
});
