import { describe, expect, test } from 'vitest';
import { pixelFeatures } from '../../../../native-worker/solvers/crf/features.ts';
import { ExactFilter } from '../../../../native-worker/solvers/crf/filters/exact.ts';
import { GridGaussian } from '../../../../native-worker/solvers/crf/filters/grid-gaussian.ts';
import { Lattice } from '../../../../native-worker/solvers/crf/filters/lattice.ts';
import { gaussianNystrom } from '../../../../native-worker/solvers/crf/filters/nystrom.ts';
import { addOrderedByLevels } from '../../../../native-worker/solvers/crf/filters/ordered.ts';
import { unmonitored } from '../../../../native-worker/solvers/monitor.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { dot, fieldOf, gaussianMatrix, range, rowsOf, sum, testArena, times } from '../../../support/crf.ts';
import { labelledScene } from '../../../support/labelled-scene.ts';
import { largestDifference, noise } from '../../../support/rasters.ts';

function uniform(count, planes, from = 0, to = 1, seed = planes) {
  const random = new Random(seed + count);
  return fieldOf(testArena(), count, planes, () => random.uniform(from, to));
}

function filtered(
  add,
  source,
  scales = { before: uniform(source.count, 1, 1, 1), after: uniform(source.count, 1, 1, 1) },
) {
  const target = source.like(testArena());
  add(source, target, scales);
  return rowsOf(target);
}
const plain = (filter) => filter.add.bind(filter);
const ordered = (filter) => filter.addOrdered.bind(filter);
const someScales = (count) => ({ before: uniform(count, 1, 0.5, 2, 8), after: uniform(count, 1, 0.5, 2, 9) });

function relativeError(found, expected) {
  const wanted = expected.flat();
  const errors = found.flat().map((value, at) => value - wanted[at]);
  return Math.sqrt(dot(errors, errors) / dot(wanted, wanted));
}

/** Splatting, blurring and slicing with the elevation, rounding and ranks of Adams, Baek and Davis. */
function referenceLattice(points, values) {
  const d = points[0].length;
  const simplices = points.map((point) => {
    const scaled = point.map((value, i) => (value * (d + 1) * Math.sqrt(2 / 3)) / Math.sqrt((i + 1) * (i + 2)));
    const elevated = range(d + 1).map((i) => sum(scaled.slice(i)) - i * (scaled[i - 1] ?? 0));
    const nearest = elevated.map((value) => (d + 1) * Math.round(value / (d + 1)));
    const offsets = elevated.map((value, i) => value - nearest[i]);
    const unwrapped = offsets.map((own) => offsets.filter((other) => other > own).length + sum(nearest) / (d + 1));
    const ranks = unwrapped.map((rank) => (rank + d + 1) % (d + 1));
    const origin = nearest.map((value, i) => value + ranks[i] - unwrapped[i]);
    const share = (rank) => (elevated[ranks.indexOf(rank)] - origin[ranks.indexOf(rank)]) / (d + 1);
    return range(d + 1).map((k) => ({
      key: origin.map((value, i) => value + k - (ranks[i] > d - k ? d + 1 : 0)),
      weight: k === 0 ? 1 + share(d) - share(0) : share(d - k) - share(d - k + 1),
    }));
  });
  const keys = new Map(simplices.flat().map(({ key }) => [String(key), key]));
  let mass = new Map();
  simplices.forEach((corners, point) =>
    corners.forEach(({ key, weight }) => mass.set(String(key), (mass.get(String(key)) ?? 0) + weight * values[point])),
  );
  for (const axis of [...range(d + 1), ...range(d + 1).reverse()]) {
    const at = (key, way) => mass.get(String(key.map((value, i) => value + way * (i === axis ? -d : 1)))) ?? 0;
    mass = new Map([...keys].map(([name, key]) => [name, (at(key, -1) + 6 * at(key, 0) + at(key, 1)) / 8]));
  }
  const gain = ((4 * Math.PI) / 3) ** (d / 2) * Math.sqrt(d + 1);
  return simplices.map((corners) => gain * sum(corners.map(({ key, weight }) => weight * mass.get(String(key)))));
}

test('the exact filter is the kernel matrix, plain and ordered', () => {
  const [features, source, scales] = [uniform(37, 3, 0, 3), uniform(37, 2), someScales(37)];
  const filter = new ExactFilter(features);
  const matrix = gaussianMatrix(rowsOf(features)).map((row, i) =>
    row.map((value, j) => scales.after.data[i] * value * scales.before.data[j]),
  );
  const rows = rowsOf(source);
  expect(relativeError(filtered(plain(filter), source, scales), times(matrix, rows))).toBeLessThan(1e-6);
  const signed = rows.map((row, i) =>
    row.map((own, l) =>
      dot(
        matrix[i],
        rows.map((other) => Math.sign(own - other[l])),
      ),
    ),
  );
  expect(relativeError(filtered(ordered(filter), source, scales), signed)).toBeLessThan(1e-6);
});

