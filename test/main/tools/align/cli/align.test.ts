import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { decodePhoto } from '../../../../../native-worker/io/images/decode.ts';
import { saveShots, shoot, VIEW } from '../../../../support/alignment.ts';
import { coalign } from '../../../../support/command.ts';
import { temporaryFolder } from '../../../../support/files.ts';
import { pixelAt } from '../../../../support/rasters.ts';
import { plane } from '../../../../support/scenes.ts';

const SHOTS = [shoot(), shoot({ x: 10.2, y: -6.2 }), shoot({ x: -20.2, y: 3.2 })];

function align(...args) {
  const out = temporaryFolder();
  const read = (name) => existsSync(join(out, name)) && JSON.parse(readFileSync(join(out, name), 'utf8'));
  return {
    ...coalign('align', ...args, '--out', out),
    out,
    result: read('result.json'),
    transforms: read('transforms.json'),
  };
}

test('cropped frames show the same pixels, and their transforms are written', async () => {
  const { status, out, result, transforms } = align(...(await saveShots(SHOTS)), '--crop', '--format', 'png');
  expect(status).toBe(0);
  expect(result.crop).toEqual({ x: 10, y: 3, width: 290, height: 231 });
  expect(transforms.frames.map(({ matrix }) => matrix)).toEqual(result.frames.map(({ matrix }) => matrix));
  for (const { output } of result.frames) {
    const photo = await decodePhoto(join(out, output));
    const { data } = plane(photo, (x, y) =>
      Math.abs(pixelAt(photo, x, y)[0] - SHOTS[0].picture.data[(y + 3) * VIEW.width + x + 10]),
    );
    expect(data.reduce((sum, miss) => sum + miss) / data.length).toBeLessThan(1.5);
  }
});

test('the reference may be in the middle', async () => {
  const { result } = align(...(await saveShots(SHOTS)), '--reference', 'middle', '--transforms-only');
  expect(result.reference).toBe(1);
  expect(result.frames[0].matrix[2]).toBeCloseTo(10.2, 1);
  expect(result.frames.map(({ output }) => output)).toEqual([null, null, null]);
});

test('an unreadable file and a blank frame fail alone, with exit 3', async () => {
  const files = await saveShots([SHOTS[0], SHOTS[1], { picture: plane(VIEW, () => 0) }, SHOTS[2]]);
  writeFileSync(files[1], 'not a picture');
  const { status, stderr, result } = align(...files);
  expect(status).toBe(3);
  expect(result.frames.map(({ output }) => output)).toEqual(['0.tif', null, null, '3.tif']);
  expect(stderr).toMatch(/1\.tif: .*\n.*2\.tif: failed/);
});

test('an unreadable reference is exit 1, and a wrong option exit 2', async () => {
  const files = await saveShots(SHOTS);
  expect(align('missing.jpg', files[0])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^coalign: missing\.jpg: .*\n$/),
  });
  expect(align(...files, '--iterations', '0')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('iterations'),
  });
  expect(align(...files, '--reference', '3').status).toBe(2);
});
