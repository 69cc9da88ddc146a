import { copyFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { noticeChanges } from '../../../main/projects/changes.ts';
import { collectOriginals } from '../../../main/projects/collect.ts';
import { addPhotos } from '../../../main/projects/import.ts';
import { overviewOf } from '../../../main/projects/overview.ts';
import { decodePhoto } from '../../../native-worker/io/images/decode.ts';
import { tiffOf } from '../../support/formats.ts';
import { temporaryProject } from '../../support/projects.ts';

const stackOf = (...widths) =>
  tiffOf(
    widths.map((width) => ({
      tags: { 256: width, 257: 1, 258: 16, 262: 1 },
      data: new Uint16Array(width).fill(width),
    })),
  );

const listed = (project) =>
  overviewOf(project).sets.map(({ name, images }) => [name, ...images.map((image) => `${image.name} ${image.width}`)]);

function projectBesideStack() {
  const { home, project, engine } = temporaryProject();
  const folder = join(home, 'scans');
  mkdirSync(folder);
  writeFileSync(join(folder, 'cells.tif'), stackOf(2, 3));
  return { project, engine, folder, file: join(folder, 'cells.tif') };
}

test('a multi-page TIFF becomes a set of its pages, once', async () => {
  const { project, engine, folder, file } = projectBesideStack();
  copyFileSync(file, join(folder, 'copy.tif'));
  writeFileSync(join(folder, 'single.tif'), stackOf(9));
  expect((await addPhotos(project, engine, [folder])).duplicates).toEqual([join(folder, 'copy.tif')]);
  expect(listed(project)).toEqual([
    ['cells', 'cells.tif#1 2', 'cells.tif#2 3'],
    ['scans', 'single.tif 9'],
  ]);
  expect((await addPhotos(project, engine, [file], { setId: 2 })).added).toHaveLength(2);
  expect((await addPhotos(project, engine, [file], { setId: 2 })).duplicates).toEqual([file]);
});

test('each page follows its file when that is changed, or collected', async () => {
  const { project, engine, file } = projectBesideStack();
  await addPhotos(project, engine, [file]);
  writeFileSync(file, stackOf(4, 5));
  expect((await noticeChanges(project, engine)).changed).toHaveLength(2);
  expect(await collectOriginals(project, engine)).toEqual({ copied: 1, failures: [] });
  rmSync(file);
  expect(listed(project)).toEqual([['cells', 'cells.tif#1 4', 'cells.tif#2 5']]);
  expect((await decodePhoto(project.originalOf(project.image(2)))).data[0]).toBe(5);
});
