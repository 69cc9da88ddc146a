import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readMask } from '../../../../../native-worker/io/images/labels.ts';
import { readPfm } from '../../../../../native-worker/io/arrays/pfm.ts';
import { coalign } from '../../../../support/command.ts';
import { saveImage, temporaryFolder } from '../../../../support/files.ts';
import { badShare, cameraAt, cardBeforeWall, photograph, trueDisparities } from '../../../../support/stereo.ts';

const SIZE = { width: 128, height: 96 };
const cards = cardBeforeWall(SIZE.width);
const cameras = [0, 0.4].map((x) => cameraAt(SIZE, [x, 0, 0]));
const photos = cameras.map((camera) => photograph(cards, camera));

const savePair = (folder) =>
  Promise.all(['left', 'right'].map((name, side) => saveImage(join(folder, `${name}.png`), photos[side])));

test('depth writes the left view’s disparities, and explains what it can’t do', async () => {
  const folder = temporaryFolder();
  const [pair, out] = [await savePair(folder), join(folder, 'out')];
  const done = coalign('depth', ...pair, '--max-disparity', 15, '--iterations', 1, '--out', out, '--json');
  expect(JSON.parse(done.stdout)).toMatchObject({ energy: expect.any(Number), searched: [0, 15] });
  expect(readdirSync(out)).toEqual(['disparity.pfm', 'occlusion.png', 'result.json']);
  const { data } = await readPfm(join(out, 'disparity.pfm'));
  expect(badShare(data, trueDisparities(photos[0], cameras[0], 0.4), 0.5)).toBeLessThan(0.05);

  expect(coalign('depth', pair[0], '--out', out).status).toBe(2);
  const same = coalign('depth', pair[0], pair[0], '--out', out);
  expect(same).toMatchObject({ status: 1, stderr: expect.stringMatching(/left\.png: they have no usable parallax/) });
});

test('a project keeps a depth map, selects by it and exports it', async () => {
  const folder = temporaryFolder();
  const [path, out] = [join(folder, 'Test.coalign'), join(folder, 'out')];
  const run = (...args) => expect(coalign('project', args[0], path, ...args.slice(1))).toMatchObject({ status: 0 });
  run('create');
  run('add', ...(await savePair(folder)));
  run('run', 'depth', '--image', 'right.png', '--iterations', 1, '--select', '9,99');
  run('export', 'depth', '--ply', '--record', '--occlusion', '--out', out);
  const kinds = ['depth.json', 'depth.png', 'disparity.pfm', 'occlusion.png', 'points.ply'];
  expect(readdirSync(out)).toEqual(kinds.map((kind) => `right-${kind}`));
  expect(JSON.parse(readFileSync(join(out, 'right-depth.json'), 'utf8'))).toMatchObject({ swapped: true, seed: 0 });

  run('export', 'segment', '--out', join(folder, 'masks'));
  const mask = await readMask(join(folder, 'masks', 'right-mask.png'));
  expect(
    badShare(
      mask.data,
      photos[1].seen.map((card) => 255 * card),
      0,
    ),
  ).toBeLessThan(0.02);
});
