import { expect, test } from 'vitest';
import { crfOptions } from '../../../../native-worker/tools/segment/api/crf.ts';
import { sizeWithin } from '../../../../native-worker/api/geometry.ts';
import { enlargeLabels } from '../../../../native-worker/solvers/segmentation/enlarge.ts';
import { guessFromLabels, sharesAt } from '../../../../native-worker/solvers/crf/refine/guess.ts';
import { runTasks } from '../../../../native-worker/parallel/index.ts';
import { cuesOf } from '../../../../native-worker/solvers/crf/refine/cues.ts';
import { workingPixels } from '../../../../native-worker/solvers/crf/solve.ts';
import { refinePhoto, workingSize } from '../../../../native-worker/solvers/segmentation/refine.ts';
import { compatibilityFor, defaultWeights } from '../../../../native-worker/solvers/crf/refine/unaries.ts';
import { whiteOf } from '../../../../native-worker/solvers/imaging/raster.ts';
import { resizeLabels, shrinkRaster } from '../../../../native-worker/solvers/imaging/resize.ts';
import { unmonitored } from '../../../../native-worker/solvers/monitor.ts';
import { range, rowsOf, sum, testArena } from '../../../support/crf.ts';
import { accuracyOf, labelledScene } from '../../../support/labelled-scene.ts';
import { largestDifference, LAYOUTS, noise, paint, pixelAt } from '../../../support/rasters.ts';

function refine(photo, rough, given = {}) {
  const [arena, options, guess] = [testArena(), crfOptions.parse(given), guessFromLabels(rough)];
  const cues = cuesOf(arena, photo, guess, workingSize(guess, workingPixels(options)), () => undefined);
  return runTasks(arena, refinePhoto, { options }, [{ photo, cues }])[0];
}

test.each(LAYOUTS)('shrinking takes the mean of the pixels whose centres are in each cell: %j', (layout) => {
  const raster = noise({ width: 11, height: 7, ...layout });
  const within = (cell, length, cells) =>
    range(length).filter((at) => Math.floor(((at + 0.5) * cells) / length) === cell);
  const expected = range(12).flatMap((cell) => {
    const pixels = within(cell >> 2, 7, 3).flatMap((y) => within(cell & 3, 11, 4).map((x) => pixelAt(raster, x, y)));
    return range(layout.channels).map(
      (channel) => sum(pixels.map((pixel) => pixel[channel])) / pixels.length / whiteOf(raster),
    );
  });
  expect(largestDifference(shrinkRaster(testArena(), raster, { width: 4, height: 3 }).data, expected)).toBeLessThan(
    1e-6,
  );
});

test('a working size keeps to its pixels, however thin the image', () => {
  expect(sizeWithin({ width: 600, height: 400 }, 60_000)).toEqual({ width: 300, height: 200 });
  expect(sizeWithin({ width: 90_000, height: 1 }, 4000)).toEqual({ width: 4000, height: 1 });
});

test('a stroke thinner than a cell keeps its share', () => {
  const guess = guessFromLabels({ width: 4, height: 2, data: Uint8Array.of(9, 255, 2, 2, 255, 255, 2, 9) });
  expect(guess.values).toEqual([2, 9]);
  expect(rowsOf(sharesAt(testArena(), guess, { width: 2, height: 1 }, () => undefined))).toEqual([
    [0, 0.25],
    [0.75, 0.25],
  ]);
});

test.each([3, 12])('labels enlarged %i times follow the edges, across tiles', (factor) => {
  const { image, truth } = labelledScene(600, 420);
  const coarse = resizeLabels(truth, { width: 600 / factor, height: 420 / factor });
  const wrong = (labels) => 1 - accuracyOf(labels.data, truth.data);
  expect(wrong(enlargeLabels(image, coarse, unmonitored))).toBeLessThan(wrong(resizeLabels(coarse, image)) / 20);
});

test.each([{ channels: 1, depth: 16 }, { channels: 2 }, { channels: 4, depth: 32 }])(
  'refines a photograph of %j',
  (layout) => {
    const { image, rough, truth } = labelledScene(120, 90);
    const shade = (x, y, channel) => (pixelAt(image, x, y)[channel] + 10 * truth.data[y * 120 + x]) / 400;
    const { labels } = refine(
      paint({ width: 120, height: 90, ...layout }, (x, y, channel) => shade(x, y, channel % 3)),
      rough,
    );
    expect(accuracyOf(labels.data, truth.data)).toBeGreaterThan(0.98);
  },
);

test('a slow solver works at a small size, and still gives exact edges', () => {
  const { image, rough, truth } = labelledScene(400, 300);
  const { labels, workingSize: size } = refine(image, rough, { filter: 'exact', iterations: 3, smoothnessWidth: 1 });
  expect(size).toEqual({ width: 73, height: 54 });
  expect(accuracyOf(labels.data, truth.data)).toBeGreaterThan(0.998);
});

test('labels that learning never saw get Potts costs', () => {
  const weights = {
    ...defaultWeights('labels'),
    labels: [2, 5],
    compatibility: [
      [0, 3],
      [3, 0],
    ],
  };
  expect(compatibilityFor([2, 4, 5], weights)).toEqual(Float32Array.of(0, 1, 3, 1, 0, 1, 3, 1, 0));
  expect(compatibilityFor([4, 5], weights)).toBeUndefined();
});
