import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { decodePhoto } from '../../../../../native-worker/io/images/decode.ts';
import { readLabels } from '../../../../../native-worker/io/images/labels.ts';
import { coalign } from '../../../../support/command.ts';
import { saveImage, temporaryFolder } from '../../../../support/files.ts';
import { pairScene, savePair } from '../../../../support/pairs.ts';
import { paint } from '../../../../support/rasters.ts';

const SIZE = { width: 240, height: 180 };
const SMALL = ['--working-side', 160, '--superpixels', 60];
const { images, masks } = pairScene(SIZE, { degrees: 20 });

async function setUp(pair = images) {
  const folder = temporaryFolder();
  const files = await savePair(folder, pair);
  return { folder, files, out: join(folder, 'out') };
}

it('writes the same files at any thread count, with the other subject warped onto each at its own depth', async () => {
  const deep = { ...images[1], data: Uint16Array.from(images[1].data, (level) => 257 * level) };
  const { folder, files, out } = await setUp([images[0], deep]);
  const again = join(folder, 'again');
  expect(coalign('cosegment', ...files, ...SMALL, '--threads', 1, '--out', out).status).toBe(0);
  expect(coalign('cosegment', ...files, ...SMALL, '--threads', 3, '--out', again).status).toBe(0);
  const { views } = JSON.parse(readFileSync(join(out, 'result.json'), 'utf8'));
  const layers = views.flatMap((view) => view.layers.map(({ file }) => file));
  const fixed = [1, 2].flatMap((n) => [
    `mask-${n}.png`,
    `flow-${n}.flo`,
    `flow-${n}.png`,
    `cutout-${n}.png`,
    `warped-${n}.png`,
  ]);
  expect(readdirSync(out).sort()).toEqual([...fixed, ...layers, 'result.json'].sort());
  for (const name of [...fixed, ...layers])
    expect(readFileSync(join(out, name)).equals(readFileSync(join(again, name))), name).toBe(true);

  const { data } = await decodePhoto(join(out, 'warped-1.png'));
  const shown = [...masks[0].keys()].filter((pixel) => data[4 * pixel + 3] === 65535);
  const error = shown.reduce((sum, pixel) => sum + Math.abs(data[4 * pixel] / 257 - images[0].data[3 * pixel]), 0);
  expect(shown.length).toBeGreaterThan(0.9 * masks[0].filter(Boolean).length);
  expect(error / shown.length).toBeLessThan(4);
});

it('keeps to a box and to strokes', async () => {
  const { folder, files, out } = await setUp();
  const isStroke = (x, y) => Math.abs(y - 90) < 3 && Math.abs(x - 120) < 20;
  const isCorner = (x, y) => x < 12 && y < 12;
  const strokes = paint({ ...SIZE, channels: 1 }, (x, y) => (isStroke(x, y) ? 0 : isCorner(x, y) ? 1 : 0.5));
  const hints = ['--box1', '0,0,120,180', '--scribbles2', await saveImage(join(folder, 'strokes.png'), strokes)];
  expect(
    coalign('cosegment', ...files, ...SMALL, ...hints, '--model', 'single-layer', '--no-pictures', '--out', out).status,
  ).toBe(0);
  const [first, second] = await Promise.all([1, 2].map((n) => readLabels(join(out, `mask-${n}.png`), SIZE)));
  const valuesIn = ({ data }, isInside) =>
    new Set(data.filter((_, pixel) => isInside(pixel % 240, Math.floor(pixel / 240))));
  expect(valuesIn(first, (x) => x >= 120)).toEqual(new Set([0]));
  expect(valuesIn(first, (x, y) => Math.hypot(x - 100, y - 65) < 6)).toEqual(new Set([255]));
  expect(valuesIn(second, isStroke)).toEqual(new Set([0]));
  expect(valuesIn(second, isCorner)).toEqual(new Set([255]));
  expect(readdirSync(out).sort()).toEqual(['flow-1.flo', 'flow-2.flo', 'mask-1.png', 'mask-2.png', 'result.json']);
});

it('names the photograph whose box misses it, and writes nothing', async () => {
  const { files, out } = await setUp();
  const { status, stderr } = coalign('cosegment', ...files, '--box2', '300,0,20,20', '--out', out);
  expect([status, existsSync(out)]).toEqual([1, false]);
  expect(stderr).toContain(`${files[1]}: the box lies outside`);
});
