import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { faultIn } from '../../../main/api/name-patterns.ts';
import { exportFiles, exportStems } from '../../../main/projects/export.ts';
import { addPhotos } from '../../../main/projects/import.ts';
import { distinctStems, safeName } from '../../../main/projects/names.ts';
import { presetNamed, presetsFor, removePreset, savePreset } from '../../../main/tools/presets.ts';
import { OutputFolder } from '../../../native-worker/io/files/output-folder.ts';
import { saveImage, temporaryFolder } from '../../support/files.ts';
import { fixture } from '../../support/formats.ts';
import { temporaryProject } from '../../support/projects.ts';
import { noise } from '../../support/rasters.ts';

const writing = (names) => async (folder) => {
  for (const name of names) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), 'new');
  }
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
  const { files } = await exportFiles(project, { folder, mayReplace }, {}, writing(['a.png', 'notes.txt']));
  expect(mayReplace.mock.calls).toEqual([[['notes.txt']]]);
  expect(files).toEqual(expected);
  expect(readFileSync(original).equals(before)).toBe(true);
  expect(readFileSync(join(folder, 'notes.txt'), 'utf8')).toBe(answer ? 'new' : 'old');
});

test('an export that fails half way leaves nothing', async () => {
  const { home, project } = temporaryProject();
  const folder = join(home, 'out');
  const failing = (staging) => writing(['first.png'])(staging).then(() => Promise.reject(new Error('disk full')));
  await expect(exportFiles(project, { folder, mayReplace: () => true }, {}, failing)).rejects.toThrow('disk full');
  expect(readdirSync(folder)).toEqual([]);
});

test('names from the user stay one part of a path, and distinct', () => {
  expect(['../up', 'a:b?', '..', '写真'].map(safeName)).toEqual(['_up', 'a_b_', 'untitled', '写真']);
  expect(['CON', 'nul.txt', 'Aux ', 'com1', 'console'].map(safeName)).toEqual([
    'CON_',
    'nul_.txt',
    'Aux_',
    'com1_',
    'console',
  ]);
  expect(distinctStems([{ path: 'x/a.jpg' }, { path: 'y/A.png' }])).toEqual(['a', 'A-2']);
});

test('a folder of files that refer to each other is numbered or replaced as one', async () => {
  const { home, project } = temporaryProject();
  const [folder, names] = [join(home, 'out'), ['voc/a/1.xml', 'voc/b/1.png']];
  const exported = async (answer) =>
    (await exportFiles(project, { folder, mayReplace: () => answer }, {}, writing(names))).files;
  expect(await exported(false)).toEqual(names);
  writeFileSync(join(folder, 'voc/mine.txt'), 'mine');
  expect(await exported(false)).toEqual(['voc-2/a/1.xml', 'voc-2/b/1.png']);
  expect(await exported(true)).toEqual(names);
  expect(readdirSync(join(folder, 'voc'))).toEqual(['a', 'b', 'mine.txt']);
});

test('replacing spares an original in a subfolder, the place of a missing one, a folder, and what a link leads to', async () => {
  const { home, project, engine } = temporaryProject();
  const folder = join(home, 'out');
  const originals = ['coco/images/a.png', 'b.png'].map((name) => join(folder, name));
  for (const [seed, file] of originals.entries()) await saveImage(file, noise({ width: 8, height: 8 }, seed));
  await addPhotos(project, engine, originals);
  renameSync(originals[1], join(home, 'b.png'));
  for (const name of ['out/c.png', 'elsewhere']) mkdirSync(join(home, name));
  symlinkSync(join(home, 'elsewhere'), join(folder, 'yolo'));
  const names = ['b.png', 'c.png', 'coco/images/a.png', 'yolo/data.yaml'];
  const { files } = await exportFiles(project, { folder, mayReplace: () => true }, {}, writing(names));
  expect(files).toEqual(['b-2.png', 'c-2.png', 'coco-2/images/a.png', 'yolo-2/data.yaml']);
});

