import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { describe, expect, test, vi } from 'vitest';
import { decodeForDisplay, decodePhoto, probePhoto } from '../../../../native-worker/io/images/decode.ts';
import { exposureValue } from '../../../../native-worker/io/metadata/exif.ts';
import { sharp } from '../../../../native-worker/io/images/sharp.ts';
import { saved, saveImage, temporaryFolder } from '../../../support/files.ts';
import { chart } from '../../../support/formats.ts';
import { largestDifference, noise, paint, pixelAt } from '../../../support/rasters.ts';

const fromRaster = ({ data, ...raw }) => sharp(data, { raw });
const solid = (background) => sharp({ create: { width: 16, height: 16, channels: 3, background } });

/** A big-endian TIFF of one row of 16-bit grey, put together without our own writer. */
function bigEndianTiff(values, extraTags = {}) {
  const tags = { 256: values.length, 257: 1, 258: 16, 259: 1, 262: 1, 273: 8, 279: 2 * values.length, ...extraTags };
  const entries = Object.entries(tags).flatMap(([tag, value]) => [Number(tag), 3, 0, 1, value, 0]);
  const words = [0x4d4d, 42, 0, 8 + 2 * values.length, ...values, entries.length / 6, ...entries, 0, 0];
  return Buffer.from(Uint16Array.from(words).buffer).swap16();
}

/** Where each EXIF orientation finds the upright pixel (x, y) in a stored image 5 wide and 3 high. */
const STORED_AT = {
  1: (x, y) => [x, y],
  2: (x, y) => [4 - x, y],
  3: (x, y) => [4 - x, 2 - y],
  4: (x, y) => [x, 2 - y],
  5: (x, y) => [y, x],
  6: (x, y) => [y, 2 - x],
  7: (x, y) => [4 - y, 2 - x],
  8: (x, y) => [4 - y, x],
};

test.each([1, 2, 3, 4, 5, 6, 7, 8])(
  'orientation %i is upright when probed, decoded, shown and exported',
  async (orientation) => {
    const stored = noise({ width: 5, height: 3 });
    const file = saved('turned.png', await fromRaster(stored).withMetadata({ orientation }).png().toBuffer());
    const size = orientation < 5 ? { width: 5, height: 3 } : { width: 3, height: 5 };
    const upright = paint(size, (x, y, channel) => pixelAt(stored, ...STORED_AT[orientation](x, y))[channel] / 255);
    expect(await probePhoto(file)).toMatchObject(size);
    const photo = await decodePhoto(file);
    expect(photo).toMatchObject(upright);
    expect(largestDifference((await decodeForDisplay(file)).data, upright.data)).toBeLessThanOrEqual(1);
    for (const extension of ['tif', 'png', 'jpg']) {
      const exported = await saveImage(`${file}.${extension}`, photo);
      expect(await sharp(exported).metadata()).toMatchObject({ ...size, orientation: 1 });
    }
  },
);

test('a big-endian 16-bit TIFF keeps its values, the low ones too', async () => {
  const photo = await decodePhoto(saved('scope.TIF', bigEndianTiff([0, 3, 255, 256, 4095, 50001])));
  expect(photo.data).toEqual(Uint16Array.of(0, 3, 255, 256, 4095, 50001));
});

test('a palette becomes its colours', async () => {
  const flag = paint({ width: 8, height: 2 }, (x, _, channel) => Number(x % 3 === channel));
  const photo = await decodePhoto(saved('flag.png', await fromRaster(flag).png({ palette: true }).toBuffer()));
  expect(pixelAt(photo, 4, 1).slice(0, 3)).toEqual([0, 255, 0]);
});

test('CMYK becomes sRGB and sheds its profile', async () => {
  const cmyk = await solid({ r: 180, g: 90, b: 60 }).toColourspace('cmyk').withIccProfile('cmyk').jpeg().toBuffer();
  const photo = await decodePhoto(saved('print.jpg', cmyk));
  expect(photo).toMatchObject({ channels: 3, icc: undefined });
  expect(largestDifference(pixelAt(photo, 8, 8), [180, 90, 60])).toBeLessThan(25);
});

test('8-bit Lab becomes sRGB, without alpha', async () => {
  // One pixel, whose lightness is a half and whose a and b are zero.
  const lab = bigEndianTiff([0x8000, 0], { 256: 1, 258: 8, 262: 8, 277: 3, 279: 3 });
  expect(largestDifference((await decodePhoto(saved('lab.tif', lab))).data, [119, 119, 119])).toBeLessThanOrEqual(1);
});

test.each([8, 16])('a profile is applied for display only, at %i bits', async (depth) => {
  const { icc } = await sharp(await solid('red').withIccProfile('p3').png().toBuffer()).metadata();
  // sRGB's (200, 50, 30), in Display P3.
  const stored = paint({ width: 4, height: 4, depth }, (_x, _y, channel) => [184, 64, 42][channel] / 255);
  const file = await saveImage(join(temporaryFolder(), 'wide.png'), { ...stored, icc });
  expect(await decodePhoto(file)).toMatchObject({ ...stored, icc });
  expect(largestDifference(pixelAt(await decodeForDisplay(file), 0, 0), [200, 50, 30])).toBeLessThanOrEqual(2);
});

