// Resampling, merging and encoding, on an 8-megapixel frame.
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { decodePhoto } from '../../native-worker/io/images/decode.ts';
import { writeImage } from '../../native-worker/io/images/encode.ts';
import { OutputFolder } from '../../native-worker/io/files/output-folder.ts';
import { sharp } from '../../native-worker/io/images/sharp.ts';
import { Arena } from '../../native-worker/parallel/index.ts';
import { Random } from '../../native-worker/solvers/random.ts';
import { combine } from '../../native-worker/solvers/resampling/combine.ts';
import { resampler } from '../../native-worker/solvers/resampling/resampler.ts';
import { sample } from '../support/command.ts';
import { oneThreadAgainstAll, rounded, seconds } from './measure.ts';

const size = { width: 3464, height: 2309 };
const HAND_HELD = [0.9998, -0.02, 25.3, 0.02, 0.9998, -31.7, 1e-6, -1e-6, 1];

/** An enlarged sample with a sensor's noise, at 8 and at 16 bits. */
async function frames() {
  const clean = await sharp(sample('coffee.jpg')).resize(size.width, size.height).raw().toBuffer();
  const random = new Random(1);
  const [deep, shallow] = [new Uint16Array(clean.length), new Uint8Array(clean.length)];
  for (let index = 0; index < clean.length; index++) {
    deep[index] = 250 * clean[index] + random.uniform(0, 1000);
    shallow[index] = deep[index] >> 8;
  }
  return [shallow, deep].map((data) => ({ ...size, channels: 3, data, bits: 8 * data.BYTES_PER_ELEMENT }));
}

async function resampling(frame, interpolation, matrix, area = size) {
  using arena = new Arena();
  const resample = resampler(arena, frame, { matrix }, size, interpolation);
  const target = arena.like(frame.data, 4 * area.width * area.height);
  return await oneThreadAgainstAll(() => resample({ x: 0, y: 0, ...area }, 4, target));
}

/** Twenty slices of the frame stand in for twenty frames. */
async function merging(frame, method) {
  using arena = new Arena();
  const pixels = Math.floor((size.width * size.height) / 20);
  const bytes = arena.copy(new Uint8Array(frame.data.buffer));
  const strips = Array.from({ length: 20 }, (_, index) => ({
    byteOffset: 6 * pixels * index,
    channels: 3,
    sampleBytes: 2,
  }));
  const target = arena.u16(3 * pixels);
  return await oneThreadAgainstAll(() => combine(bytes, strips, method, 3, target));
}

async function files(out, frame, name, compression) {
  const write = await seconds(() => writeImage(out, name, frame, { compression }), 2);
  const file = join(out.path, name);
  const read = await seconds(() => decodePhoto(file), 2);
  return { 'write s': rounded(write), 'read s': rounded(read), MB: rounded(statSync(file).size / 1e6) };
}

export default async function () {
  const [shallow, deep] = await frames();
  const computed = {};
  for (const frame of [shallow, deep]) {
    for (const filter of ['bicubic', 'lanczos'])
      computed[`${filter}, ${frame.bits} bits`] = await resampling(frame, filter, HAND_HELD);
  }
  computed['bicubic to a quarter, 8 bits'] = await resampling(shallow, 'bicubic', [4, 0, 0, 0, 4, 0, 0, 0, 1], {
    width: 866,
    height: 577,
  });
  for (const method of ['mean', 'median', 'sigma-clip'])
    computed[`${method}, per frame of 20`] = await merging(deep, method);
  console.table(computed);

  const out = new OutputFolder(mkdtempSync(join(tmpdir(), 'coalign-bench-')));
  const stored = { 'JPEG, 8 bits': await files(out, shallow, 'a.jpg') };
  for (const frame of [shallow, deep]) {
    stored[`TIFF, ${frame.bits} bits`] = await files(out, frame, 'a.tif', 'none');
    stored[`TIFF deflate, ${frame.bits} bits`] = await files(out, frame, 'a.tif', 'deflate');
    stored[`PNG, ${frame.bits} bits`] = await files(out, frame, 'a.png');
  }
  rmSync(out.path, { recursive: true });
  console.table(stored);
}
