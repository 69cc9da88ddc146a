import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { IDENTITY, translation } from '../../../../../native-worker/api/geometry.ts';
import { decodePhoto } from '../../../../../native-worker/io/images/decode.ts';
import { coalign, sample } from '../../../../support/command.ts';
import { saveImage, temporaryFolder } from '../../../../support/files.ts';
import { noise, pixelAt } from '../../../../support/rasters.ts';

const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

function transformsFile(matrices, name = 'transforms.json') {
  const size = { width: 20, height: 10 };
  const file = join(temporaryFolder(), name);
  const frames = matrices.map((matrix) => ({ matrix, size }));
  writeFileSync(file, JSON.stringify({ format: 'coalign-transforms', version: 1, reference: size, frames }));
  return file;
}

const picture = (width, height) => saveImage(join(temporaryFolder(), 'a.png'), noise({ width, height }));

test('the transforms and crop of an alignment make the same files again', () => {
  const [aligned, applied] = [temporaryFolder(), temporaryFolder()];
  const files = [1, 2].map((number) => sample(`bracket-${number}.jpg`));
  expect(coalign('align', ...files, '--crop', '--radial', '--out', aligned).status).toBe(0);
  expect(coalign('apply', join(aligned, 'transforms.json'), ...files, '--crop', '--out', applied).status).toBe(0);
  expect(readJson(aligned, 'transforms.json')).toMatchObject({
    version: 1,
    crop: readJson(applied, 'result.json').crop,
  });
  const [first, again] = [aligned, applied].map((folder) => readFileSync(join(folder, 'bracket-2.tif')));
  expect(again.equals(first)).toBe(true);
});

test('transforms made on previews scale up to the full-size files', async () => {
  const [out, large] = [temporaryFolder(), await picture(40, 20)];
  coalign('apply', transformsFile([IDENTITY, translation(3, 1)]), large, large, '--out', out);
  const moved = await decodePhoto(join(out, 'a-2.tif'));
  expect(moved).toMatchObject({ width: 40, height: 20 });
  expect(pixelAt(moved, 5, 5)).toEqual([...pixelAt(await decodePhoto(large), 11, 7), 255]);
});

test('a frame with no transform, or no file, fails alone', async () => {
  const [out, file] = [temporaryFolder(), await picture(20, 10)];
  const { status, stdout } = coalign(
    'apply',
    transformsFile([IDENTITY, null, IDENTITY]),
    file,
    file,
    'gone.png',
    '--out',
    out,
    '--json',
  );
  expect(status).toBe(3);
  expect(JSON.parse(stdout).frames).toMatchObject([
    { output: 'a.tif' },
    { output: null, reason: expect.stringMatching(/no transform/) },
    { output: null, reason: expect.stringMatching(/gone\.png/) },
  ]);
});

test('another number of images, or another shape, is refused', async () => {
  const [transforms, square] = [transformsFile([IDENTITY]), await picture(20, 20)];
  const run = (...images) => coalign('apply', transforms, ...images, '--out', temporaryFolder());
  expect(run(square, square)).toMatchObject({ status: 2, stderr: expect.stringMatching(/as many images, not 2/) });
  expect(run(square)).toMatchObject({ status: 1, stderr: expect.stringMatching(/a\.png: it is 20 × 20 .* 20 × 10/) });
});

test('result.json is not written over the transforms', async () => {
  const transforms = transformsFile([IDENTITY], 'result.json');
  const { status, stderr } = coalign('apply', transforms, await picture(20, 10), '--out', join(transforms, '..'));
  expect([status, readJson(transforms).format]).toEqual([1, 'coalign-transforms']);
  expect(stderr).toMatch(/result\.json: it is an input/);
});
