import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { decodePhoto } from '../../../../native-worker/io/images/decode.ts';
import { readFlo } from '../../../../native-worker/io/arrays/flo.ts';
import { readPfm } from '../../../../native-worker/io/arrays/pfm.ts';
import { runOperation } from '../../../../native-worker/host/run.ts';
import { quantile } from '../../../../native-worker/solvers/statistics.ts';
import { saveImage, temporaryFolder } from '../../../support/files.ts';
import { npyBytes } from '../../../support/npy.ts';
import { noise, paint } from '../../../support/rasters.ts';
import {
  badShare,
  cameraAt,
  cardBeforeWall,
  handHeldPair,
  photograph,
  trueDisparities,
} from '../../../support/stereo.ts';

const SIZE = { width: 240, height: 180 };
const QUICK = { iterations: 1, size: 0.012 };
const cards = cardBeforeWall(SIZE.width);
const origin = cameraAt(SIZE, [0, 0, 0]);
const first = photograph(cards, origin);
const from = (position, turn) => photograph(cards, cameraAt(SIZE, position, turn));
const second = from([0.4, 0, 0]);
const truth = trueDisparities(first, origin, 0.4);

async function run(photos, options = {}, inputs = {}, observer = {}) {
  const folder = temporaryFolder();
  const images = await Promise.all(photos.map((photo, at) => saveImage(join(folder, `${at}.png`), photo)));
  const out = join(folder, 'out');
  const request = { operation: 'depth', inputs: { images, ...inputs }, options: { ...QUICK, ...options }, out };
  const report = await runOperation(request, observer);
  const values = options.motion ? undefined : (await readPfm(join(out, 'disparity.pfm'))).data;
  return { report, values, out };
}

/** Two photographs tell disparity only up to a small change of scale and offset, which this takes out. */
function fittedTo(expected, values) {
  const [low, high] = [0.3, 0.9].map((share) => [expected, values].map((each) => quantile([...each], share)));
  const gain = (high[0] - low[0]) / (high[1] - low[1]);
  expect(gain).toBeCloseTo(1, 0.7);
  return values.map((value) => low[0] + gain * (value - low[1]));
}

describe('a pair', () => {
  it('that is rectified is left so, and its range is measured', async () => {
    const { report, values } = await run([first, second]);
    expect(report).toMatchObject({ method: 'local-expansion', geometry: 'given', swapped: false, warnings: [] });
    expect(report.searched[0]).toBeLessThan(Math.min(...truth));
    expect(report.searched[1]).toBeGreaterThan(Math.max(...truth));
    expect(report.searched[1] - report.searched[0]).toBeLessThan(30);
    expect(badShare(values, truth, 0.75)).toBeLessThan(0.03);
  });

  it('is enlarged along the edges of the photograph, with no values between surfaces', async () => {
    const { report, values } = await run([first, second], { size: 0.005 });
    expect(report.workingSize.width).toBeLessThan(SIZE.width / 2.5);
    const isAtEdge = (pixel) =>
      first.seen[pixel - 2] !== first.seen[pixel + 2] && pixel > 2 && pixel < truth.length - 2;
    expect(badShare(values, truth, 3, isAtEdge)).toBeLessThan(0.15);
    expect(values.filter((value) => value > 15 && value < 19).length).toBeLessThan(0.002 * values.length);
  });

  it('that is swapped is noticed, unless told otherwise', async () => {
    const swapped = [first, from([-0.4, 0, 0])];
    const { report, values } = await run(swapped, { maxDisparity: 26 });
    expect(report).toMatchObject({ swapped: true, warnings: [expect.stringContaining('from the right')] });
    expect(badShare(values, truth, 0.75)).toBeLessThan(0.03);
    const told = await run(swapped, { order: 'left-first', size: 0.005 });
    expect(quantile([...told.values], 0.5)).toBeLessThan(0);
  });

  it.each([
    ['right', [0.4, 0.03, 0.02], false],
    ['left', [-0.4, 0.1, -0.03], true],
    ['top', [0.05, -0.4, 0], true],
  ])('from the hand, with a step to the %s, is rectified', async (_, step, swapped) => {
    const pair = handHeldPair(SIZE, step);
    const { report, values } = await run(pair.photos);
    expect(report).toMatchObject({ geometry: 'rectified', swapped });
    expect(report.rowError).toBeLessThan(0.2);
    expect(badShare(fittedTo(pair.truth, values), pair.truth, 1)).toBeLessThan(0.08);
  });

  it.each([
    ['one photograph twice', () => first, /0\.png and .*1\.png: they have no usable parallax/],
    ['a camera that only turned', () => from([0, 0, 0], { yaw: 4, pitch: 2 }), /no usable parallax/],
    ['a step forwards', () => from([0.02, 0, 0.8]), /towards or away/],
    ['unrelated photographs', () => noise(SIZE), /too little in common/],
    ['a tiny photograph', () => noise({ width: 4, height: 4 }), /1\.png: at 4 × 4 pixels it is too small/],
  ])('is refused for %s', async (_, other, message) => {
    await expect(run([first, other()])).rejects.toMatchObject({
      kind: 'input',
      message: expect.stringMatching(message),
    });
  });

  it('with no detail is solved on trust if it has a range, with warnings', async () => {
    const blank = paint({ width: 40, height: 30, channels: 2, depth: 16 }, () => 0.5);
    const { report, values } = await run([blank, blank], { maxDisparity: 100 });
    expect(report.warnings.join()).toMatch(/taken to be rectified.*hardly any parallax/);
    expect(values.every(Number.isFinite)).toBe(true);
  });

  it('shows a preview and then its current best, which change nothing, and can be cancelled', async () => {
    const shown = [];
    const options = { iterations: 2, size: 0.008 };
    const watched = await run(
      [first, second],
      options,
      { previews: true },
      { progress: ({ best }) => best && shown.push(best) },
    );
    expect(shown.length).toBeGreaterThan(1);
    for (const { channels } of shown) expect(badShare(channels[0], truth, 2)).toBeLessThan(0.1);
    expect(watched.values).toEqual((await run([first, second], options)).values);
    let polls = 0;
    await expect(run([first, second], {}, {}, { cancelled: () => ++polls > 40 })).rejects.toMatchObject({
      kind: 'cancelled',
    });
  });
});

