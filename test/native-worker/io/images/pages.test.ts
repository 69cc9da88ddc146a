import { writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { stemOf } from '../../../../native-worker/api/pages.ts';
import { decodePhoto } from '../../../../native-worker/io/images/decode.ts';
import { OutputFolder } from '../../../../native-worker/io/files/output-folder.ts';
import { pagesIn, withPages } from '../../../../native-worker/io/images/pages.ts';
import { sharp } from '../../../../native-worker/io/images/sharp.ts';
import { longs } from '../../../../native-worker/io/metadata/tiff-directory.ts';
import { saved } from '../../../support/files.ts';
import { chart, tiffOf } from '../../../support/formats.ts';

const page = (values, kind = 0) => ({
  tags: { 254: longs([kind]), 256: values.length, 257: 1, 258: 16, 262: 1 },
  data: Uint16Array.from(values),
});
const STACK = tiffOf([page([1, 2]), page([9], 1), page([300, 400, 500], 2)]);

test('pages have their own sizes and values, and a thumbnail is not a page', async () => {
  const file = saved('scan.tif', STACK);
  const names = withPages([file, 'gone.tif']);
  expect(names).toEqual([`${file}#1`, `${file}#2`, 'gone.tif']);
  expect([...(await decodePhoto(names[0])).data, ...(await decodePhoto(names[1])).data]).toEqual([1, 2, 300, 400, 500]);
  await expect(decodePhoto(`${file}#3`)).rejects.toThrow('scan.tif#3: the file has only 2 pages');
  expect(['a/scan.tif#2', 'a.b/c#1.x.png', '.hidden'].map(stemOf)).toEqual(['scan-0002', 'c#1.x', '.hidden']);
});

test('a BigTIFF has pages, and a pyramid is one', async () => {
  const three = sharp(Buffer.of(10, 20, 30), { raw: { width: 1, height: 3, channels: 1, pageHeight: 1 } });
  const names = withPages([saved('big.tif', await three.tiff({ bigtiff: true, compression: 'lzw' }).toBuffer())]);
  expect(await Promise.all(names.map(async (name) => (await decodePhoto(name)).data[0]))).toEqual([10, 20, 30]);
  const pyramid = await chart().tiff({ pyramid: true, tile: true, tileWidth: 16, tileHeight: 16 }).toBuffer();
  expect(withPages([saved('slide.tif', pyramid)])).toHaveLength(1);
});

test('a file that is named like a page is itself', async () => {
  const file = saved('scan.tif', STACK);
  writeFileSync(`${file}#2`, tiffOf([page([7])]));
  expect([...(await decodePhoto(`${file}#2`)).data]).toEqual([7]);
});

test('a file of which one page is read is not overwritten', () => {
  const file = saved('scan.tif', STACK);
  expect(new OutputFolder(dirname(file), [`${file}#2`]).uniqueName('scan', 'tif')).toBe('scan-2.tif');
});

test('a damaged chain of pages ends, and names no page twice', () => {
  const damage = fc.array(fc.tuple(fc.nat(STACK.length - 1), fc.nat(255)), { maxLength: 8 });
  const property = fc.property(damage, fc.nat(3 * STACK.length), (changes, length) => {
    const bytes = Buffer.from(STACK).subarray(0, length);
    for (const [at, value] of changes) bytes[at] = value;
    const pages = pagesIn((offset, count) => bytes.subarray(offset, offset + count));
    expect(new Set(pages.map(({ offset }) => offset)).size).toBe(pages.length);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
  const loop = Buffer.from(STACK);
  loop.copy(loop, loop.length - 4, 4, 8);
  expect(pagesIn((offset, count) => loop.subarray(offset, offset + count))).toHaveLength(1);
});
