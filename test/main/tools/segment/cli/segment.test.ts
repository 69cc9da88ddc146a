import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { decodePhoto } from '../../../../../native-worker/io/images/decode.ts';
import { readLabels } from '../../../../../native-worker/io/images/labels.ts';
import { drawMarks } from '../../../../../native-worker/solvers/segmentation/marks.ts';
import { coalign } from '../../../../support/command.ts';
import { saveImage, temporaryFolder } from '../../../../support/files.ts';
import { markedScene, overlap } from '../../../../support/masks.ts';

const SIZE = { width: 200, height: 150 };
const { image, truth, box, strokes } = markedScene(SIZE.width, SIZE.height);
const BOX = [box.box.x, box.box.y, box.box.width, box.box.height].join();

function scribbles(folder, chosen, size = SIZE) {
  const data = new Uint8Array(size.width * size.height).fill(128);
  const shaded = chosen.map((stroke) => ({ ...stroke, label: stroke.label === 1 ? 255 : 0 }));
  drawMarks(data, { level: 0, x: 0, y: 0, ...size }, shaded, ['stroke']);
  return saveImage(join(folder, 'scribbles.png'), { ...size, channels: 1, data });
}

async function setUp(photo = image) {
  const folder = temporaryFolder();
  return { folder, out: join(folder, 'out'), file: await saveImage(join(folder, 'flower.png'), photo) };
}

it('cuts a 16-bit subject out of a box, at its own depth', async () => {
  const deep = { ...image, data: Uint16Array.from(image.data, (level) => level * 16 + 3) };
  const { out, file } = await setUp(deep);
  expect(coalign('segment', file, '--box', BOX, '--no-soft-edges', '--out', out).status).toBe(0);
  const mask = (await readLabels(join(out, 'mask.png'), SIZE)).data;
  expect(overlap(mask, 255, truth, 1)).toBeGreaterThan(0.99);
  const expected = Array.from(mask).flatMap((set, pixel) =>
    set ? [...deep.data.subarray(3 * pixel, 3 * pixel + 3), 65535] : [0, 0, 0, 0],
  );
  expect((await decodePhoto(join(out, 'cutout.png'))).data).toEqual(Uint16Array.from(expected));
  const result = JSON.parse(readFileSync(join(out, 'result.json'), 'utf8'));
  expect(result).toMatchObject({ operation: 'segment', options: { solver: 'mean-field' }, stopReason: 'converged' });
  expect(result.coverage).toBe(mask.filter(Boolean).length / mask.length);
});

it('takes scribbles', async () => {
  const { folder, out, file } = await setUp();
  expect(coalign('segment', file, '--scribbles', await scribbles(folder, strokes), '--out', out).status).toBe(0);
  expect(overlap((await readLabels(join(out, 'mask.png'))).data, 255, truth, 1)).toBeGreaterThan(0.99);
});

it.each([
  ['no hint', async () => [], 2, /--box, --scribbles/],
  [
    'a box off the photograph',
    async () => ['--box', '200,0,50,50'],
    1,
    /flower\.png: the box lies outside .* 200 × 150/,
  ],
  [
    'strokes of one label',
    async (folder) => ['--scribbles', await scribbles(folder, [strokes[1]])],
    1,
    /scribbles\.png: it has only object strokes; paint/,
  ],
  [
    'scribbles of another size',
    async (folder) => ['--scribbles', await scribbles(folder, strokes, { width: 99, height: 150 })],
    1,
    /scribbles\.png: it is 99 × 150/,
  ],
])('explains %s in a line, and writes nothing', async (_, flags, status, message) => {
  const { folder, out, file } = await setUp();
  const run = coalign('segment', file, ...(await flags(folder)), '--out', out);
  expect(run.status).toBe(status);
  expect(run.stderr.trim().split('\n')).toEqual([expect.stringMatching(message)]);
  expect(readdirSync(folder)).not.toContain('out');
});

it('segments and exports a project as it does the file', async () => {
  const { folder, out, file } = await setUp();
  const project = join(folder, 'Garden.coalign');
  coalign('project', 'create', project);
  coalign('project', 'add', project, file);
  expect(coalign('project', 'run', project, 'segment').status).toBe(1);
  expect(coalign('project', 'run', project, 'segment', '--box', '900,0,9,9').status).toBe(1);
  expect(coalign('project', 'run', project, 'segment', '--box', BOX, '--coherence', 30).status).toBe(0);
  expect(coalign('project', 'export', project, 'segment', '--out', out).status).toBe(0);
  coalign('segment', file, '--box', BOX, '--coherence', 30, '--out', out);
  for (const name of ['mask.png', 'cutout.png'])
    expect(readFileSync(join(out, `flower-${name}`)).equals(readFileSync(join(out, name)))).toBe(true);
});
