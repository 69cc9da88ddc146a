import { join } from 'node:path';
import { expect, it } from 'vitest';
import { distance, project } from '../../../../native-worker/api/geometry.ts';
import { sketchesIn } from '../../../../native-worker/tools/match/api/pair.ts';
import { readLabels } from '../../../../native-worker/io/images/labels.ts';
import { runOperation } from '../../../../native-worker/host/run.ts';
import { quantile } from '../../../../native-worker/solvers/statistics.ts';
import { sample } from '../../../support/command.ts';
import { temporaryFolder } from '../../../support/files.ts';
import { overlap } from '../../../support/masks.ts';
import { flowErrors, matchPair, pairScene, savePair } from '../../../support/pairs.ts';
import { paint } from '../../../support/rasters.ts';

const SIZE = { width: 320, height: 240 };
const SMALL = { workingSide: 224, superpixels: 120, pictures: false };

async function match(images, options, observer) {
  const folder = temporaryFolder();
  return matchPair(await savePair(folder, images), folder, { ...SMALL, ...options }, observer);
}

it.each([
  ['turned and shrunk', { degrees: 130, zoom: 0.7, shift: [40, -20] }, {}, 0.3],
  ['mirrored, enlarged and bent', { degrees: -40, zoom: 1.2, mirrored: true, bend: 0.06 }, {}, 0.5],
  ['as another specimen, on its side', { other: true, degrees: 100, zoom: 0.85 }, { anyAngle: true }, 6],
  ['as another specimen, mirrored', { other: true, degrees: 10, mirrored: true }, { comparison: 'distance' }, 6],
])('recovers a subject on another ground, %s', async (_, pose, options, pixels) => {
  const scene = pairScene(SIZE, pose);
  const { report, masks, flows } = await match(scene.images, options);
  expect(report).toMatchObject({ verdict: 'matched', mirrored: Boolean(pose.mirrored) });
  for (const side of [0, 1]) expect(overlap(masks[side].data, 255, scene.masks[side], 1)).toBeGreaterThan(0.85);
  expect(quantile(flowErrors(scene, flows), 0.5)).toBeLessThan(pixels);
  expect(distance(scene.toFirst(project(report.matrix, [190, 100])), [190, 100])).toBeLessThan(pixels + 4);

  for (const { layers } of report.views) {
    expect(layers.length).toBeGreaterThan(2);
    layers.slice(1).forEach(({ regions }, below) => expect(regions).toBeLessThan(layers[below].regions));
  }
  report.trace.slice(1).forEach(({ stage, energy }, before) => {
    if (stage === report.trace[before].stage) expect(energy).toBeLessThanOrEqual(report.trace[before].energy);
  });
});

it('previews with a single layer, and shows its current best the right way round', async () => {
  const scene = pairScene(SIZE, { mirrored: true, shift: [50, 0] });
  const reports = [];
  const { report, flows } = await match(
    scene.images,
    { model: 'single-layer' },
    { progress: (progress) => reports.push(progress) },
  );
  expect(report.views.map(({ layers }) => layers.length)).toEqual([1, 1]);
  expect(reports.every(({ fraction }) => fraction >= 0 && fraction <= 1)).toBe(true);
  reports
    .flatMap(sketchesIn)
    .filter(Boolean)
    .slice(-2)
    .forEach(({ width, mask, data }, side) => {
      const [x, y] = [[140, 230][side], 120];
      const cell = Math.floor((y * width) / SIZE.width) * width + Math.floor((x * width) / SIZE.width);
      expect(mask[cell]).toBe(255);
      expect(Math.abs(data[2 * cell] - flows[side].data[2 * (y * SIZE.width + x)])).toBeLessThan(8);
    });
  expect(reports.filter(sketchesIn).length).toBeGreaterThan(1);
});

it('says so when two photographs have nothing in common, and still writes its files', async () => {
  const out = temporaryFolder();
  const images = ['rocket.jpg', 'coins.jpg'].map((name) => ({ file: sample(name) }));
  const report = await runOperation({
    operation: 'pair',
    inputs: { images },
    options: { ...SMALL, model: 'single-layer' },
    out,
  });
  expect(report.verdict).toBe('unrelated');
  expect(report.warnings).toEqual([expect.stringContaining('nothing in common')]);
  expect(await readLabels(join(out, 'mask-2.png'))).toMatchObject(report.views[1].size);
});

it('copes with blank, grey and tiny photographs', async () => {
  const images = [
    paint({ width: 1, height: 1, channels: 1 }, () => 0.5),
    paint({ width: 300, height: 3, channels: 4 }, () => 1),
  ];
  const { report, flows } = await match(images, { workingSide: 128, pictures: true });
  expect(report.verdict).toBe('unrelated');
  expect(flows.map(({ data }) => data.filter(Number.isFinite).length)).toEqual([2, 1800]);
});

it('stops when it is cancelled', async () => {
  let stage = '';
  const observer = { progress: (progress) => (stage = progress.stage), cancelled: () => stage.startsWith('Matching') };
  await expect(match(pairScene(SIZE).images, { workingSide: 128 }, observer)).rejects.toMatchObject({
    kind: 'cancelled',
  });
});
