import { execFile } from 'node:child_process';
import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { addStep, draftOf } from '../../../main/tools/segment/history.ts';
import { COALIGN, coalign } from '../../support/command.ts';
import { listing, projectWith, savePhotos, storeNote } from '../../support/projects.ts';

test('renames, sorts, removes, undoes and purges', async () => {
  const { project } = await projectWith('one/a.png', 'one/b.png', 'two/a.png');
  const run = (name, ...args) => coalign('project', name, project.folder, ...args);
  expect(run('rename', 'one', 'two')).toMatchObject({ status: 2, stderr: expect.stringContaining('already') });
  run('rename', 'one', 'Día 1');
  run('sort', '--reverse');
  expect(listing(project)).toEqual({ 'Día 1': ['b.png', 'a.png'], two: ['a.png'] });

  expect(run('remove', '--photo', 'a.png')).toMatchObject({ status: 2, stderr: expect.stringContaining('several') });
  expect(run('remove', '--photo', 'a.png', '--set', 'Día 1').stdout).toBe('Removed a.png.\n');
  run('remove', '--set', 'two');
  expect(run('list').stdout).toMatch(/Removed, newest first\n.*the set “two”\n.*a\.png/);
  expect(run('undo').stdout).toBe('Brought back the set “two”.\n');
  expect(run('purge').stdout).toBe('Purged 1 removal.\n');
  expect(listing(project)).toEqual({ 'Día 1': ['b.png'], two: ['a.png'] });
});

test('reports changes, searches, relinks and collects', async () => {
  const { home, project } = await projectWith('set/a.png', 'set/b.png', 'set/c.png');
  const run = (name, ...args) => coalign('project', name, project.folder, ...args);
  storeNote(project, 1, [1]);
  await savePhotos(home, ['set/a.png'], 8);
  renameSync(join(home, 'set/b.png'), join(home, 'b.png'));
  rmSync(join(home, 'set/c.png'));
  const { stdout, stderr } = run('list', '--search', 'CHANGED');
  expect(stdout).toMatch(/^set \(1 photograph\)\n {2}a\.png {2}12x8 {2}changed\n {2}result 1 .* stale\n$/);
  expect(stderr).toMatch(/a\.png: it has changed/);
  expect(JSON.parse(run('list', '--result', 1).stdout).recipe.images).toMatchObject([{ id: 1 }]);
  expect(run('relink', home)).toMatchObject({ status: 3, stdout: 'Found 1 photograph again. Still missing: 1.\n' });
  expect(run('collect')).toMatchObject({ status: 3, stdout: 'Copied 2 originals.\n' });
});

test('commands and an editor that work on one project at once lose none of each other’s work', async () => {
  const { home, project } = await projectWith('set/a.png');
  const names = Array.from({ length: 12 }, (_, index) => `more/${index}.png`);
  await savePhotos(home, names, 2);
  const run = (name, ...args) =>
    promisify(execFile)(process.execPath, [COALIGN, 'project', name, project.folder, ...args]);
  const add = () => run('add', join(home, 'more'), '--set', 'set');
  const commands = Promise.all([add(), add(), run('sort', '--reverse'), run('collect'), run('purge')]);

  let edits = 0;
  while ((await Promise.race([commands, setTimeout(10, 'running')])) === 'running') {
    addStep(project, 1, { kind: 'box', label: 1, box: { x: 0, y: 0, width: ++edits, height: 4 } });
    if (edits % 10 === 0) storeNote(project, 1, [1]);
  }
  expect(draftOf(project, 1).edits).toHaveLength(edits);
  expect(project.results.inSet(1)).toHaveLength(Math.floor(edits / 10));
  expect(listing(project, 'missing').set).toEqual(Array(13).fill(false));
  expect([project.db.pragma('integrity_check', { simple: true }), project.db.pragma('foreign_key_check')]).toEqual([
    'ok',
    [],
  ]);
});
