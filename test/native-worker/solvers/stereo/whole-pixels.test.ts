import { expect, it } from 'vitest';
import { Arena } from '../../../../native-worker/parallel/index.ts';
import { unmonitored } from '../../../../native-worker/solvers/monitor.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import {
  disparityShifts,
  wholePixelEnergy,
  motionShifts,
  solveWholePixels,
} from '../../../../native-worker/solvers/stereo/whole-pixels.ts';
import { paint } from '../../../support/rasters.ts';
import { badShare, cameraAt, cardBeforeWall, photograph, trueDisparities, viewOf } from '../../../support/stereo.ts';

const USUAL = { method: 'expansion', prior: 'potts', smoothness: 1, cues: true, cycles: 3, seed: 0 };

it('charges the least difference within half a pixel, squared, and doubles the weight between like pixels', () => {
  using arena = new Arena();
  const [size, random] = [{ width: 11, height: 1 }, new Random(1)];
  const rows = [0, 1].map(() => Array.from({ length: size.width }, () => 2 * random.index(14)));
  const views = rows.map((row) =>
    viewOf(
      arena,
      paint(size, (x) => row[x] / 255),
    ),
  );
  const { data, edges, penalty } = wholePixelEnergy(arena, views, disparityShifts({ least: 1, most: 2 }), USUAL);
  const unit = penalty[1];
  const nearest = (level, row, x) => {
    const reach = [row[x - 1] ?? row[x], row[x], row[x + 1] ?? row[x]].map((other) => (other + row[x]) / 2);
    return Math.max(Math.min(...reach) - level, level - Math.max(...reach), 0);
  };
  for (const disparity of [1, 2]) {
    for (let x = disparity; x < size.width; x++) {
      const gap = Math.min(
        nearest(rows[0][x], rows[1], x - disparity),
        nearest(rows[1][x - disparity], rows[0], x),
        20,
      );
      expect(data.costs[(disparity - 1) * size.width + x]).toBe(unit * gap ** 2);
    }
  }
  expect([...edges.weights]).toEqual(rows[0].slice(1).map((level, x) => (Math.abs(level - rows[0][x]) <= 5 ? 40 : 20)));
});

const SIZE = { width: 72, height: 48 };
const cards = cardBeforeWall(SIZE.width);
const first = photograph(cards, cameraAt(SIZE, [0, 0, 0]));

function solve(position, shifts, settings) {
  using arena = new Arena();
  const views = [first, photograph(cards, cameraAt(SIZE, position))].map((photo) => viewOf(arena, photo));
  return solveWholePixels(views, shifts, { ...USUAL, ...settings }, { monitor: unmonitored });
}

const disparities = (settings) => solve([0.5, 0, 0], disparityShifts({ least: 1, most: 11 }), settings);

it.each([
  ['expansion', 'potts'],
  ['swap', 'truncated-quadratic'],
  ['irgc', 'cauchy'],
  ['exact', 'linear'],
])('finds disparities by %s with the %s prior', (method, prior) => {
  const { field, energies } = disparities({ method, prior });
  const truth = trueDisparities(first, cameraAt(SIZE, [0, 0, 0]), 0.5);
  expect(badShare(field.channels[0], truth, 1, (pixel) => pixel % SIZE.width > 6)).toBeLessThan(0.08);
  expect(energies).toEqual(energies.toSorted((a, b) => b - a));
});

it('reaches no lower an energy by moves than exactly', () => {
  const [exact, ...moves] = ['exact', 'expansion', 'swap'].map((method) => disparities({ method, prior: 'linear' }));
  for (const { energies } of moves) expect(energies.at(-1)).toBeGreaterThanOrEqual(exact.energies[0]);
});

it.each([
  ['expansion', 'truncated-linear'],
  ['swap', 'truncated-quadratic'],
])('finds motion in two dimensions by %s', (method, prior) => {
  const { field } = solve([0.24, -0.18, 0], motionShifts({ least: -5, most: 0 }, { least: 0, most: 4 }), {
    method,
    prior,
  });
  [-0.24, 0.18].forEach((step, axis) => {
    const truth = trueDisparities(first, cameraAt(SIZE, [0, 0, 0]), step);
    expect(badShare(field.channels[axis], truth, 1, (pixel) => !field.occluded[pixel])).toBeLessThan(0.08);
  });
});
