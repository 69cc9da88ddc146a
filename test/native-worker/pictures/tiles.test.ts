import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { paddedTileBox } from '../../../native-worker/api/tiles.ts';
import { decodeForDisplay } from '../../../native-worker/io/images/decode.ts';
import { sharp } from '../../../native-worker/io/images/sharp.ts';
import { TilePyramid } from '../../../native-worker/pictures/pyramid.ts';
import { readTile } from '../../../native-worker/pictures/tiles.ts';
import { saved } from '../../support/files.ts';
import { chart } from '../../support/formats.ts';
import { largestDifference } from '../../support/rasters.ts';

test('the quick levels of a large, turned JPEG lie where those made from the whole do', async () => {
  const stripes = Uint8Array.from({ length: 4096 }, (_, x) => 128 + 100 * Math.sin(x / 10));
  const row = sharp(stripes, { raw: { width: 4096, height: 1, channels: 1 } });
  const tall = row.resize(4096, 2000, { fit: 'fill', kernel: 'nearest' }).withMetadata({ orientation: 6 });
  const file = saved('large.jpg', await tall.jpeg({ quality: 95 }).toBuffer());
  const whole = new TilePyramid(await decodeForDisplay(file));
  for (const address of [0, 2, 3].map((level) => ({ level, column: 0, row: level < 3 ? 1 : 0 }))) {
    const { width, height } = paddedTileBox({ width: 2000, height: 4096 }, address);
    const tile = await readTile(file, address);
    expect(tile).toHaveLength(4 * width * height);
    // A shift by one pixel of the full size would give 10.
    expect(largestDifference(tile, whole.tile(address))).toBeLessThanOrEqual(address.level ? 4 : 0);
  }
});

test('a file that could not be read is tried again', async () => {
  const [file, address] = [saved('chart.png', 'not yet'), { level: 0, column: 0, row: 0 }];
  await expect(readTile(file, address)).rejects.toThrow('chart.png: ');
  writeFileSync(file, await chart().png().toBuffer());
  expect([...(await readTile(file, address)).subarray(0, 4)]).toEqual([200, 50, 30, 255]);
});
