import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { exportFiles } from '../../../main/projects/export.ts';
import { addPhotos } from '../../../main/projects/import.ts';
import { overviewOf } from '../../../main/projects/overview.ts';
import { purgeRemovals, removePhotos, removeResult, removeSet, undoRemoval } from '../../../main/projects/removal.ts';
import { resultFile } from '../../../main/projects/results.ts';
import { addStep, draftOf } from '../../../main/tools/segment/history.ts';
import { listing, projectWith, storeNote } from '../../support/projects.ts';

const BOX = { kind: 'box', label: 1, box: { x: 1, y: 1, width: 8, height: 5 } };

test('any run of removals is undone step by step, to the project as it was', async () => {
  const { project } = await projectWith('one/a.png', 'one/b.png', 'one/c.png', 'two/d.png', 'two/e.png');
  for (const setId of [1, 1, 2]) storeNote(project, setId, []);
  const possibleRemovals = () =>
    overviewOf(project).sets.flatMap(({ id, images, results }) => [
      () => removeSet(project, id),
      ...images.map((image) => () => removePhotos(project, [image.id])),
      ...results.map((result) => () => removeResult(project, result.id)),
    ]);
  const property = fc.property(fc.array(fc.nat(), { minLength: 1, maxLength: 6 }), (choices) => {
    const before = [];
    for (const choice of choices) {
      const removals = possibleRemovals();
      if (removals.length === 0) break;
      before.push(overviewOf(project));
      removals[choice % removals.length]();
      expect(overviewOf(project).sets).not.toEqual(before.at(-1).sets);
    }
    for (const expected of before.reverse()) {
      undoRemoval(project);
      expect(overviewOf(project)).toEqual(expected);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
  expect(() => undoRemoval(project)).toThrow('no removal to undo');
});

test('a removed set keeps its marks and files until it is purged, and its originals for ever', async () => {
  const { home, project } = await projectWith('one/a.png', 'two/b.png');
  addStep(project, 1, BOX);
  const file = resultFile(project, storeNote(project, 1, [1]), 'note.txt');
  removeSet(project, 1);
  storeNote(project, 2, [2]);
  undoRemoval(project);
  expect(draftOf(project, 1).edits).toEqual([BOX]);
  expect(readFileSync(file, 'utf8')).toBe('kept');

  removeSet(project, 1);
  expect(purgeRemovals(project)).toBe(1);
  expect(draftOf(project, 1).edits).toEqual([]);
  expect([existsSync(file), existsSync(join(home, 'one/a.png'))]).toEqual([false, true]);
  expect(listing(project)).toEqual({ two: ['b.png'] });
});

test('purging by age spares the newer removals', async () => {
  const { project } = await projectWith('set/a.png', 'set/b.png');
  onTestFinished(() => vi.useRealTimers());
  for (const [id, day] of [
    [1, '2026-01-01'],
    [2, '2026-01-25'],
  ]) {
    vi.setSystemTime(day);
    removePhotos(project, [id]);
  }
  vi.setSystemTime('2026-02-05');
  expect(purgeRemovals(project, 30)).toBe(1);
  expect(undoRemoval(project).title).toBe('b.png');
  expect(listing(project)).toEqual({ set: ['b.png'] });
});

test('a removed photograph can be added again, and no export replaces it meanwhile', async () => {
  const { home, project, engine } = await projectWith('set/a.png');
  removePhotos(project, [1]);
  const { files } = await exportFiles(
    project,
    { folder: join(home, 'set'), mayReplace: () => true },
    {},
    async (folder) => {
      writeFileSync(join(folder, 'a.png'), 'new');
      return { warnings: [], partial: false };
    },
  );
  expect(files).toEqual(['a-2.png']);
  expect((await addPhotos(project, engine, [join(home, 'set/a.png')], { setId: 1 })).added).toHaveLength(1);
});

test('the files of a result that a crash kept from being recorded give way to the next', async () => {
  const { project } = await projectWith('set/a.png');
  mkdirSync(project.file('results', '1'), { recursive: true });
  writeFileSync(resultFile(project, 1, 'left.txt'), 'over');
  expect(storeNote(project, 1, [1])).toBe(1);
  expect(['left.txt', 'note.txt'].map((name) => existsSync(resultFile(project, 1, name)))).toEqual([false, true]);
});
