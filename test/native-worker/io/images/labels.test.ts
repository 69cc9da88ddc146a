import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode, encode } from 'fast-png';
import { expect, test } from 'vitest';
import { decodePhoto } from '../../../../native-worker/io/images/decode.ts';
import { readLabels, readMask, writeCutout, writeLabels } from '../../../../native-worker/io/images/labels.ts';
import { OutputFolder } from '../../../../native-worker/io/files/output-folder.ts';
import { saveImage, temporaryFolder } from '../../../support/files.ts';

const row = (channels, data) => ({ width: data.length / channels, height: 1, channels, data });
const savePng = (raster) => saveImage(join(temporaryFolder(), 'labels.png'), raster);
const PALETTE = [
  [9, 9, 9],
  [255, 0, 0],
  [0, 0, 255],
  [0, 99, 0],
];

test.each([undefined, PALETTE])('the stored value is the label, with palette %j', async (palette) => {
  const out = new OutputFolder(temporaryFolder());
  const labels = { width: 3, height: 2, data: Uint8Array.of(2, 0, 1, 255, 2, 7) };
  await writeLabels(out, 'labels.png', { ...labels, palette });
  const file = join(out.path, 'labels.png');
  expect(decode(readFileSync(file))).toMatchObject({ ...labels, depth: 8, channels: 1 });
  const read = await readLabels(file);
  expect(read).toMatchObject(labels);
  expect(read.palette?.slice(0, 4)).toEqual(palette);
});

test('indices of two bits are unpacked', async () => {
  const out = new OutputFolder(temporaryFolder());
  const data = Uint8Array.of(0b00011011, 0b01000000, 0b11100100, 0b10000000);
  await out.write('packed.png', encode({ width: 5, height: 2, depth: 2, channels: 1, data, palette: PALETTE }));
  expect([...(await readLabels(join(out.path, 'packed.png'))).data]).toEqual([0, 1, 2, 3, 1, 3, 2, 1, 0, 2]);
});

test('an index beyond the end of the palette is not passed off as another label', async () => {
  const out = new OutputFolder(temporaryFolder());
  await out.write('short.png', encode({ ...row(1, Uint8Array.of(1, 255)), depth: 8, palette: PALETTE }));
  expect([...(await readLabels(join(out.path, 'short.png'))).data]).toEqual([1, 255]);
});

test('grey saved as RGBA is read, and colour is refused by place', async () => {
  expect([...(await readLabels(await savePng(row(4, Uint8Array.of(3, 3, 3, 255, 128, 128, 128, 255))))).data]).toEqual([
    3, 128,
  ]);
  await expect(readLabels(await savePng(row(3, Uint8Array.of(3, 3, 3, 128, 0, 0))))).rejects.toThrow(
    /colour at \(1, 0\)/,
  );
  await expect(readLabels(await savePng(row(1, Uint16Array.of(300))))).rejects.toThrow(/is 300/);
});

test('the wrong size is refused with both sizes', async () => {
  const file = await savePng(row(1, Uint8Array.of(0, 1)));
  for (const read of [readLabels, readMask]) {
    await expect(read(file, { width: 4, height: 3 })).rejects.toThrow(/labels\.png: it is 2 × 1 .* is 4 × 3/);
  }
});

test('a mask is whatever is neither black nor transparent', async () => {
  const file = await savePng(row(4, Uint8Array.of(0, 0, 0, 255, 0, 0, 1, 255, 255, 255, 255, 0)));
  expect([...(await readMask(file)).data]).toEqual([0, 255, 0]);
});

test.each([
  [row(3, Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8, 9)), [1, 2, 3, 255, 4, 5, 6, 51, 0, 0, 0, 0]],
  [row(1, Uint16Array.of(50001, 7, 9)), [50001, 65535, 7, 13107, 0, 0]],
  [row(2, Uint8Array.of(1, 100, 2, 100, 3, 100)), [1, 100, 2, 20, 0, 0]],
])('a cut-out keeps the depth, takes the mask as opacity and hides the rest: %#', async (photo, expected) => {
  const out = new OutputFolder(temporaryFolder());
  await writeCutout(out, 'cutout.png', photo, Uint8Array.of(255, 51, 0));
  expect([...(await decodePhoto(join(out.path, 'cutout.png'))).data]).toEqual(expected);
});
