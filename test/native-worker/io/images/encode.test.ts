import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { decodePhoto } from '../../../../native-worker/io/images/decode.ts';
import { exposureValue } from '../../../../native-worker/io/metadata/exif.ts';
import { sharp } from '../../../../native-worker/io/images/sharp.ts';
import { saveImage, temporaryFolder } from '../../../support/files.ts';
import { LAYOUTS, largestDifference, noise, paint, pixelAt } from '../../../support/rasters.ts';

const roundTrip = async (name, raster, options) =>
  decodePhoto(await saveImage(join(temporaryFolder(), name), raster, options));

const LOSSLESS = [
  ...LAYOUTS.flatMap((layout) => ['none', 'deflate'].map((compression) => ({ ...layout, name: 'a.tif', compression }))),
  ...LAYOUTS.filter(({ depth }) => depth < 32).map((layout) => ({ ...layout, name: 'a.png', compression: 'deflate' })),
];

test.each(LOSSLESS)(
  '$name, $compression, keeps $channels channels of $depth bits',
  async ({ name, compression, ...layout }) => {
    const raster = noise({ width: 37, height: 11, ...layout });
    expect(await roundTrip(name, raster, { compression })).toMatchObject(raster);
  },
);

test.each([
  ['a.tif', 'none'],
  ['a.tif', 'deflate'],
  ['a.png', 'deflate'],
])('%s, %s, joins many bands', async (name, compression) => {
  const raster = noise({ width: 1201, height: 2300, channels: 1, depth: 16 });
  expect(largestDifference((await roundTrip(name, raster, { compression })).data, raster.data)).toBe(0);
});

test("a PNG's checksums satisfy another decoder", async () => {
  const raster = noise({ width: 900, height: 700, channels: 1 });
  const png = decode(readFileSync(await saveImage(join(temporaryFolder(), 'a.png'), raster)), { checkCrc: true });
  expect(largestDifference(png.data, raster.data)).toBe(0);
});

test('floats beyond black and white survive in TIFF and are clipped in PNG', async () => {
  const raster = { width: 3, height: 1, channels: 1, data: Float32Array.of(-0.5, 0.5, 1000) };
  expect((await roundTrip('a.tif', raster)).data).toEqual(raster.data);
  expect((await roundTrip('a.png', raster)).data).toEqual(Uint16Array.of(0, 32768, 65535));
});

test.each([1, 3])('JPEG takes %i channels of 16 bits down to 8', async (channels) => {
  const shade = (x, y, channel) => (x + y + 20 * channel) / 150;
  const photo = await roundTrip('a.jpg', paint({ width: 48, height: 32, channels, depth: 16 }, shade));
  expect(largestDifference(photo.data, paint({ width: 48, height: 32, channels }, shade).data)).toBeLessThanOrEqual(3);
});

test('a background is composited fully, and leaves no alpha', async () => {
  const raster = { width: 3, height: 1, channels: 4, data: Uint8Array.of(200, 0, 0, 255, 200, 0, 0, 51, 200, 0, 0, 0) };
  const flat = await roundTrip('a.png', raster, { background: [0, 0, 255] });
  expect([0, 1, 2].map((x) => pixelAt(flat, x, 0))).toEqual([
    [200, 0, 0],
    [40, 0, 204],
    [0, 0, 255],
  ]);
});

test.each(['tif', 'png', 'jpg'])('the profile and EXIF pass through .%s, and on again', async (extension) => {
  const original = join(temporaryFolder(), 'camera.jpg');
  await sharp({ create: { width: 24, height: 16, channels: 3, background: 'teal' } })
    .withIccProfile('p3')
    .withExif({ IFD0: { Make: 'Test Maker' }, IFD2: { ExposureTime: '1/64' }, IFD3: { GPSLatitudeRef: 'N' } })
    .toFile(original);
  const photo = await decodePhoto(original);
  const again = await roundTrip('twice.jpg', await roundTrip(`once.${extension}`, photo));
  expect(again.icc).toEqual(photo.icc);
  expect(again.exif).toEqual(photo.exif);
  expect(exposureValue(again.exif)).toBeCloseTo(6);
  // Asked to keep EXIF, sharp parses it with libexif and writes it anew.
  expect((await sharp(again.file).keepExif().jpeg().toBuffer()).includes('Test Maker')).toBe(true);
});

test('JPEG spreads a large profile over several segments', async () => {
  const icc = Buffer.from(noise({ width: 50_000, height: 1 }).data);
  const file = await saveImage(join(temporaryFolder(), 'a.jpg'), { ...noise({ width: 8, height: 8 }), icc });
  expect((await sharp(file).metadata()).icc.equals(icc)).toBe(true);
});

test('JPEG refuses a side that it cannot hold', async () => {
  await expect(roundTrip('a.jpg', noise({ width: 70_000, height: 1 }))).rejects.toThrow(/a\.jpg: .*use TIFF or PNG/);
});
