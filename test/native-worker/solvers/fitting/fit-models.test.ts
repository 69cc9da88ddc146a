import { describe, expect, test } from 'vitest';
import { fitOptions } from '../../../../native-worker/tools/structures/api/fit.ts';
import { distance } from '../../../../native-worker/api/geometry.ts';
import { whyUnfittable } from '../../../../native-worker/solvers/fitting/degeneracy.ts';
import { costAlong } from '../../../../native-worker/solvers/fitting/families/intervals.ts';
import { fitModels } from '../../../../native-worker/solvers/fitting/fit-models.ts';
import { nearestNeighbours, squaredDistance } from '../../../../native-worker/solvers/fitting/neighbours.ts';
import { findEdgePoints } from '../../../../native-worker/solvers/fitting/photo-points.ts';
import { allRows, pointsOf } from '../../../../native-worker/solvers/fitting/points.ts';
import { unmonitored } from '../../../../native-worker/solvers/monitor.ts';
import {
  BODIES,
  FIVE_LINES,
  inCluster,
  misclassified,
  onCircle,
  onSegment,
  PLANES,
  plant,
} from '../../../support/planted.ts';
import { paint } from '../../../support/rasters.ts';

/** Every fit also checks that its energy never rose. */
function fitPoints(model, points, { prior = undefined, ...options } = {}) {
  const found = fitModels(points, { ...fitOptions.parse({ model, ...options }), seed: 0, prior }, unmonitored);
  expect(found.energies).toEqual(found.energies.toSorted((a, b) => b - a));
  expect(found.stopReason).toBe('converged');
  return found;
}

const fit = (model, rows, options = {}) => fitPoints(model, pointsOf(rows, rows[0].length), options);

describe('planted models are found without their number or noise', () => {
  test.each([0.3, 2])("the paper's five lines among 180 outliers, with noise %f", (noise) => {
    const { rows, truth } = plant(FIVE_LINES, { each: 60, outliers: 180, noise });
    const { models, labels } = fit('line', rows);
    expect(models).toHaveLength(5);
    expect(misclassified(labels, truth)).toBeLessThan(0.04 + 0.05 * noise);
    for (const model of models) expect(Math.abs(Math.log(model.noise / noise))).toBeLessThan(0.5);
  });

  test('two intervals on one line stay apart, and their ends are found', () => {
    const ends = [
      [
        [20, 100],
        [220, 150],
      ],
      [
        [420, 200],
        [620, 250],
      ],
      [
        [300, 20],
        [260, 460],
      ],
    ];
    const { rows } = plant(
      ends.map((pair) => onSegment(...pair)),
      { each: 80, outliers: 100, noise: 1 },
    );
    const { models } = fit('interval', rows);
    expect(models).toHaveLength(3);
    const found = models.flatMap(({ from, to }) => [from, to]);
    for (const end of ends.flat()) expect(Math.min(...found.map((own) => distance(own, end)))).toBeLessThan(15);
  });

  test('crossing and concentric circles', () => {
    const circles = [
      [[200, 240], 60],
      [[200, 240], 110],
      [[360, 220], 150],
    ];
    const { rows } = plant(
      circles.map((circle) => onCircle(...circle)),
      { each: 80, outliers: 120, noise: 1 },
    );
    const models = fit('circle', rows).models.toSorted((a, b) => a.radius - b.radius);
    expect(models).toHaveLength(3);
    circles.forEach(([centre, radius], i) => {
      expect(distance(models[i].centre, centre)).toBeLessThan(0.7);
      expect(models[i].radius).toBeCloseTo(radius, 0);
    });
  });

  test.each([0, 60])('Gaussian clusters among %i outliers, whatever the units of each axis', (outliers) => {
    const clusters = [
      inCluster([150, 120], [35, 12], 0.5),
      inCluster([450, 150], [20, 40]),
      inCluster([300, 370], [50, 20]),
    ];
    const { rows, truth } = plant(clusters, { each: 150, outliers, noise: 0 });
    const { models, labels } = fit(
      'gaussian',
      rows.map(([x, y]) => [x, y / 1000]),
    );
    expect(models).toHaveLength(3);
    expect(misclassified(labels, truth)).toBeLessThan(0.07);
    const [xx, xy] = models.find(({ mean }) => mean[0] < 200).covariance;
    expect(Math.sqrt(xx) / 35).toBeCloseTo(1, 0.6);
    expect((1000 * xy) / xx).toBeCloseTo(0.5, 0.8);
  });

  test.each([
    ['homography', PLANES],
    ['motion', BODIES],
  ])('three of the model %s', (model, sources) => {
    const { rows, truth } = plant(sources, { each: 60, outliers: 120, noise: 0.5 });
    const { models, labels } = fit(model, rows);
    expect(models).toHaveLength(3);
    expect(misclassified(labels, truth)).toBeLessThan(0.03);
  });

  test("a motion's matrix has rank two, and takes exact matches to their epipolar lines", () => {
    const { rows } = plant(BODIES.slice(0, 1), { each: 40, outliers: 0, noise: 0 });
    const [{ matrix, count }] = fit('motion', rows).models;
    const [a, b, c, d, e, f, g, h, i] = matrix;
    expect(count).toBe(40);
    expect(a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)).toBeCloseTo(0, 15);
    for (const [x, y, u, v] of rows) {
      const line = [a * x + b * y + c, d * x + e * y + f, g * x + h * y + i];
      expect((u * line[0] + v * line[1] + line[2]) / Math.hypot(line[0], line[1])).toBeCloseTo(0, 3);
    }
  });

  test('more points than are searched are all labelled', () => {
    const { rows, truth } = plant(FIVE_LINES.slice(0, 2), { each: 3000, outliers: 1000, noise: 1 });
    expect(misclassified(fit('line', rows, { proposals: 20 }).labels, truth)).toBeLessThan(0.03);
  });

  test("a disc's edge gives its circle to a fraction of a pixel", () => {
    const disc = paint({ width: 200, height: 160 }, (x, y) => 40.5 - Math.hypot(x - 90.3, y - 70.6));
    const { points, prior } = findEdgePoints(disc);
    const { models } = fitPoints('circle', points, { prior });
    expect(models).toHaveLength(1);
    expect(distance(models[0].centre, [90.3, 70.6])).toBeLessThan(0.05);
    expect(models[0].radius).toBeCloseTo(40, 0.7);
  });
});

