import { expect, test } from 'vitest';
import { crfOptions } from '../../../../native-worker/tools/segment/api/crf.ts';
import { superpixelCliques } from '../../../../native-worker/solvers/crf/cliques/cliques.ts';
import { meanShiftModes, meanShiftSuperpixels } from '../../../../native-worker/solvers/crf/cliques/superpixels.ts';
import { unmonitored } from '../../../../native-worker/solvers/monitor.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { fieldOf, range, rowsOf, sum, testArena } from '../../../support/crf.ts';
import { labelledScene } from '../../../support/labelled-scene.ts';
import { largestDifference, paint } from '../../../support/rasters.ts';

test('the modes match a plain mean shift', () => {
  const [width, height, random] = [23, 13, new Random(1)];
  const colours = fieldOf(testArena(), width * height, 3, (pixel) => (pixel % width) / 8 + random.uniform(0, 0.9));
  const points = rowsOf(colours).map((colour, pixel) => [
    (pixel % width) / 8,
    Math.floor(pixel / width) / 8,
    ...colour,
  ]);
  const squared = (a, b, from, to) => sum(a.slice(from, to).map((value, at) => (value - b[from + at]) ** 2));
  const climb = (point, shifts) => {
    const near = points.filter((other) => squared(point, other, 0, 2) <= 1 && squared(point, other, 2, 5) <= 1);
    const mean = point.map((_, at) => sum(near.map((other) => other[at])) / near.length);
    return shifts === 1 || squared(point, mean, 0, 5) < 0.01 ? mean : climb(mean, shifts - 1);
  };
  const modes = rowsOf(meanShiftModes(testArena(), colours, { width, height }, unmonitored));
  const agreeing = points.filter((point, pixel) => largestDifference(modes[pixel], climb(point, 20).slice(2)) < 1e-4);
  // Rounding may put a neighbour on the other side of a flat kernel's rim.
  expect(agreeing.length / points.length).toBeGreaterThan(0.98);
});

test('superpixels are large enough, and keep to one side of true boundaries', () => {
  const { image, truth } = labelledScene(90, 70, { noise: 0.01 });
  const { count, owners } = meanShiftSuperpixels(image, 40, unmonitored);
  expect(count).toBeGreaterThan(2);
  for (const superpixel of range(count)) {
    const labels = truth.data.filter((_, pixel) => owners[pixel] === superpixel);
    expect(labels.length).toBeGreaterThanOrEqual(40);
    expect(new Set(labels).size).toBe(1);
  }
});

test("a clique's cost falls with its colours' variance", () => {
  const image = paint({ width: 20, height: 10, channels: 1 }, (x, y) => (x < 10 ? 40 : 200 + 6 * (y % 2)) / 255);
  const options = crfOptions.parse({ cliqueSize: 60, cliqueWeight: 7, cliqueVariance: 100 });
  expect(
    largestDifference(superpixelCliques(image, options, unmonitored).costs, [7, 7 * Math.exp(-0.27)]),
  ).toBeLessThan(1e-6);
});
