import { copyFileSync, mkdirSync, readFileSync, renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { searchFor } from '../../../main/api/library.ts';
import { noticeChanges } from '../../../main/projects/changes.ts';
import { collectOriginals } from '../../../main/projects/collect.ts';
import { addPhotos } from '../../../main/projects/import.ts';
import { Project } from '../../../main/projects/project.ts';
import { relinkFrom } from '../../../main/projects/relink.ts';
import { addStep } from '../../../main/tools/segment/history.ts';
import { labellingOf, setFinished } from '../../../main/tools/segment/solve.ts';
import { sortSet } from '../../../main/projects/sort.ts';
import { saveImage } from '../../support/files.ts';
import { markedScene } from '../../support/masks.ts';
import { listing, projectWith, savePhotos, storeNote } from '../../support/projects.ts';

const staleness = (project) =>
  project.results
    .inSet(1)
    .map(({ stale }) => stale)
    .reverse();

/** Dates are set, since two writes may fall within one tick of the file system's clock. */
const date = (file, seconds) => utimesSync(file, seconds, seconds);

test('a changed original makes the results that used it stale, until its content comes back', async () => {
  const { home, project, engine } = await projectWith('set/a.png', 'set/b.png');
  const file = join(home, 'set/a.png');
  const original = readFileSync(file);
  for (const used of [[1, 2], [2]]) storeNote(project, 1, used);

  date(file, 1000);
  expect((await noticeChanges(project, engine)).changed).toEqual([]);
  expect(await noticeChanges(project, engine)).toEqual({ changed: [], updated: false });

  await savePhotos(home, ['set/a.png'], 7);
  expect((await noticeChanges(project, engine)).changed).toMatchObject([{ id: 1 }]);
  storeNote(project, 1, [1]);
  expect([listing(project, 'changed').set, staleness(project)]).toEqual([
    [true, false],
    [true, false, false],
  ]);

  writeFileSync(file, original);
  date(file, 2000);
  await noticeChanges(project, engine);
  expect([listing(project, 'changed').set, staleness(project)]).toEqual([
    [false, false],
    [false, false, true],
  ]);
});

test('work follows the content when files trade names, or when another takes an original’s place', async () => {
  const { home, project, engine } = await projectWith('set/a.png', 'set/b.png', 'set/c.png');
  storeNote(project, 1, [1, 2, 3]);
  mkdirSync(join(home, '写真 é'));
  const moves = [
    ['set/a', 'a'],
    ['set/b', 'set/a'],
    ['a', 'set/b'],
    ['set/c', '写真 é/c'],
  ];
  for (const move of moves) renameSync(...move.map((name) => join(home, `${name}.png`)));
  await savePhotos(home, ['set/c.png'], 9);
  for (const name of 'abc') date(join(home, `set/${name}.png`), 1000);

  expect((await noticeChanges(project, engine)).changed).toMatchObject([{ id: 3 }]);
  expect(await relinkFrom(project, engine, join(home, 'set'))).toBe(0);
  expect(await relinkFrom(project, engine, join(home, '写真 é'))).toBe(1);
  expect(listing(project, 'path').set).toEqual(['../set/b.png', '../set/a.png', '../写真 é/c.png']);
  expect(staleness(project)).toEqual([false]);
});

test('an original that is half written is left for later', async () => {
  const { home, project, engine } = await projectWith('set/a.png');
  writeFileSync(join(home, 'set/a.png'), '');
  expect(await noticeChanges(project, engine)).toEqual({ changed: [], updated: false });
});

test('a finished mask outlasts retouching, but not a change of size', async () => {
  const { home, project, engine } = await projectWith('set/a.png');
  const replace = async (width, seed) => {
    date(await saveImage(join(home, 'set/a.png'), markedScene(width, 72, { seed }).image), seed);
    await noticeChanges(project, engine);
  };
  await replace(96, 1);
  addStep(project, 1, { kind: 'box', label: 1, box: { x: 10, y: 8, width: 70, height: 56 } });
  await setFinished(project, engine, 1, true);
  const { labels } = await labellingOf(project, engine, 1);
  await replace(96, 2);
  expect((await labellingOf(project, engine, 1)).labels).toEqual(labels);
  await replace(120, 3);
  expect((await labellingOf(project, engine, 1)).labels.width).toBe(120);
});

test('a collected project needs nothing outside itself', async () => {
  const { home, project, engine } = await projectWith('one/a.png', 'one/gone.png', 'two/a.png');
  await addPhotos(project, engine, [join(home, 'two/a.png')], { setId: 1 });
  project.sets.rename(1, '../Día: 1');
  rmSync(join(home, 'one/gone.png'));
  const report = await collectOriginals(project, engine);
  expect(report).toEqual({ copied: 2, failures: [expect.stringMatching(/gone\.png: .*no such file/)] });
  expect(Object.values(listing(project, 'path'))).toEqual([
    ['originals/_Día_ 1/a.png', '../one/gone.png', 'originals/_Día_ 1/a-2.png'],
    ['originals/_Día_ 1/a-2.png'],
  ]);
  expect(readFileSync(project.originalOf(project.image(3)))).toEqual(readFileSync(join(home, 'two/a.png')));
  expect((await collectOriginals(project, engine)).copied).toBe(0);

  project[Symbol.dispose]();
  mkdirSync(join(home, 'far/away'), { recursive: true });
  renameSync(project.folder, join(home, 'far/away/Sent.coalign'));
  using sent = Project.open(join(home, 'far/away/Sent'));
  expect(Object.values(listing(sent, 'missing'))).toEqual([[false, true, false], [false]]);
  expect((await noticeChanges(sent, engine)).updated).toBe(false);
});

test('a set sorts by name or by capture time, for which a file’s date stands in', async () => {
  const { home, project, engine } = await projectWith('set/f1.png', 'set/f2.png', 'set/f10.png');
  const [scan] = await savePhotos(home, ['scan.png'], 5);
  copyFileSync(scan, join(home, 'f3.png'));
  date(join(home, 'f3.png'), 2);
  await addPhotos(project, engine, [join(home, 'f3.png')], { setId: 1 });
  for (const [index, taken] of [3000, 1000, 1000].entries())
    project.images.replace(index + 1, { ...project.image(index + 1), taken });
  const sorted = (order) => (sortSet(project, 1, order), listing(project).set.join(' '));
  expect(sorted({ by: 'time' })).toBe('f2.png f10.png f3.png f1.png');
  expect(sorted({ by: 'name' })).toBe('f1.png f2.png f3.png f10.png');
  expect(sorted({ by: 'name', reverse: true })).toBe('f10.png f3.png f2.png f1.png');
});

test('a search needs every word, in any case, accent or order, and takes none for a pattern', () => {
  const image = { name: 'Café (2).JPG', format: 'jpeg', missing: true, changed: false, excluded: false };
  const finds = (query) => searchFor(query)(image, 'Doubtful');
  expect(['', 'cafe', '(2) CAFÉ', 'missing doubt', 'jpeg'].filter((query) => !finds(query))).toEqual([]);
  expect(['cafe tiff', 'excluded', 'c.f', '.*'].filter(finds)).toEqual([]);
});