it.each([
  [{ method: 'irgc', motion: true }, {}, /expansion or swap/],
  [{ method: 'exact', prior: 'potts' }, {}, /exact takes the priors linear/],
  [{ method: 'swap' }, { reference: 1 }, /only multiview/],
  [{ minDisparity: 9, maxDisparity: 3 }, {}, /more than the least/],
  [{ motion: true, ply: true }, {}, /no depth map or point cloud/],
])('refuses the options %o', async (options, inputs, message) => {
  await expect(run([first, second], options, inputs)).rejects.toMatchObject({
    kind: 'usage',
    message: expect.stringMatching(message),
  });
});

it('solves a row of views for the one asked for, and writes them all', async () => {
  const { report, values, out } = await run([from([-0.4, 0, 0]), first, second], { size: 0.008 }, { reference: 1 });
  expect(report.method).toBe('multiview');
  expect(badShare(values, truth, 1.5)).toBeLessThan(0.05);
  expect(['disparity-3.pfm', 'occlusion-1.png'].map((name) => existsSync(join(out, name)))).toEqual([true, true]);
  await expect(run([first, from([0.4, 0, 0], { roll: 3 }), second])).rejects.toThrow(/not a row of rectified views/);
});

describe('cameras', () => {
  const cameras = [origin, cameraAt(SIZE, [0.3, 0.2, 0], { yaw: 2, roll: 2 })];
  const photos = [first, photograph(cards, cameras[1])];

  function runWith(rig, options = {}) {
    const file = join(temporaryFolder(), 'cameras.json');
    writeFileSync(file, JSON.stringify(rig));
    return run(photos, options, { cameras: file });
  }

  it('give a point cloud in their own units, and a PNG over the span', async () => {
    const { report, values, out } = await runWith({ cameras }, { ply: true, png: true });
    const ply = readFileSync(join(out, 'points.ply'));
    const [header, count] = /^ply\n[^]*element vertex (\d+)\n[^]*end_header\n/.exec(ply.toString('latin1'));
    expect(ply.length).toBe(header.length + 15 * Number(count));
    const points = Array.from({ length: Number(count) }, (_, point) => header.length + 15 * point);
    const onCard = points.filter((at) => ply[at + 12] > 2 * ply[at + 14]);
    const along = (axis, share) =>
      quantile(
        onCard.map((at) => ply.readFloatLE(at + 4 * axis)),
        share,
      );
    expect(along(2, 0.5)).toBeCloseTo(-5, 0.5);
    expect([along(0, 0.01), along(0, 0.99)]).toEqual([expect.closeTo(-0.8, 0.7), expect.closeTo(1, 0.7)]);

    const [least, most] = report.span;
    const png = await decodePhoto(join(out, 'depth.png'));
    expect(
      badShare(
        Float32Array.from(png.data, (level) => least + (level / 65535) * (most - least)),
        values,
        0.001,
      ),
    ).toBe(0);
  });

  it.each([
    [{ cameras: [origin] }, /cameras\.json: there are 2 photographs/],
    [{ cameras: [origin, { ...cameras[1], R: origin.K }] }, /cameras\[1\]\.R: must be a rotation/],
    [{ cameras: [origin, { ...cameras[1], t: [1, 2] }] }, /cameras\[1\]\.t: must be 3 numbers/],
    [{ cameras: [origin, origin] }, /no parallax/],
    [{ cameras, near: 9, far: 2 }, /near must be less than far/],
    [{ cameras: [origin, { ...cameras[1], t: cameras[1].position }] }, /cameras do not fit/],
    [[], /it is another kind of file/],
  ])('are refused if wrong: %#', async (rig, message) => {
    await expect(runWith(rig)).rejects.toThrow(message);
  });
});

it('takes its costs from a volume, whatever the photographs show', async () => {
  const size = { width: 30, height: 20 };
  const slope = Float32Array.from({ length: 600 }, (_, pixel) => 3 + Math.floor(pixel / 30) / 5);
  const costs = Float32Array.from({ length: 10 * 600 }, (_, at) => (Math.floor(at / 600) - slope[at % 600]) ** 2 / 8);
  const costVolume = join(temporaryFolder(), 'costs.npy');
  writeFileSync(costVolume, npyBytes(costs, [10, 20, 30]));
  const grey = paint(size, () => 0.5);
  const { values } = await run([grey, grey], { window: 5, iterations: 3, smoothness: 0.02 }, { costVolume });
  expect(badShare(values, slope, 0.6, (pixel) => pixel % 30 > 9)).toBeLessThan(0.05);
  await expect(run([first, first], {}, { costVolume })).rejects.toThrow(/should be \(disparities, 180, 240\)/);
});

it('measures the range of motion, and writes it as a .flo file', async () => {
  const { report, out } = await run([first, from([0.08, -0.06, 0])], { motion: true });
  const { data } = await readFlo(join(out, 'flow.flo'));
  expect(report).toMatchObject({ kind: 'motion', method: 'expansion' });
  [-0.08, 0.06].forEach((step, axis) => {
    const found = data.filter((_, at) => at % 2 === axis);
    expect(badShare(found, trueDisparities(first, origin, step), 1.2)).toBeLessThan(0.1);
  });
});
