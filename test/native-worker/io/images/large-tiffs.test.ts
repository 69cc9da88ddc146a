import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { dirname, join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { addPhotos } from '../../../../main/projects/import.ts';
import { runOperation } from '../../../../native-worker/host/run.ts';
import { decodeForDisplay, decodePhoto, probePhoto } from '../../../../native-worker/io/images/decode.ts';
import { withPages } from '../../../../native-worker/io/images/pages.ts';
import { sharp } from '../../../../native-worker/io/images/sharp.ts';
import { longs } from '../../../../native-worker/io/metadata/tiff-directory.ts';
import { writeThumbnail } from '../../../../native-worker/pictures/thumbnail.ts';
import { saved } from '../../../support/files.ts';
import { chart, tiffOf } from '../../../support/formats.ts';
import { temporaryProject } from '../../../support/projects.ts';

const grey = (width, height, data, tags = {}) => ({ tags: { 256: width, 257: height, 258: 8, 262: 1, ...tags }, data });
const stackOf = (length, side = 32) =>
  tiffOf(
    Array.from({ length }, (_, page) =>
      grey(
        side,
        side,
        new Uint8Array(side * side).map((_, at) => at + page),
      ),
    ),
  );

/** Counts our own reads, and the bytes that sharp is given, since libtiff looks through all the directories in those. */
async function costOf(work) {
  const cost = { reads: 0, bytes: 0 };
  const spies = ['metadata', 'toBuffer', 'stats'].map((method) => {
    const original = sharp.prototype[method];
    return vi.spyOn(sharp.prototype, method).mockImplementation(function (...args) {
      const { file, buffer } = this.options.input;
      cost.bytes += file ? fs.statSync(file).size : (buffer?.length ?? 0);
      return original.apply(this, args);
    });
  });
  const readSync = vi.spyOn(fs, 'readSync');
  const restore = () => {
    for (const spy of [...spies, readSync]) spy.mockRestore();
    syncBuiltinESMExports();
  };
  onTestFinished(restore);
  syncBuiltinESMExports();
  await work();
  cost.reads = readSync.mock.calls.length;
  restore();
  return cost;
}

const USES = {
  'adding to a project': async (file, count) => {
    const { project, engine } = temporaryProject();
    expect((await addPhotos(project, engine, [file])).added).toHaveLength(count);
  },
  aligning: async (file, count) => {
    const inputs = { frames: withPages([file]).map((file) => ({ file })), reference: 0 };
    const request = { operation: 'align', inputs, options: { model: 'translation', transformsOnly: true } };
    expect((await runOperation({ ...request, out: dirname(file), threads: 1 })).frames).toHaveLength(count);
  },
  'making thumbnails': async (file) => {
    for (const name of withPages([file])) await writeThumbnail(name, join(dirname(file), 'small.jpg'));
  },
};

test.each(Object.keys(USES))('%s reads twice as much of a stack that is twice as long', async (use) => {
  const costs = [];
  for (const count of [16, 32]) {
    const file = saved('stack.tif', stackOf(count));
    costs.push(await costOf(() => USES[use](file, count)));
  }
  for (const measure of ['reads', 'bytes']) {
    expect(costs[0][measure]).toBeGreaterThan(0);
    expect(costs[1][measure]).toBeLessThan(2.2 * costs[0][measure]);
  }
});

test('the last of a thousand pages costs as little as the first, and a rewritten stack is read anew', async () => {
  const file = saved('stack.tif', stackOf(1000, 2));
  expect(withPages([file])).toHaveLength(1000);
  const cost = await costOf(async () => expect((await decodePhoto(`${file}#1000`)).data[0]).toBe(999 % 256));
  expect(cost.reads).toBeLessThan(40);
  expect(cost.bytes).toBeLessThan(1000);
  fs.writeFileSync(file, stackOf(20, 3));
  expect(withPages([file])).toHaveLength(20);
});

test('pages keep their byte order, tiles, compression and profile', async () => {
  const deep = (bytes) => grey(2, 1, Uint8Array.from(bytes), { 258: 16 });
  const motorola = saved('motorola.tif', tiffOf([deep([0, 1, 0, 2]), deep([1, 2, 3, 4])], { bigEndian: true }));
  expect([...(await decodePhoto(`${motorola}#2`)).data]).toEqual([0x102, 0x304]);

  const { data, info } = await chart().raw().toBuffer({ resolveWithObject: true });
  const tiled = { tile: true, tileWidth: 32, tileHeight: 16 };
  for (const options of [{ compression: 'jpeg' }, { compression: 'lzw', ...tiled }, { bigtiff: true, ...tiled }]) {
    const pages = sharp(data, { raw: { ...info, pageHeight: info.height / 2 } }).withIccProfile('p3');
    const file = saved('pages.tif', await pages.tiff(options).toBuffer());
    const inPlace = sharp(file, { page: 1, ignoreIcc: true });
    const photo = await decodePhoto(`${file}#2`);
    expect(Buffer.from(photo.data).equals(await inPlace.raw().toBuffer())).toBe(true);
    expect(photo.icc).toEqual((await inPlace.metadata()).icc);
  }
});

test('a page that is cut short is refused by name', async () => {
  const file = saved('stack.tif', tiffOf([grey(2, 1, Uint8Array.of(1, 2)), grey(90, 90, Uint8Array.of(1, 2))]));
  await expect(decodePhoto(`${file}#2`)).rejects.toThrow('stack.tif#2: the file is damaged or incomplete');
});

test("Photoshop's layers are passed over", async () => {
  const layers = { 37724: { type: 7, bytes: new Uint8Array(60e6) } };
  const file = saved('layers.tif', tiffOf([grey(2, 1, Uint8Array.of(7, 9), layers)]));
  const cost = await costOf(async () => expect([...(await decodePhoto(file)).data]).toEqual([7, 9]));
  expect(cost.bytes).toBeLessThan(1000);
  expect((await decodeForDisplay(file)).data[0]).toBe(7);
});

test('one compressed strip of over 50 MB opens', async () => {
  const [width, height] = [4000, 3400];
  const samples = new Uint16Array(2 * width * height).fill(513);
  const tags = { 258: 16, 259: 8, 278: height };
  const file = saved('strip.tif', tiffOf([grey(2 * width, height, deflateSync(samples, { level: 0 }), tags)]));
  expect((await decodePhoto(file)).data.at(-1)).toBe(513);
  expect((await decodeForDisplay(file, { longestSide: 100 })).width).toBe(100);
});

test('a TIFF over our own limit is refused before libtiff sees it', async () => {
  const file = saved('huge.tif', tiffOf([grey(longs([70_000]), longs([70_000]), Uint8Array.of(0, 0))]));
  const cost = await costOf(() => expect(probePhoto(file)).rejects.toThrow(/70000 × 70000 .* limit of 250 mega/));
  expect(cost.bytes).toBe(0);
});
