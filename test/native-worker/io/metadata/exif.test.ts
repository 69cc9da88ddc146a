import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exifBlock, exposureValue, parseExif } from '../../../../native-worker/io/metadata/exif.ts';

const hex = (text) => Buffer.from(text.replace(/\s/g, ''), 'hex');

/** Big-endian: the make "Abc", orientation 6, a strip offset, and a camera directory with 1/8 s and a maker note. */
const BLOCK = hex(`4d4d002a 00000008
  0004 010f 0002 00000004 41626300  0111 0004 00000001 00000099  0112 0003 00000001 00060000
       8769 0004 00000001 0000003e  00000000
  0002 829a 0005 00000001 0000005c  927c 0007 00000002 01020000  00000000
  00000001 00000008`);

test('what describes the photograph is kept, and what describes the old file is not', () => {
  const exif = parseExif(exifBlock(parseExif(BLOCK), { width: 300, height: 200 }));
  expect([...exif.keys()]).toEqual([0x010f, 0x8769]);
  expect(Buffer.from(exif.get(0x010f).bytes).toString()).toBe('Abc\0');
  expect([...exif.get(0x8769).keys()]).toEqual([0x829a, 0xa002, 0xa003]);
  expect(exposureValue(exif)).toBe(3);
});

test('damaged EXIF is read as far as it goes, and can be written again', () => {
  const damage = fc.array(fc.tuple(fc.nat(BLOCK.length - 1), fc.nat(255)), { maxLength: 6 });
  const property = fc.property(damage, fc.nat(BLOCK.length * 3), (changes, length) => {
    const block = Buffer.from(BLOCK);
    for (const [at, value] of changes) block[at] = value;
    const exif = parseExif(block.subarray(0, length));
    const again = exif && parseExif(exifBlock(exif, { width: 1, height: 1 }));
    expect(exposureValue(again)).toBe(exposureValue(exif));
    expect(again?.get(0x010f)).toEqual(exif?.get(0x010f));
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
