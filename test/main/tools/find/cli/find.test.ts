import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runOperation } from '../../../../../native-worker/host/run.ts';
import { coalign } from '../../../../support/command.ts';
import { saveImage, temporaryFolder } from '../../../../support/files.ts';
import { paint } from '../../../../support/rasters.ts';
import { bicubicAt, blurred, deadLeaves, noisy, plane } from '../../../../support/scenes.ts';
import { pasted } from '../../../../support/search.ts';
import { meanDifference, readPixels } from '../../../../support/shots.ts';

const thing = noisy(blurred(deadLeaves({ width: 56, height: 48 }, 31), 0.7), 3, 1);
const background = noisy(deadLeaves({ width: 220, height: 170 }, 32), 3, 2);
const bent = plane(thing, (x, y) => bicubicAt(thing, [x + 6 * Math.sin(y / 7), y + 5 * Math.sin(x / 7)]));
const PICTURES = {
  thing,
  absent: background,
  upright: pasted(background, thing, [{ centre: [57.5, 43.5] }, { centre: [150.5, 120.5] }]),
  '=turned': pasted(background, thing, [{ centre: [120, 80], degrees: 60 }]),
  bent: pasted(background, bent, [{ centre: [120.5, 80.5] }]),
  flat: plane(thing, () => 90),
};

async function files(...names) {
  const folder = temporaryFolder();
  const save = (name) => {
    const { width, height, data } = PICTURES[name];
    return saveImage(
      join(folder, `${name}.png`),
      paint({ width, height }, (x, y) => data[y * width + x] / 255),
    );
  };
  return { folder, out: join(folder, 'out'), paths: await Promise.all(names.map(save)) };
}

const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

test('the default chooses a method for each photograph, and says which', async () => {
  const { out, paths } = await files('thing', 'upright', '=turned', 'bent', 'absent');
  const { status, stderr } = coalign('find', ...paths, '--crops', '--out', out);
  expect(status).toBe(0);
  expect(stderr).toMatch(/turned.png \(rotated\): 1 match.*absent.png \(exact\): Not found/s);
  const near = (x, y, angle = 0, digits = 0) => ({
    x: expect.closeTo(x, digits),
    y: expect.closeTo(y, digits),
    angle: expect.closeTo(angle, 0),
  });
  expect(readJson(out, 'result.json').images).toMatchObject([
    { method: 'exact', found: true, matches: [near(30, 20), near(123, 97)] },
    { method: 'rotated', found: true, matches: [near(92.5, 56.5, 60)] },
    { method: 'deformable', found: true, matches: [near(93, 57, 0, -1.2)] },
    { found: false, matches: [] },
  ]);

  const [template, crop, heat] = await Promise.all(
    [paths[0], join(out, '=turned-1.png'), join(out, 'heat-1.png')].map(readPixels),
  );
  expect(meanDifference(crop, template)).toBeLessThan(3);
  expect([heat.width, heat.at(58, 44), heat.at(57, 100) < 160]).toEqual([220, 255, true]);
  expect(readFileSync(join(out, 'matches.csv'), 'utf8').split('\r\n')[1]).toBe(
    `${paths[1]},1,1,exact,1,30,20,56,48,0,1,57.5,43.5,`,
  );
  const { images, annotations } = readJson(out, 'matches.coco.json');
  expect([images.length, annotations.length]).toEqual([4, 4]);
  expect(annotations[0]).toMatchObject({
    image_id: 1,
    bbox: [30, 20, 56, 48],
    segmentation: [[30, 20, 86, 20, 86, 68, 30, 68]],
  });
});

test('several templates are found together, and an unreadable photograph fails alone', async () => {
  const { folder, out, paths } = await files('upright');
  writeFileSync(join(folder, 'broken.png'), 'not a picture');
  const boxes = ['--box', '30,20,56,48', '--box', '190,0,50,40'];
  const { status, stderr } = coalign(
    'find',
    paths[0],
    join(folder, 'broken.png'),
    paths[0],
    ...boxes,
    '--min-score',
    0.99,
    '--out',
    out,
  );
  expect([status, stderr]).toEqual([3, expect.stringContaining('so the template is 190,0,30,40')]);
  const [broken, searched] = readJson(out, 'result.json').images;
  expect(broken).toMatchObject({ error: expect.stringContaining('broken.png'), matches: [] });
  expect(searched.matches.map(({ template, x }) => [template, x])).toEqual([
    [0, 30],
    [0, 123],
    [1, 190],
  ]);
});

describe('the operation', () => {
  const run = (out, template, image, rest = {}, observer = {}) =>
    runOperation(
      { operation: 'find', inputs: { templates: [template], images: [{ file: image }] }, out, ...rest },
      observer,
    );

  test.each([
    ['flat', 'absent', undefined, /flat.png: the template is flat/],
    ['absent', 'thing', undefined, /thing.png: the template \(220 × 170\) is larger than this image \(56 × 48\)/],
    ['thing', 'absent', { x: 56, y: 0, width: 20, height: 20 }, /thing.png: the box 56,0,20,20 lies outside the image/],
    ['thing', 'absent', { x: 5, y: 5, width: 2, height: 20 }, /thing.png: the template is only 2 × 20/],
  ])('refuses %s in %s with box %o', async (source, image, box, message) => {
    const { out, paths } = await files(source, image);
    await expect(run(out, { file: paths[0], box }, paths[1])).rejects.toMatchObject({
      kind: 'input',
      message: expect.stringMatching(message),
    });
    expect(existsSync(out)).toBe(false);
  });

  test.each(['exact', 'rotated', 'deformable'])(
    'gives the same %s matches at any thread count, and can be cancelled',
    async (method) => {
      const { out, paths } = await files('thing', '=turned');
      const search = (threads, observer) =>
        run(out, { file: paths[0] }, paths[1], { options: { method, minScore: 0, count: 4 }, threads }, observer);
      const { images } = await search(1);
      expect(images[0].matches).not.toHaveLength(0);
      expect((await search(3)).images).toEqual(images);
      let asked = 0;
      await expect(search(1, { cancelled: () => ++asked > 1 })).rejects.toMatchObject({ kind: 'cancelled' });
    },
  );
});

test('a project stores a search and exports it', async () => {
  const { folder, out, paths } = await files('thing', 'upright', '=turned');
  const project = join(folder, 'Test.coalign');
  coalign('project', 'create', project);
  coalign('project', 'add', project, ...paths.slice(1));
  const { stdout } = coalign('project', 'run', project, 'find', '--template', paths[0]);
  expect(stdout).toMatch(/rotated +=turned.png +1 match/);
  expect(coalign('project', 'export', project, 'find', '--out', out).status).toBe(0);
  expect(readdirSync(out)).toEqual([
    '=turned-1.png',
    'matches.coco.json',
    'matches.csv',
    'upright-1.png',
    'upright-2.png',
  ]);
  expect(readFileSync(join(out, 'matches.csv'), 'utf8')).toContain("\r\n'=turned.png,1,1,rotated,");
});
