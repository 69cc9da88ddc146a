import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ExifReader from 'exifreader';
import { describe, expect, test } from 'vitest';
import { decodeForDisplay, decodePhoto, probePhoto } from '../../../../native-worker/io/images/decode.ts';
import { captureTime, exifBlock, exifOf, exposureValue } from '../../../../native-worker/io/metadata/exif.ts';
import { saved, saveImage, temporaryFolder } from '../../../support/files.ts';
import { bmp, CHART, CHART_SIZE, dng, fixture, saveCharts } from '../../../support/formats.ts';
import { largestDifference, pixelAt } from '../../../support/rasters.ts';

/** How far a picture's quarters are from the chart's, in levels of 255. */
function errorOf(picture) {
  const unit = picture.data.BYTES_PER_ELEMENT === 2 ? 257 : 1;
  const scale = picture.width / CHART_SIZE.width;
  const found = CHART.flatMap(({ at }) => pixelAt(picture, at[0] * scale, at[1] * scale).slice(0, 3));
  return largestDifference(
    found.map((level) => level / unit),
    CHART.flatMap(({ colour }) => colour),
  );
}

test('every format shows the same chart, upright and in its colours, at full size and as a thumbnail', async () => {
  for (const file of await saveCharts(temporaryFolder())) {
    expect(await decodePhoto(file), file).toMatchObject(CHART_SIZE);
    // Print can't reach the chart's colours.
    const tolerance = file.includes('cmyk') ? 60 : 4;
    expect(errorOf(await decodeForDisplay(file)), file).toBeLessThan(tolerance);
    expect(errorOf(await decodeForDisplay(file, { longestSide: 48 })), file).toBeLessThan(tolerance);
  }
});

describe('HEIC', () => {
  test('keeps its stored values, its profile and its EXIF, and is turned only once', async () => {
    const photo = await decodePhoto(fixture('turned-p3.heic'));
    // The chart's red, in Display P3.
    expect(largestDifference(pixelAt(photo, 24, 16), [184, 64, 42])).toBeLessThan(4);
    expect(captureTime(photo.exif)).toBe(Date.UTC(2024, 4, 6, 7, 8, 9, 250));
    const exported = await saveImage(join(temporaryFolder(), 'a.jpg'), photo);
    expect(ExifReader.load(readFileSync(exported))).toMatchObject({
      Make: { description: 'Chart' },
      Orientation: { value: 1 },
      'ICC Description': { description: expect.stringContaining('P3') },
    });
  });

  test('ten bits fill sixteen, and alpha is kept', async () => {
    const photo = await decodePhoto(fixture('ten-bit-alpha.heic'));
    expect(photo.data).toBeInstanceOf(Uint16Array);
    expect(errorOf(photo)).toBeLessThan(2);
    expect(largestDifference([pixelAt(photo, 24, 16)[3], pixelAt(photo, 72, 48)[3]], [65535, 32768])).toBeLessThan(200);
  });
});

describe('RAW', () => {
  test('is developed from the sensor, not taken from the preview, whatever its name', async () => {
    const photo = await decodePhoto(saved('negative.tif', dng()));
    expect(photo.data).toBeInstanceOf(Uint16Array);
    expect(errorOf(photo)).toBeLessThan(1.5);
    expect(exposureValue(photo.exif)).toBe(3);
    expect(photo.icc).toBeDefined();
  });

  test('a darker exposure stays darker', async () => {
    const photo = await decodePhoto(saved('dark.dng', dng({ exposure: 0.25 })));
    // A quarter of the light of level 128.
    expect(pixelAt(photo, 72, 48)[1] / 257).toBeCloseTo(65.7, 0);
  });

  test.each([
    [3, [72, 48]],
    [5, [16, 24]],
    [6, [48, 24]],
    [8, [16, 72]],
  ])('orientation %i is applied', async (orientation, [x, y]) => {
    const photo = await decodePhoto(saved('turned.dng', dng({ orientation })));
    expect(photo.width).toBe(orientation < 5 ? 96 : 64);
    expect(pixelAt(photo, x, y)[0] / 257).toBeCloseTo(200, -0.5);
  });

  test('what LibRaw tells of a shot becomes EXIF that others read', () => {
    const shot = { make: 'A', model: 'B', seconds: 1 / 250, fNumber: 5.6, iso: 400, focalLength: 50 };
    const block = exifBlock(exifOf({ ...shot, taken: new Date(2020, 0, 2, 3, 4, 5) }), CHART_SIZE);
    expect(ExifReader.load(block)).toMatchObject({
      Model: { description: 'B' },
      ExposureTime: { value: [1, 250] },
      FNumber: { value: [560, 100] },
      ISOSpeedRatings: { value: 400 },
      DateTimeOriginal: { description: '2020:01:02 03:04:05' },
    });
  });
});

describe('BMP', () => {
  test.each([
    ['from the top', { topDown: true }],
    ['with a palette', { palette: CHART.map(({ colour }) => colour) }],
    ['with a fourth byte that means nothing', { bits: 32 }],
    ['with a long header whose masks are unused', { bits: 32, infoBytes: 124 }],
  ])('%s is RGB', async (_, options) => {
    const photo = await decodePhoto(saved('a.bmp', bmp(options)));
    expect([photo.channels, errorOf(photo)]).toEqual([3, 0]);
  });

  test('a grey palette is grey, and an alpha mask is alpha', async () => {
    const grey = bmp({ palette: [0, 9, 90, 200].map((level) => [level, level, level]) });
    expect(pixelAt(await decodePhoto(saved('grey.bmp', grey)), 72, 48)).toEqual([200]);
    const clear = bmp({ bits: 32, infoBytes: 108, masks: [0xff0000, 0xff00, 0xff, 0xff000000] });
    expect(pixelAt(await decodePhoto(saved('clear.bmp', clear)), 72, 48)).toEqual([128, 128, 128, 180]);
  });

  test('too many pixels are refused from the header', async () => {
    const huge = bmp();
    for (const at of [18, 22]) huge.writeUInt32LE(30_000, at);
    await expect(probePhoto(saved('huge.bmp', huge))).rejects.toThrow(/30000 × 30000 .* limit of 250/);
  });
});

test.each([
  ['a.heic', () => readFileSync(fixture('turned-p3.heic'))],
  ['a.dng', dng],
  ['a.bmp', bmp],
])('%s that is cut short fails alone', async (name, make) => {
  const whole = make();
  const [cut, good] = await Promise.allSettled(
    [whole.subarray(0, whole.length - 300), whole].map((bytes) => decodePhoto(saved(name, bytes))),
  );
  expect(cut.reason).toMatchObject({ kind: 'input', message: expect.stringMatching(`${name}: .*damaged`) });
  expect(good.value).toMatchObject(CHART_SIZE);
});
