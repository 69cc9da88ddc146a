import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { initializeCanvas, readPsd } from 'ag-psd';
import { expect, test } from 'vitest';
import UTIF from 'utif2';
import { IDENTITY, translation } from '../../../../native-worker/api/geometry.ts';
import { decodePhoto } from '../../../../native-worker/io/images/decode.ts';
import { encodeTiff } from '../../../../native-worker/io/images/encoders/tiff.ts';
import { captureTime } from '../../../../native-worker/io/metadata/exif.ts';
import { streamOf } from '../../../../native-worker/io/images/image.ts';
import { OutputFolder } from '../../../../native-worker/io/files/output-folder.ts';
import { builtInProfile } from '../../../../native-worker/io/metadata/profiles.ts';
import { sharp } from '../../../../native-worker/io/images/sharp.ts';
import { text } from '../../../../native-worker/io/metadata/tiff-directory.ts';
import { runOperation } from '../../../../native-worker/host/run.ts';
import { saved, saveImage, temporaryFolder } from '../../../support/files.ts';
import { largestDifference, noise, paint, pixelAt } from '../../../support/rasters.ts';

initializeCanvas(undefined, (width, height) => ({ width, height, data: new Uint8ClampedArray(4 * width * height) }));

const SIZE = { width: 9, height: 5 };
const NAMES = ['первый 写真', 'b', 'c'];

/** The first frame is moved by two pixels, so that it leaves the last two columns uncovered. */
async function render(rasters, options, moved = true) {
  const [folder, out] = [temporaryFolder(), temporaryFolder()];
  const frames = [];
  for (const [index, raster] of rasters.entries()) {
    const matrix = moved && index === 0 ? translation(2, 0) : IDENTITY;
    frames.push({ file: await saveImage(join(folder, `${NAMES[index]}.tif`), raster), matrix });
  }
  const inputs = { reference: { width: rasters[0].width, height: rasters[0].height }, frames };
  const report = await runOperation({ operation: 'render', inputs, options: { compositeOnly: true, ...options }, out });
  const name = report.stack ?? report.animation;
  expect(readdirSync(out)).toEqual([name]);
  return { ...report, name, bytes: readFileSync(join(out, name)) };
}

const rgba = ({ imageData }) => ({ ...imageData, channels: 4 });

test.each([8, 16])('a PSD of %i bits has a named layer for each frame, the first on top', async (depth) => {
  const [top, under] = [1, 2].map((seed) => noise({ ...SIZE, depth }, seed));
  const { bytes, warnings } = await render([top, under], { stack: 'psd' });
  const psd = readPsd(bytes, { useImageData: true });
  const white = 2 ** depth - 1;
  expect([psd.bitsPerChannel, psd.children.map(({ name }) => name), warnings]).toEqual([depth, ['b', NAMES[0]], []]);
  const [lower, upper] = psd.children.map(rgba);
  expect(pixelAt(upper, 3, 4)).toEqual([...pixelAt(top, 5, 4), white]);
  expect(pixelAt(upper, 8, 0)[3]).toBe(0);
  expect(pixelAt(lower, 8, 0)).toEqual([...pixelAt(under, 8, 0), white]);
  expect([pixelAt(rgba(psd), 3, 4), pixelAt(rgba(psd), 8, 0)]).toEqual([pixelAt(upper, 3, 4), pixelAt(lower, 8, 0)]);
});

test('a PSD takes grey and float frames among others, and says what it cannot hold', async () => {
  const grey = paint({ ...SIZE, channels: 1, depth: 32 }, () => 0.25);
  const { bytes, warnings } = await render([{ ...noise(SIZE), icc: await builtInProfile('p3') }, grey], {
    stack: 'psd',
  });
  expect(pixelAt(rgba(readPsd(bytes, { useImageData: true }).children[0]), 1, 1)).toEqual([16384, 16384, 16384, 65535]);
  expect(warnings).toEqual([expect.stringMatching(/floating-point/), expect.stringMatching(/one colour profile/)]);
  expect(bytes.includes(await builtInProfile('p3'))).toBe(true);
});

