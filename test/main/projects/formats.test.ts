import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { alignExportOptions } from '../../../main/tools/align/api.ts';
import { exportAlignment } from '../../../main/tools/align/export.ts';
import { alignments } from '../../../main/tools/align/store.ts';
import { alignSet } from '../../../main/tools/align/run.ts';
import { markingsIn } from '../../../main/tools/landmarks/markings.ts';
import { localEngine } from '../../../main/projects/local-engine.ts';
import { overviewOf } from '../../../main/projects/overview.ts';
import { Project } from '../../../main/projects/project.ts';
import { rerun } from '../../../main/tools/rerun.ts';
import { draftOf } from '../../../main/tools/segment/history.ts';
import { translation } from '../../../native-worker/api/geometry.ts';
import { coalign } from '../../support/command.ts';
import { temporaryFolder } from '../../support/files.ts';
import { disagreement, meanDifference, readPixels } from '../../support/shots.ts';

function openCopy(name) {
  const home = temporaryFolder();
  cpSync(new URL('fixtures', import.meta.url), home, { recursive: true });
  return Project.open(join(home, name));
}

test('a project of format 1 opens whole', () => {
  using project = openCopy('format-1');
  const images = [1, 2, 3, 4].map((number) => ({
    name: `${number}.jpg`,
    width: 320,
    missing: false,
    excluded: number === 4,
  }));
  expect(overviewOf(project).sets).toMatchObject([
    { name: 'Día 1', images, results: [{ title: 'Placed 3.jpg' }, { title: 'Aligned to 2.jpg' }] },
    { name: 'Empty', images: [] },
  ]);
  expect(project.view.all()).toEqual({ set: 1, 'image/1': 3 });
  expect(alignments.setup(project, 1)).toMatchObject({
    referenceId: 2,
    area: 'region',
    region: { x: 40, y: 30, width: 240, height: 180 },
    hints: { 3: { start: translation(-3, 5) } },
    options: { model: 'euclidean' },
  });
});

test('its results can be exported, and made again', async () => {
  using project = openCopy('format-1');
  const [engine, result, folder] = [localEngine(), alignments.latest(project, 1), temporaryFolder()];
  expect(result.outcome.frames.map(({ verdict }) => verdict)).toEqual(['aligned', 'aligned', 'doubtful']);

  await exportAlignment(project, engine, result, alignExportOptions.parse({ format: 'png' }), {
    folder,
    mayReplace: () => false,
  });
  expect(readdirSync(folder)).toEqual(['1.png', '2.png', '3.png', 'transforms.json']);
  expect(meanDifference(await readPixels(join(folder, '1.png')), await readPixels(join(folder, '2.png')))).toBeLessThan(
    5,
  );

  const again = await alignSet(project, engine, 1, result.recipe);
  expect(disagreement(again.outcome.frames[0].matrix, translation(6, -4))).toBeLessThan(0.2);
});

test('a project of format 5 keeps the work of every tool, which can be made again', async () => {
  using project = openCopy('format-5');
  const { sets } = overviewOf(project);
  expect(sets.map(({ name, images, results }) => [name, images.length, ...results.map(({ tool }) => tool)])).toEqual([
    ['bracket', 2, 'structures', 'restore', 'restore', 'find', 'align'],
    ['cups', 3, 'match'],
    ['room', 2, 'depth'],
    ['cats', 3, 'landmarks'],
  ]);
  expect(draftOf(project, 3)).toMatchObject({ edits: [{ kind: 'box' }, { points: [[6, 6]] }], canRedo: true });
  expect(markingsIn(project, 4).map(({ marking }) => marking)).toMatchObject([
    { example: true, points: { length: 24 } },
    { example: true, hidden: [3] },
    { fit: { verdict: 'fitted' } },
  ]);
  for (const { id, tool } of sets.flatMap(({ results }) => results))
    expect((await rerun(project, localEngine(), id)).tool).toBe(tool);
});

test('each tool exports what it stored in format 5, and a removal can still be undone', () => {
  using project = openCopy('format-5');
  const expected = {
    align: 'transforms.json',
    find: 'matches.csv',
    segment: 'cup-1-mask.png',
    match: 'cup-3-mask.png',
    structures: expect.stringMatching(/\.svg$/),
    depth: 'room-left-disparity.pfm',
    restore: expect.stringMatching(/^bracket-2/),
    landmarks: 'landmarks.csv',
  };
  for (const [tool, file] of Object.entries(expected)) {
    const out = temporaryFolder();
    expect(coalign('project', 'export', project.folder, tool, '--out', out).status).toBe(0);
    expect(readdirSync(out)).toContainEqual(file);
  }
  coalign('project', 'undo', project.folder);
  expect(project.result(9).recipe).toMatchObject({ options: { model: 'translation' } });
});