test.each(['line', 'interval', 'circle', 'gaussian', 'homography', 'motion'])('noise alone holds no %s', (model) => {
  const { rows } = plant([], { each: 0, outliers: 400, noise: 0 });
  const matches = rows.slice(200).map((row, i) => [...row, ...rows[i]]);
  expect(fit(model, ['homography', 'motion'].includes(model) ? matches : rows.slice(200)).models).toEqual([]);
});

test('the detail decides whether a weak line is kept', () => {
  const strong = plant(FIVE_LINES.slice(0, 1), { each: 150, outliers: 100, noise: 1 });
  const weak = plant(FIVE_LINES.slice(2, 3), { each: 25, outliers: 0, noise: 1, seed: 2 });
  const counts = [-4, 0].map((detail) => fit('line', [...strong.rows, ...weak.rows], { detail }).models.length);
  expect(counts).toEqual([1, 2]);
});

test('neither the order of the rows nor repeating them changes a fit', () => {
  const { rows } = plant(PLANES, { each: 25, outliers: 20, noise: 0.5 });
  const { labels } = fit('homography', rows);
  expect(fit('homography', [...rows.toReversed(), ...rows]).labels).toEqual([...labels.toReversed(), ...labels]);
});

test('points exactly on a level line, far from the origin, are one line', () => {
  const rows = Array.from({ length: 12 }, (_, i) => [500_000 + 10 * i, 4_000_000]);
  const { models } = fit('line', rows);
  expect(models).toMatchObject([{ count: 12, equation: [expect.closeTo(0), 1, -4_000_000] }]);
});

test('the density along an interval integrates to one', () => {
  let total = 0;
  for (let position = -200; position < 230; position += 0.1) total += 0.1 * Math.exp(-costAlong(position, [3, 23], 2));
  expect(total).toBeCloseTo(1, 4);
});

test('the sweep finds the same neighbours as comparing every pair', () => {
  const points = pointsOf(plant(PLANES, { each: 40, outliers: 40, noise: 1 }).rows, 4);
  const byGap = (row) =>
    allRows(points).sort((a, b) => squaredDistance(points, row, a) - squaredDistance(points, row, b));
  expect(nearestNeighbours(points, 5, unmonitored)).toEqual(allRows(points).map((row) => byGap(row).slice(1, 6)));
});

test.each([
  ['homography', 5, (i) => [i, i * i, i, -i * i], 'too few matches: a plane needs at least 6, and it has 5'],
  ['interval', 9, (i) => [i % 2, 1], 'its points repeat: an interval needs at least 4 different ones, and it has 2'],
  ['circle', 9, (i) => [i, 3 * i + 1], 'all lie on one line'],
  ['gaussian', 9, (i) => [7, i], 'all lie on one line'],
  ['motion', 12, (i) => [i, i * i, i, 2 * i], 'one line in the second view'],
])('degenerate points for the model %s are explained', (model, length, rowAt, message) => {
  const rows = Array.from({ length }, (_, i) => rowAt(i));
  expect(whyUnfittable(pointsOf(rows, rows[0].length), model)).toContain(message);
});