test('what is too wide for a PSD is a large document', async () => {
  const { name, bytes } = await render([noise({ width: 30_001, height: 1 })], { stack: 'psd' }, false);
  expect([name, readPsd(bytes, { skipLayerImageData: true, skipCompositeImageData: true }).children[0].right]).toEqual([
    'stack.psb',
    30_001,
  ]);
});

test.each(['none', 'deflate'])('a TIFF has a page for each frame, as it was stored: %s', async (compression) => {
  const icc = await builtInProfile('p3');
  const rasters = [
    noise({ ...SIZE, depth: 16 }),
    { ...noise(SIZE, 2), icc, exif: new Map([[271, text('Maker')]]) },
    noise({ ...SIZE, channels: 1 }),
  ];
  const { bytes } = await render(rasters, { stack: 'tiff', canvas: 'common', compression }, false);
  const pages = UTIF.decode(bytes);
  for (const page of pages) UTIF.decodeImage(bytes, page);
  expect(pages.map(({ data }) => Buffer.from(data))).toEqual(rasters.map(({ data }) => Buffer.from(data.buffer)));
  expect(pages[1]).toMatchObject({ t285: ['b'], t297: [1, 3], t271: ['Maker'], t34675: new Uint8Array(icc) });
});

test('pages that outgrow 4 GiB make a BigTIFF, with their EXIF', async () => {
  const page = {
    ...noise({ ...SIZE, depth: 16 }),
    exif: new Map([[34665, new Map([[36867, text('2020:01:02 03:04:05')]])]]),
  };
  // Only announced: the flavour is chosen before any pixel is written.
  const vast = { width: 30_000, height: 30_000, channels: 3, depth: 16, bands: [new Uint16Array(1)] };
  const out = new OutputFolder(temporaryFolder());
  await out.stream('a.tif', (sink) => encodeTiff(sink, [streamOf(page), streamOf(page), vast], 'none'));
  const file = join(out.path, 'a.tif');
  expect(readFileSync(file).toString('latin1', 0, 3)).toBe('II+');
  const { data, exif } = await decodePhoto(`${file}#2`);
  expect([data, captureTime(exif)]).toEqual([page.data, Date.UTC(2020, 0, 2, 3, 4, 5)]);
});

test.each(['gif', 'webp'])('a %s plays the frames in order, shrunk and in sRGB', async (animation) => {
  const solid = (colour, depth) => paint({ width: 80, height: 40, depth }, (_x, _y, channel) => colour[channel] / 255);
  const rasters = [
    solid([250, 250, 250], 8),
    solid([20, 90, 200], 16),
    { ...solid([184, 64, 42], 8), icc: await builtInProfile('p3') },
  ];
  const { bytes } = await render(rasters, { animation, animationSize: 40, frameRate: 4 });
  expect(await sharp(bytes).metadata()).toMatchObject({
    width: 40,
    height: 20,
    pages: 3,
    loop: 0,
    delay: [250, 250, 250],
  });
  for (const [page, colour] of [
    [250, 250, 250],
    [20, 90, 200],
    [200, 50, 30],
  ].entries()) {
    const { data, info } = await sharp(bytes, { page }).removeAlpha().raw().toBuffer({ resolveWithObject: true });
    expect(largestDifference(pixelAt({ ...info, data }, 10, 10), colour)).toBeLessThan(6);
  }
});

test('what an export cannot hold is said once', async () => {
  const tagged = sharp({ create: { ...SIZE, channels: 4, background: '#8888' } }).withXmp(
    '<x:xmpmeta xmlns:x="adobe:ns:meta/"/>',
  );
  const frame = { file: saved('a.png', await tagged.toColourspace('rgb16').png().toBuffer()), matrix: IDENTITY };
  const request = {
    inputs: { reference: SIZE, frames: [frame, frame] },
    options: { format: 'jpeg' },
    out: temporaryFolder(),
  };
  const { warnings } = await runOperation({ operation: 'render', ...request });
  expect(warnings).toEqual([/holds 8 bits/, /no transparency/, /XMP/].map((words) => expect.stringMatching(words)));
});