test('a full disk is reported for the file that the user asked for, and what was there stays', async () => {
  const { home, project } = temporaryProject();
  const target = { folder: join(home, 'out'), mayReplace: () => true };
  await exportFiles(project, target, {}, writing(['a.tif']));
  const filling = (staging) =>
    new OutputFolder(staging).stream('a.tif', async (sink) => {
      await sink.append(Buffer.from('half'));
      throw Object.assign(new Error(), { code: 'ENOSPC', syscall: 'write' });
    });
  await expect(exportFiles(project, target, {}, filling)).rejects.toThrow(
    `${join(target.folder, 'a.tif')}: can't be written: the disk is full`,
  );
  expect(readdirSync(target.folder).map((name) => readFileSync(join(target.folder, name), 'utf8'))).toEqual(['new']);
});

test('Ctrl-C leaves nothing, not even the files that were finished', () => {
  const folder = temporaryFolder();
  const script = `
    const { exportFiles } = await import(${JSON.stringify(new URL('../../../main/projects/export.ts', import.meta.url))});
    await exportFiles(undefined, { folder: process.argv[1] }, {}, (staging) => {
      process.getBuiltinModule('fs').writeFileSync(staging + '/first.png', '');
      process.kill(process.pid, 'SIGINT');
      return new Promise((resolve) => setTimeout(resolve, 60_000));
    });`;
  const { signal } = spawnSync(process.execPath, ['--import', 'tsx', '--input-type=module', '--eval', script, folder]);
  expect([signal, readdirSync(folder)]).toEqual(['SIGINT', []]);
});

async function projectOfTwo() {
  const { home, project, engine } = temporaryProject();
  const files = [await saveImage(join(home, 'scan.png'), noise({ width: 8, height: 8 })), fixture('turned-p3.heic')];
  await addPhotos(project, engine, files, { name: '../Día: 1' });
  return { project, stems: (pattern, images = project.images.all()) => exportStems(project, images, { pattern }) };
}

test('a pattern names each photograph by its name, place, set and time', async () => {
  const { project, stems } = await projectOfTwo();
  expect(stems('{n:3} {name}')).toEqual(['001 scan', '002 turned-p3']);
  expect(stems('{date}_{time}')).toEqual(['undated_untimed', '2024-05-06_070809']);
  expect(stems('{set}')).toEqual(['_Día_ 1', '_Día_ 1-2']);
  expect(stems('{n}', project.images.all().slice(1))).toEqual(['2']);
  expect(['{nmae}', 'a/{n}', '{name', ' '].map(faultIn)).toEqual(
    [/none of/, /"\/"/, /"{"/, /empty/].map((words) => expect.stringMatching(words)),
  );
});

test('any pattern is refused, or gives distinct plain names', async () => {
  const { stems } = await projectOfTwo();
  const part = fc.oneof(
    fc.constantFrom('{name}', '{n}', '{n:9}', '{set}', '{date}', '{constructor}', '{', '}', '..'),
    fc.string({ maxLength: 2 }),
  );
  const property = fc.property(fc.array(part, { maxLength: 4 }), (parts) => {
    fc.pre(!faultIn(parts.join('')));
    const names = stems(parts.join(''));
    expect(new Set(names).size).toBe(2);
    for (const name of names) expect(name).not.toMatch(/^$|^\.|[/\\{}]|undefined|function/);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('presets are kept for each tool, and the built-in ones cannot be replaced', () => {
  const { project } = temporaryProject();
  const mine = { name: 'For Ana', options: { format: 'png' }, pattern: '{n}' };
  savePreset(project, 'align', { ...mine, name: 'for ana', options: {} });
  savePreset(project, 'align', mine);
  expect(presetsFor(project, 'align').filter(({ builtIn }) => !builtIn)).toEqual([mine]);
  expect(presetNamed(project, 'align', 'for-ana')).toEqual(mine);
  expect(() => presetNamed(project, 'restore', 'For Ana')).toThrow('those of restore are: Default');
  expect(() => savePreset(project, 'segment', { ...mine, name: 'coco' })).toThrow('built-in');
  removePreset(project, 'align', 'For Ana');
  expect(() => presetNamed(project, 'align', 'For Ana')).toThrow('no preset');
});
