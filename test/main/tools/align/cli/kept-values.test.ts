// What must survive resampling: labels, and the size of a pixel.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { coalign } from '../../../../support/command.ts';
import { temporaryFolder } from '../../../../support/files.ts';
import { moved, readPixels, SHOT, shoot } from '../../../../support/shots.ts';

const pairIn = (home) => Promise.all([0, 1].map((index) => shoot(join(home, `${index}.png`), moved(5 * index, 0))));

test('nearest resampling gives each pixel the label of the one that it falls in', async () => {
  const home = temporaryFolder();
  coalign('align', ...(await pairIn(home)), '--transforms-only', '--out', home);
  const transforms = JSON.parse(readFileSync(join(home, 'transforms.json'), 'utf8'));
  transforms.frames[1].matrix = [1, 0, 2.6, 0, 1, -1.4, 0, 0, 1];
  writeFileSync(join(home, 'moved.json'), JSON.stringify(transforms));
  const labelAt = (x, y) => [0, 3, 9][((x >> 2) + (y >> 1)) % 3];
  const data = Uint8Array.from({ length: SHOT.width * SHOT.height }, (_, at) =>
    labelAt(at % SHOT.width, at / SHOT.width),
  );
  const files = ['a', 'b'].map((name) => join(home, `${name}.png`));
  for (const file of files) await sharp(data, { raw: { ...SHOT, channels: 1 } }).toFile(file);

  const flags = ['--interpolation', 'nearest', '--format', 'png', '--out', join(home, 'out')];
  expect(coalign('apply', join(home, 'moved.json'), ...files, ...flags).status).toBe(0);
  const result = await readPixels(join(home, 'out/b.png'));
  let wrong = 0;
  for (let y = 1; y < SHOT.height; y++)
    for (let x = 0; x < SHOT.width - 3; x++) wrong += Number(result.at(x, y) !== labelAt(x + 3, y - 1));
  expect(wrong).toBe(0);
});

/** A JFIF segment, which is where scanners put a resolution of 600 to the inch. */
const JFIF = Buffer.from('ffe000104a46494600010101025802580000', 'hex');

test.each([
  ['tiff', '1.tif'],
  ['png', '1.png'],
  ['jpeg', '1.jpg'],
])("a scan's resolution reaches the %s", async (format, name) => {
  const home = temporaryFolder();
  const scans = [];
  for (const file of await pairIn(home)) {
    const jpeg = await sharp(file).jpeg().toBuffer();
    scans.push(file.replace(/png$/, 'jpg'));
    writeFileSync(scans.at(-1), Buffer.concat([jpeg.subarray(0, 2), JFIF, jpeg.subarray(2)]));
  }
  expect(coalign('align', ...scans, '--format', format, '--out', join(home, 'out')).status).toBe(0);
  expect((await sharp(join(home, 'out', name)).metadata()).density).toBe(600);
});
