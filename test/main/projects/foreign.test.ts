// A project from someone else may hold anything, in its database and in its folder.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { structuresExportOptions } from '../../../main/tools/structures/api.ts';
import { noticeChanges } from '../../../main/projects/changes.ts';
import { collectOriginals } from '../../../main/projects/collect.ts';
import { localEngine } from '../../../main/projects/local-engine.ts';
import { Project } from '../../../main/projects/project.ts';
import { resultFile } from '../../../main/projects/results.ts';
import { setStraysAside } from '../../../main/projects/strays.ts';
import { exportStructures } from '../../../main/tools/structures/hand-over.ts';
import { listing, projectWith, storeNote } from '../../support/projects.ts';

async function setUp() {
  const made = await projectWith('set/a.png');
  const elsewhere = join(made.home, 'private');
  mkdirSync(join(elsewhere, '7'), { recursive: true });
  writeFileSync(join(elsewhere, 'diary.png'), 'Not for others.');
  return { ...made, elsewhere };
}

test('a stored name stays inside the project', async () => {
  const { project } = await setUp();
  expect(() => project.file('cache', '../../elsewhere')).toThrow('outside itself');
  expect(resultFile(project, 1, '../../project.sqlite')).toBe(join(project.folder, 'results/1/project.sqlite'));
});

test('nothing is written or deleted through a linked folder', async () => {
  const { project, elsewhere } = await setUp();
  for (const name of ['cache', 'results']) symlinkSync(elsewhere, join(project.folder, name), 'junction');
  expect(() => project.scratch()).toThrow(/cache: it is a link/);
  expect(() => setStraysAside(project)).toThrow(/results: it is a link/);
  expect(readdirSync(elsewhere)).toEqual(['7', 'diary.png']);
});

test('a linked file is not exported', async () => {
  const { home, project, elsewhere } = await setUp();
  const result = project.result(storeNote(project, 1, [1]));
  symlinkSync(join(elsewhere, 'diary.png'), join(project.folder, 'results/1/labels.png'));
  const target = { folder: join(home, 'out'), mayReplace: () => true };
  await expect(
    exportStructures(project, localEngine(), result, structuresExportOptions.parse({}), target),
  ).rejects.toThrow('is a link');
  expect(readdirSync(target.folder)).toEqual([]);
});

test('a linked database is not opened', async () => {
  const { home, project, elsewhere } = await setUp();
  project[Symbol.dispose]();
  renameSync(join(project.folder, 'project.sqlite'), join(elsewhere, 'project.sqlite'));
  symlinkSync(join(elsewhere, 'project.sqlite'), join(project.folder, 'project.sqlite'));
  expect(() => Project.open(join(home, 'Test'))).toThrow(/project\.sqlite: it is a link/);
});

test('an original that is no image is neither taken up nor collected, and a folder counts as missing', async () => {
  const { project, engine, elsewhere } = await setUp();
  const { hash } = project.image(1);
  project.images.relink(1, { path: '../private/diary.png', modified: 0 });
  await noticeChanges(project, engine);
  expect(project.image(1).hash).toBe(hash);
  const { copied, failures } = await collectOriginals(project, engine);
  expect([copied, failures]).toEqual([0, [expect.stringMatching(/diary\.png: it is not /)]]);
  expect(existsSync(project.file('originals'))).toBe(false);
  expect(readFileSync(join(elsewhere, 'diary.png'), 'utf8')).toBe('Not for others.');

  project.images.relink(1, { path: '../private', modified: 0 });
  expect(listing(project, 'missing').set).toEqual([true]);
});
