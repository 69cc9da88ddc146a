import { inverse, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { Arena, parallel } from '../../../../native-worker/parallel/index.ts';
import {
  colourCells,
  colourShares,
  compressedOpponents,
} from '../../../../native-worker/solvers/cosegmentation/appearance/colours.ts';
import { patchDensities } from '../../../../native-worker/solvers/cosegmentation/appearance/patches.ts';
import { SIFT_BINS, writeDenseSift } from '../../../../native-worker/solvers/cosegmentation/set/dense-sift.ts';
import {
  chiSquaredColumns,
  regressionFilter,
  RIDGE,
} from '../../../../native-worker/solvers/cosegmentation/set/discriminative.ts';
import { Field } from '../../../../native-worker/solvers/crf/index.ts';
import { bhattacharyya } from '../../../../native-worker/solvers/imaging/colour-histogram.ts';
import { unmonitored } from '../../../../native-worker/solvers/monitor.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { plane, shared } from '../../../support/scenes.ts';
import { subjectPhoto } from '../../../support/subjects.ts';

function randomField(arena, count, planes, seed, most = 1) {
  const [field, random] = [Field.zeros(arena, count, planes), new Random(seed)];
  for (let index = 0; index < planes; index++)
    field.plane(index).set(field.plane(index).map(() => random.uniform(0, most)));
  return field;
}

const pointOf = (field, point) => Array.from({ length: field.labels }, (_, index) => field.plane(index)[point]);
const sum = (values) => values.reduce((total, value) => total + value, 0);

test('the likeness of patches is the mean of (1 + d²)⁻⁸ over those chosen', () => {
  using arena = new Arena();
  const [queries, candidates] = [randomField(arena, 272, 13, 1, 0.4), randomField(arena, 48, 13, 2, 0.4)];
  const chosen = [0, 3, 6, 9, 47];
  const labels = Uint8Array.from({ length: 48 }, (_, patch) => (chosen.includes(patch) ? 7 : 0));
  const found = patchDensities(arena, { descriptors: queries }, { descriptors: candidates }, labels, 7);
  found.plane(0).forEach((logDensities, query) => {
    const own = pointOf(queries, query);
    const each = chosen.map(
      (other) => (1 + sum(pointOf(candidates, other).map((value, at) => (value - own[at]) ** 2))) ** -8,
    );
    expect(logDensities / (sum(each) / chosen.length)).toBeCloseTo(1, 4);
  });
});

/** By trying every range of values, and flooding from the border within it. */
function exactBarriers(values, width, height) {
  const best = values.map(() => Infinity);
  for (const low of new Set(values)) {
    for (const high of new Set(values)) {
      const isOpen = (pixel) => values[pixel] >= low && values[pixel] <= high;
      const isOnBorder = (pixel) =>
        [0, width - 1].includes(pixel % width) || pixel < width || pixel >= width * (height - 1);
      const reached = new Set([...values.keys()].filter((pixel) => isOnBorder(pixel) && isOpen(pixel)));
      for (const pixel of reached) {
        best[pixel] = Math.min(best[pixel], high - low);
        for (const next of [pixel - 1, pixel + 1, pixel - width, pixel + width]) if (isOpen(next)) reached.add(next);
      }
    }
  }
  return best;
}

test('raster scans never undercut the minimum barrier distance, and nearly always reach it', () => {
  using arena = new Arena();
  const [width, height, random] = [12, 9, new Random(3)];
  const values = arena.f32(width * height).fill(0);
  values.set(values.map(() => random.index(8)));
  const distances = arena.like(values);
  parallel.barrierDistances(
    1,
    1,
    width,
    height,
    values.byteLength,
    3,
    values,
    arena.copy(values),
    arena.copy(values),
    distances,
  );
  const excess = exactBarriers([...values], width, height).map((exact, pixel) => distances[pixel] - exact);
  expect(Math.min(...excess)).toBe(0);
  expect(excess.filter((more) => more === 0).length).toBeGreaterThan(0.85 * excess.length);
});

test('colour shares sum to one, and overlap only where the colours do', () => {
  using arena = new Arena();
  const sharesOf = ({ photo, mask }) =>
    colourShares(arena, colourCells(arena, compressedOpponents(arena, photo)), mask.data, [0, 1, 5]);
  const [first, second] = [subjectPhoto(), subjectPhoto({ background: 1, skin: 2, gain: 0.85 })].map(sharesOf);
  expect([0, 1, 2].map((place) => sum(first.plane(place)).toFixed(3))).toEqual(['1.000', '1.000', '0.000']);
  expect(bhattacharyya(first.plane(1), second.plane(1))).toBeGreaterThan(0.8);
  expect(bhattacharyya(first.plane(0), second.plane(0))).toBeLessThan(0.01);
});

test('dense SIFT puts a ramp in the bins of its direction, and leaves a flat picture empty', () => {
  using arena = new Arena();
  const [size, grid] = [
    { width: 40, height: 40 },
    { width: 1, height: 1 },
  ];
  const histograms = Field.zeros(arena, 2, SIFT_BINS);
  writeDenseSift(
    shared(
      arena,
      plane(size, (_, y) => 6 * y),
    ),
    grid,
    histograms,
    0,
  );
  writeDenseSift(
    shared(
      arena,
      plane(size, () => 90),
    ),
    grid,
    histograms,
    1,
  );
  const [ramp, flat] = [0, 1].map((point) => pointOf(histograms, point));
  expect(sum(ramp.filter((_, bin) => bin % 8 === 2))).toBeCloseTo(6 / (6 + 1.5), 3);
  expect(sum(ramp)).toBeCloseTo(6 / (6 + 1.5), 3);
  expect(sum(flat)).toBeCloseTo(0, 3);
});

test('with every point a landmark, the discriminative term is equation 19b written out', () => {
  using arena = new Arena();
  const count = 22;
  const histograms = randomField(arena, count, 16, 4, 0.2);
  const points = [...histograms.plane(0).keys()];
  const chiSquared = (a, b) => sum(a.map((value, bin) => (value - b[bin]) ** 2 / (value + b[bin])));
  const kernel = new Matrix(
    points.map((a) => points.map((b) => Math.exp(-chiSquared(pointOf(histograms, a), pointOf(histograms, b))))),
  );
  const columns = chiSquaredColumns(arena, histograms, histograms, unmonitored);
  for (const point of points) expect(columns.plane(point)[5]).toBeCloseTo(kernel.get(point, 5), 5);

  const centring = Matrix.eye(count).sub(1 / count);
  const ridge = Matrix.eye(count, count, RIDGE * count);
  const cost = centring.mmul(inverse(centring.mmul(kernel).mmul(centring).add(ridge))).mmul(centring);
  const [labels, predicted] = [randomField(arena, count, 1, 5), Field.zeros(arena, count)];
  const ones = Field.zeros(arena, count).fill(1);
  regressionFilter(arena, histograms, points, unmonitored).add(labels, predicted, { before: ones, after: ones });
  const expected = Matrix.sub(centring, cost.mul(RIDGE * count)).mmul(Matrix.columnVector([...labels.plane(0)]));
  for (const point of points) expect(predicted.data[point]).toBeCloseTo(expected.get(point, 0), 3);
});
