import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { OutputFolder, pathsIn } from '../../../../native-worker/io/files/output-folder.ts';
import { temporaryFolder } from '../../../support/files.ts';

function folderWith(name) {
  const folder = temporaryFolder();
  writeFileSync(join(folder, name), 'original');
  return [folder, join(folder, name)];
}

test('an input is never written over, by whatever path it was given', async () => {
  const [folder, file] = folderWith('result.json');
  const alias = join(temporaryFolder(), 'alias');
  symlinkSync(folder, alias);
  const out = new OutputFolder(folder, pathsIn({ frames: [{ file: join(alias, 'result.json') }], seed: 1 }));
  expect(() => out.reserve('result.json')).toThrow(/result\.json: it is an input/);
  await expect(out.write('result.json', 'new')).rejects.toThrow(/it is an input/);
  expect(readFileSync(file, 'utf8')).toBe('original');
});

test('names step round inputs, reserved names and each other, ignoring case', () => {
  const [folder, file] = folderWith('a.tif');
  const out = new OutputFolder(folder, [file]);
  out.reserve('mask.tif');
  const names = ['a', 'a', 'b', 'B', 'mask'].map((stem) => out.uniqueName(stem, 'tif'));
  expect(names).toEqual(['a-2.tif', 'a-3.tif', 'b.tif', 'B-2.tif', 'mask-2.tif']);
});

test.each(['../escape.png', 'sub/inner.png', '..', ''])('"%s" is not a name', async (name) => {
  await expect(new OutputFolder(temporaryFolder()).write(name, 'x')).rejects.toThrow(/not a plain file name/);
});

test('a full disk is named, and leaves the earlier file and nothing else', async () => {
  const [folder, file] = folderWith('frame.tif');
  const writing = new OutputFolder(folder, [], { replace: true }).stream('frame.tif', async (sink) => {
    await sink.append(Buffer.from('half'));
    throw Object.assign(new Error('ENOSPC'), { code: 'ENOSPC', syscall: 'write' });
  });
  await expect(writing).rejects.toMatchObject({
    kind: 'output',
    message: `${file}: can't be written: the disk is full`,
  });
  expect(readdirSync(folder)).toEqual(['frame.tif']);
  expect(readFileSync(file, 'utf8')).toBe('original');
});

test('a folder is checked without being made, and made when first written to', async () => {
  const [folder, file] = folderWith('file');
  expect(() => new OutputFolder(join(file, 'out')).reserve()).toThrow(/file: it is a file, not a folder/);
  const out = new OutputFolder(join(folder, 'deep/er'));
  out.reserve('a.txt');
  expect(readdirSync(folder)).toEqual(['file']);
  await out.write('a.txt', 'Żółć');
  expect(readFileSync(join(out.path, 'a.txt'), 'utf8')).toBe('Żółć');
});
