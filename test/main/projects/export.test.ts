import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { exportFiles } from '../../../main/projects/export.ts';
import { addPhotos } from '../../../main/projects/import.ts';
import { distinctStems, safeName } from '../../../main/projects/names.ts';
import { saveImage } from '../../support/files.ts';
import { temporaryProject } from '../../support/projects.ts';
import { noise } from '../../support/rasters.ts';

const writing = (names) => async (folder) => {
  for (const name of names) writeFileSync(join(folder, name), 'new');
  return { warnings: [], partial: false };
};

test.each([
  [true, ['a-2.png', 'notes.txt']],
  [false, ['a-2.png', 'notes-2.txt']],
])('an original is never replaced, and other files only if the answer is yes: %s', async (answer, expected) => {
  const { home, project, engine } = temporaryProject();
  const folder = join(home, 'set');
  const original = await saveImage(join(folder, 'a.png'), noise({ width: 8, height: 8 }));
  const before = readFileSync(original);
  writeFileSync(join(folder, 'notes.txt'), 'old');
  await addPhotos(project, engine, [original]);

  const mayReplace = vi.fn(() => answer);
  const { files } = await exportFiles(project, { folder, mayReplace }, writing(['a.png', 'notes.txt']));
  expect(mayReplace.mock.calls).toEqual([[['notes.txt']]]);
  expect(files).toEqual(expected);
  expect(readFileSync(original).equals(before)).toBe(true);
  expect(readFileSync(join(folder, 'notes.txt'), 'utf8')).toBe(answer ? 'new' : 'old');
});

test('an export that fails half way leaves nothing', async () => {
  const { home, project } = temporaryProject();
  const folder = join(home, 'out');
  const failing = (staging) => writing(['first.png'])(staging).then(() => Promise.reject(new Error('disk full')));
  await expect(exportFiles(project, { folder, mayReplace: () => true }, failing)).rejects.toThrow('disk full');
  expect(readdirSync(folder)).toEqual([]);
});

test('names from the user stay one part of a path, and distinct', () => {
  expect(['../up', 'a:b?', '..', '写真'].map(safeName)).toEqual(['_up', 'a_b_', 'untitled', '写真']);
  expect(distinctStems([{ path: 'x/a.jpg' }, { path: 'y/A.png' }])).toEqual(['a', 'A-2']);
});