test.each([
  [1, 9, 1],
  [13, 1, 2],
  [21, 14, 0.6],
  [16, 11, 3],
])('the grid Gaussian is the exact filter on %i × %i pixels at a width of %f', (width, height, deviation) => {
  const [image, arena] = [noise({ width, height }), testArena()];
  const [source, scales] = [uniform(width * height, 2), someScales(width * height)];
  const exact = filtered(plain(new ExactFilter(pixelFeatures(arena, image, deviation))), source, scales);
  expect(relativeError(filtered(plain(new GridGaussian(arena, image, deviation)), source, scales), exact)).toBeLessThan(
    2e-3,
  );
});

describe('the lattice', () => {
  test.each([
    [1, 50, 1],
    [2, 8301, 2],
    [3, 401, 3],
    [5, 203, 5],
  ])('in %i dimensions, on %i points and %i channels, matches a plain one', (dimensions, count, channels) => {
    const [features, source] = [uniform(count, dimensions, -2, 2), uniform(count, channels, -1, 1, 7)];
    const expected = range(channels).map((channel) => referenceLattice(rowsOf(features), source.plane(channel)));
    const found = filtered(plain(new Lattice(testArena(), features)), source);
    expect(
      relativeError(
        found,
        range(count).map((point) => expected.map((plane) => plane[point])),
      ),
    ).toBeLessThan(2e-4);
  });

  test('tracks the exact sum, in scale too, plain and ordered', () => {
    const { image, truth } = labelledScene(64, 48);
    const features = pixelFeatures(testArena(), image, 10, 15);
    const source = fieldOf(testArena(), features.count, 2, (pixel, label) =>
      label ? (pixel % 10) / 9 : truth.data[pixel] & 1,
    );
    const [lattice, exact] = [new Lattice(testArena(), features), new ExactFilter(features)];
    for (const way of [plain, ordered])
      expect(relativeError(filtered(way(lattice), source), filtered(way(exact), source))).toBeLessThan(0.1);
  });

  test('is symmetric and positive semidefinite where most vertices are missing', () => {
    const lattice = new Lattice(testArena(), uniform(40, 5, 0, 3));
    const matrix = filtered(
      plain(lattice),
      fieldOf(testArena(), 40, 40, (point, plane) => Number(point === plane)),
    );
    expect(
      relativeError(
        matrix,
        range(40).map((column) => matrix.map((row) => row[column])),
      ),
    ).toBeLessThan(1e-6);
    const vectors = uniform(40, 20, -1, 1);
    const products = times(matrix, rowsOf(vectors));
    for (const plane of range(20))
      expect(
        dot(
          products.map((row) => row[plane]),
          vectors.plane(plane),
        ),
      ).toBeGreaterThan(0);
  });

  test('filters in order as one plain filtering for each level does', () => {
    const lattice = new Lattice(testArena(), uniform(8301, 5, 0, 3));
    const [scores, scales] = [uniform(8301, 2), someScales(8301)];
    const byLevels = filtered((...fields) => addOrderedByLevels(lattice, ...fields), scores, scales);
    expect(relativeError(filtered(ordered(lattice), scores, scales), byLevels)).toBeLessThan(1e-5);
  });

  test('keeps distant clusters apart across batches, as its table grows', () => {
    const count = 300_000;
    const features = fieldOf(testArena(), count, 2, (point, axis) =>
      axis ? Math.floor(point / 30_000) * 50 : point % 1000,
    );
    const source = fieldOf(testArena(), count, 1, (point) => Math.floor(point / 30_000) + 1);
    const lattice = new Lattice(testArena(), features);
    const ones = source.like(testArena()).fill(1);
    const [sums, weights] = [source, ones].map((own) => {
      const target = own.like(testArena());
      lattice.add(own, target, { before: ones, after: ones });
      return target.data;
    });
    expect(lattice.vertices).toBeGreaterThan(10_000);
    expect(
      largestDifference(
        sums.map((own, point) => own / weights[point]),
        source.data,
      ),
    ).toBeLessThan(1e-4);
  });
});

test('Nyström is exact with every point as a landmark, and comes closer as its rank grows', () => {
  const [features, source, scales] = [uniform(90, 3, 0, 5), uniform(90, 2), someScales(90)];
  const exact = filtered(plain(new ExactFilter(features)), source, scales);
  const [few, more, all] = [10, 40, 90].map((rank) =>
    relativeError(filtered(plain(gaussianNystrom(testArena(), features, rank, unmonitored)), source, scales), exact),
  );
  expect(more).toBeLessThan(few / 3);
  expect(all).toBeLessThan(1e-3);
});
