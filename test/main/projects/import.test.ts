import { copyFileSync, mkdirSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addPhotos } from '../../../main/projects/import.ts';

import { Project } from '../../../main/projects/project.ts';
import { relinkFrom } from '../../../main/projects/relink.ts';
import { CoalignError } from '../../../native-worker/api/errors.ts';

import { dng } from '../../support/formats.ts';
import { listing, savePhotos, temporaryProject } from '../../support/projects.ts';

test('a folder becomes a set, searched in natural order, without hidden files, sidecars or loops', async () => {
  const { home, project, engine } = temporaryProject();
  await savePhotos(join(home, 'día 写真'), ['f10.png', 'f2.png', 'F3.png', 'g/-1.png', '.hidden.png', '.cache/t.png']);
  renameSync(join(home, 'día 写真/F3.png'), join(home, 'día 写真/F3.PNG'));
  writeFileSync(join(home, 'día 写真/f2.xmp'), 'sidecar');
  symlinkSync(join(home, 'día 写真'), join(home, 'día 写真/loop'), 'junction');
  const { failures } = await addPhotos(project, engine, [join(home, 'día 写真')]);
  expect(failures).toEqual([]);
  expect(listing(project)).toEqual({ 'día 写真': ['f2.png', 'F3.PNG', 'f10.png', '-1.png'] });
});

test('unreadable files fail alone, by name and cause, and leave no empty set', async () => {
  const { home, project, engine } = temporaryProject();
  await savePhotos(home, ['good/b.png']);
  for (const folder of ['bad', 'empty']) mkdirSync(join(home, folder));
  for (const file of ['good/a.jpg', 'bad/c.png']) writeFileSync(join(home, file), 'text');
  const paths = ['good', 'bad', 'empty', 'absent.jpg'].map((name) => join(home, name));
  const { failures } = await addPhotos(project, engine, paths);
  expect(listing(project)).toEqual({ good: ['b.png'] });
  expect(failures).toEqual(
    ['empty', 'absent.jpg', 'a.jpg', 'c.png'].map((name) => expect.stringMatching(`${name}: \\w+`)),
  );
});

test('a set holds the same content once, though another set may hold it too', async () => {
  const { home, project, engine } = temporaryProject();
  const [photo] = await savePhotos(home, ['set/a.png']);
  copyFileSync(photo, join(home, 'set/copy.png'));
  expect((await addPhotos(project, engine, [join(home, 'set')])).duplicates).toEqual([join(home, 'set/copy.png')]);
  await addPhotos(project, engine, [photo], { name: "'); DROP TABLE sets; --" });
  await addPhotos(project, engine, [photo]);
  expect(listing(project)).toEqual({ set: ['a.png'], "'); DROP TABLE sets; --": ['a.png'], 'set-2': ['a.png'] });
});

test('cancelling keeps what had been added', async () => {
  const { home, project, engine } = temporaryProject();
  const files = await savePhotos(home, ['set/a.png', 'set/b.png']);
  engine.progress = ({ stage }) => {
    if (stage === 'b.png') throw new CoalignError('cancelled', 'cancelled');
  };
  await expect(addPhotos(project, engine, files)).rejects.toMatchObject({ kind: 'cancelled' });
  expect(listing(project)).toEqual({ set: ['a.png'] });
});

test('a project moves along with its photographs', async () => {
  const { home, engine } = temporaryProject();
  {
    using project = Project.create(join(home, 'here/Trip'));
    await addPhotos(project, engine, await savePhotos(home, ['here/set/a.png']));
  }
  renameSync(join(home, 'here'), join(home, 'there'));
  using project = Project.open(join(home, 'there/Trip.coalign'));
  expect(listing(project, 'path')).toEqual({ set: ['../set/a.png'] });
  expect(listing(project, 'missing')).toEqual({ set: [false] });
});

test('missing originals are marked, and found by content even when their names were swapped', async () => {
  const { home, project, engine } = temporaryProject();
  await addPhotos(project, engine, await savePhotos(home, ['set/a.png', 'set/b.png', 'set/c.png']));
  mkdirSync(join(home, 'new'));
  for (const [from, to] of ['ab', 'ba']) renameSync(join(home, `set/${from}.png`), join(home, `new/${to}.png`));
  renameSync(join(home, 'set/c.png'), join(home, 'c.png'));
  expect(listing(project, 'missing')).toEqual({ set: [true, true, true] });
  expect(await relinkFrom(project, engine, join(home, 'new'))).toBe(2);
  expect((await addPhotos(project, engine, [join(home, 'c.png')])).relinked).toHaveLength(1);
  expect(listing(project, 'path')).toEqual({ set: ['../new/b.png', '../new/a.png', '../c.png'] });
});

test('a project is never created over another', () => {
  const { project } = temporaryProject();
  expect(() => Project.create(project.folder)).toThrow('already exists');
});

test('a folder gives a RAW file only where it has no developed twin, though one can still be named', async () => {
  const { home, project, engine } = temporaryProject();
  await savePhotos(home, ['set/a.png']);
  for (const [name, exposure] of [
    ['a', 1],
    ['b', 0.5],
  ])
    writeFileSync(join(home, `set/${name}.DNG`), dng({ exposure }));
  await addPhotos(project, engine, [join(home, 'set'), join(home, 'set/a.DNG')]);
  expect(project.images.all().map(({ path }) => path)).toEqual(
    ['a.DNG', 'a.png', 'b.DNG'].map((name) => `../set/${name}`),
  );
});
