import { spawnSync } from 'node:child_process';
import { copyFileSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exposureOrder } from '../../../../../native-worker/tools/align/hugin-stack.ts';
import { decodePhoto } from '../../../../../native-worker/io/images/decode.ts';
import { sharp } from '../../../../../native-worker/io/images/sharp.ts';
import { COALIGN, coalign, sample } from '../../../../support/command.ts';
import { saveImage, temporaryFolder } from '../../../../support/files.ts';
import { largestDifference, paint } from '../../../../support/rasters.ts';

const BRACKET = [1, 2, 3].map((number) => sample(`bracket-${number}.jpg`));

function stack(...args) {
  const folder = temporaryFolder();
  const done = coalign('align-image-stack', '-a', join(folder, 'aligned_'), ...args);
  return { ...done, names: readdirSync(folder), open: (index) => decodePhoto(join(folder, `aligned_000${index}.tif`)) };
}

const meanLevel = ({ data }) => data.reduce((sum, level) => sum + level, 0) / data.length;

test('a script that passes every tuning flag gets numbered, cropped, aligned TIFFs', async () => {
  const flags = '-mi -xyz -C -c60 -g 5 -s1 -t 3 -f 50 -l --corr=0.8 --gpu --threads=2 --use-giv -vv'.split(' ');
  const { status, names, open, stderr } = stack(...flags, ...BRACKET);
  expect([status, names]).toEqual([0, ['aligned_0000.tif', 'aligned_0001.tif', 'aligned_0002.tif']]);
  expect(stderr).toMatch(/bracket-3\.jpg: aligned/);
  const [first, second] = [await open(0), await open(1)];
  expect(first.width).toBeLessThan(552);
  // The second keeps its own exposure, a stop darker.
  const difference = Float32Array.from(first.data, (level, index) =>
    Math.abs(level - second.data[index] * 2 ** (1 / 2.2)),
  );
  expect(meanLevel({ data: difference })).toBeLessThan(4.5);
});

test('exposure orders the neighbours, but the first file stays the reference and the numbers follow the files', async () => {
  const folder = temporaryFolder();
  const files = ['1/10', '1/20', '1/40'].map((time, index) => [join(folder, `${index}.jpg`), time]);
  for (const [index, [file, ExposureTime]] of files.entries()) {
    await sharp(BRACKET[index]).withExif({ IFD2: { ExposureTime } }).toFile(file);
  }
  const { status, stderr, open } = stack(...files.map(([file]) => file));
  expect([status, stderr]).toEqual([0, '']);
  const frames = [await open(0), await open(1), await open(2)];
  const colours = frames[0].data.filter((_, index) => index % 4 < 3);
  expect(largestDifference(colours, (await decodePhoto(files[0][0])).data)).toBe(0);
  expect(meanLevel(frames[1])).toBeGreaterThan(meanLevel(frames[2]));
});

test.each([
  [
    [7, 9, 8],
    [1, 2, 0],
  ],
  [
    [7, undefined, 8],
    [2, 0, 1],
  ],
  [
    [undefined, 8, 9],
    [0, 1, 2],
  ],
  [
    [7, 7.04, 7.02],
    [0, 1, 2],
  ],
])('exposure values %j are chained as %j', (values, order) => {
  expect(exposureOrder(values)).toEqual(order);
});

test('--dont-remap-ref leaves out the first number', () => {
  expect(stack('--dont-remap-ref', '--align-to-first', '-d', ...BRACKET).names).toEqual([
    'aligned_0001.tif',
    'aligned_0002.tif',
  ]);
});

test('a frame that fails is written unmoved, and the exit code says so', async () => {
  const blank = await saveImage(
    join(temporaryFolder(), 'blank.png'),
    paint({ width: 552, height: 356 }, () => 0.5),
  );
  const { status, stderr, names } = stack(BRACKET[0], blank, BRACKET[1]);
  expect([status, names.length]).toEqual([1, 3]);
  expect(stderr).toMatch(/blank\.png: could not be aligned, and is written unmoved/);
});

test.each([
  [['-p', 'stack.pto', ...BRACKET], /-p is not supported/],
  [['--distortion', ...BRACKET], /--distortion is not supported/],
  [['-mS', ...BRACKET], /-S is not supported/],
  [['-q', ...BRACKET], /unknown option '-q'/],
  [['-g51', ...BRACKET], /from 1 to 50/],
  [[BRACKET[0]], /at least two/],
  [[BRACKET[0], 'gone.jpg'], /gone\.jpg/],
])('wrong usage or input exits with 1, one line and no files: %#', (args, message) => {
  const { status, stderr, names } = stack(...args);
  expect([status, names, stderr.trim().split('\n')]).toEqual([1, [], [expect.stringMatching(message)]]);
});

test('a prefix that would overwrite an input is refused', () => {
  const folder = temporaryFolder();
  copyFileSync(BRACKET[1], join(folder, 'a0001.tif'));
  const { status, stderr } = coalign(
    'align-image-stack',
    '-a',
    join(folder, 'a'),
    BRACKET[0],
    join(folder, 'a0001.tif'),
  );
  expect([status, readdirSync(folder)]).toEqual([1, ['a0001.tif']]);
  expect(stderr).toMatch(/is an input/);
});

test("a link under Hugin's name runs it", () => {
  const cwd = temporaryFolder();
  symlinkSync(COALIGN, join(cwd, 'align_image_stack'));
  spawnSync(process.execPath, ['align_image_stack', '-a', 'OUT', ...BRACKET.slice(0, 2)], { cwd });
  expect(readdirSync(cwd)).toEqual(['OUT0000.tif', 'OUT0001.tif', 'align_image_stack']);
});