test.each([8, 16, 32])('grey of %i bits is shown as RGB, no larger than asked', async (depth) => {
  const file = await saveImage(
    join(temporaryFolder(), 'grey.tif'),
    paint({ width: 40, height: 20, channels: 1, depth }, () => 0.4),
  );
  const shown = await decodeForDisplay(file, { longestSide: 10 });
  expect(shown).toMatchObject({ width: 10, height: 5, channels: 3 });
  expect(largestDifference(pixelAt(shown, 5, 2), [102, 102, 102])).toBeLessThanOrEqual(1);
});

test.each([
  [4095, 128],
  [16383, 32],
  [65535, 8],
])('a 16-bit file whose values reach %i is shown over that range, and read as it is', async (white, grey) => {
  const file = saved('sensor.tif', bigEndianTiff([white, 2048]));
  expect(largestDifference((await decodeForDisplay(file)).data, [255, 255, 255, grey, grey, grey])).toBeLessThan(2);
  expect([...(await decodePhoto(file)).data]).toEqual([white, 2048]);
});

test.each(['webp', 'avif', 'gif', 'jpeg'])('%s is known by its content, whatever its name', async (format) => {
  const file = saved('-Żółć 写真 [1].PNG', await solid({ r: 200, g: 100, b: 50 }).toFormat(format).toBuffer());
  expect((await probePhoto(file)).format).toBe(format);
  expect(largestDifference(pixelAt(await decodePhoto(file), 8, 8).slice(0, 3), [200, 100, 50])).toBeLessThan(6);
});

test('the exposure value comes from the time, aperture and sensitivity', async () => {
  const IFD2 = { ExposureTime: '1/125', FNumber: '8/1', ISOSpeedRatings: '400' };
  const { exif } = await probePhoto(saved('shot.jpg', await solid('grey').withExif({ IFD2 }).jpeg().toBuffer()));
  expect(exposureValue(exif)).toBeCloseTo(Math.log2((64 * 125) / 4));
  expect(exposureValue(undefined)).toBeUndefined();
});

describe('a refusal names the file and the cause', () => {
  const latin1 = (text) => Buffer.from(text.padEnd(64, '\0'), 'latin1');

  test.each([
    ['empty.jpg', '', /is empty/],
    ['text.png', 'hello', /not a JPEG, PNG/],
    ['drawing.svg', '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>', /not a JPEG, PNG/],
    ['phone.jpg', latin1('\0\0\0\x18ftypheic\0\0\0\0mif1heic'), /damaged or incomplete/],
    ['old.bmp', latin1('BM'), /BMP.*save it as PNG/],
    ['layers.psd', latin1('8BPS'), /Photoshop.*export it as TIFF/],
    ['canon.cr3', latin1('\0\0\0\x18ftypcrx '), /camera RAW.*16-bit TIFF/],
    ['nikon.NEF', bigEndianTiff([1, 2], { 271: 1 }), /camera RAW/],
    ['negative.tif', bigEndianTiff([1, 2], { 50706: 1 }), /camera RAW/],
    ['preview-first.tif', bigEndianTiff([1, 2], { 254: 1, 330: 8 }), /camera RAW/],
    ['twelve-bit.tif', bigEndianTiff([1, 2], { 258: 12 }), /not 8 or 16 unsigned bits/],
    ['signed.tif', bigEndianTiff([1, 2], { 339: 2 }), /not 8 or 16 unsigned bits/],
  ])('%s', async (name, content, cause) => {
    const error = await decodePhoto(saved(name, content)).catch((error) => error);
    expect(error).toMatchObject({ kind: 'input', message: expect.stringMatching(cause) });
    expect(error.message).toContain(name);
  });

  test.each(['png', 'jpg', 'tif'])('half a .%s', async (extension) => {
    const whole = readFileSync(
      await saveImage(join(temporaryFolder(), `a.${extension}`), noise({ width: 200, height: 200 })),
    );
    const half = saved(`half.${extension}`, whole.subarray(0, whole.length / 2));
    await expect(decodePhoto(half)).rejects.toThrow(/half\.\w+: the file is damaged or incomplete/);
  });

  test('a missing file, and a folder', async () => {
    const folder = temporaryFolder();
    await expect(decodePhoto(join(folder, 'gone.jpg'))).rejects.toThrow(/gone\.jpg: .*no such file/);
    await expect(decodePhoto(folder)).rejects.toThrow(/is a folder/);
  });

  test('too many pixels, from the header alone', async () => {
    const png = await solid('red').png().toBuffer();
    png.writeUInt32BE(20_000, 16);
    png.writeUInt32BE(20_000, 20);
    png.writeUInt32BE(crc32(png.subarray(12, 29)), 29);
    await expect(probePhoto(saved('huge.png', png))).rejects.toThrow(/20000 × 20000 .* limit of 250 megapixels/);
  });
});

test.each(['jpeg', 'png', 'tiff'] as const)(
  'a %s is decoded once, and starts without the event loop',
  async (format) => {
    const file = saved(`chart.${format}`, await chart().toFormat(format, { compression: 'lzw' }).toBuffer());
    using toBuffer = vi.spyOn(sharp.prototype, 'toBuffer');
    const photo = decodePhoto(file);
    await Promise.resolve();
    expect(toBuffer).toHaveBeenCalledOnce();
    expect(await photo).toMatchObject({ width: 96, height: 64, channels: 3 });
    expect(toBuffer).toHaveBeenCalledOnce();
  },
);
