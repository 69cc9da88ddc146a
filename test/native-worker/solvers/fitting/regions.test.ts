import { expect, test } from 'vitest';
import { regionsOptions } from '../../../../native-worker/tools/structures/api/regions.ts';
import { codeRegions, descriptionLength } from '../../../../native-worker/solvers/fitting/regions/coding.ts';
import { colourRegions } from '../../../../native-worker/solvers/fitting/regions/colour.ts';
import { codeFor } from '../../../../native-worker/solvers/fitting/regions/histograms.ts';
import { unmonitored } from '../../../../native-worker/solvers/monitor.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { misclassified } from '../../../support/planted.ts';
import { paint } from '../../../support/rasters.ts';

const SIZE = { width: 90, height: 60 };
const SHADES = [
  [0.2, 0.5, 0.7],
  [0.5, 0.2, 0.3],
  [0.8, 0.7, 0.2],
];

/** Two separate discs share the third label. */
const labelAt = (x, y) => (Math.hypot((x % 45) - 22, y - 30) < 13 ? 3 : x < 45 ? 1 : 2);
const TRUTH = Array.from({ length: SIZE.width * SIZE.height }, (_, i) =>
  labelAt(i % SIZE.width, Math.floor(i / SIZE.width)),
);

function scene(channels) {
  const random = new Random(1);
  return paint({ ...SIZE, channels }, (x, y, channel) => SHADES[labelAt(x, y) - 1][channel] + random.normal(0.04));
}

const options = (given = {}) => ({ ...regionsOptions.parse(given), seed: 0 });

test.each([1, 3])('three regions are found in %i noisy channels, and the energy never rises', (channels) => {
  const { labels, energies } = colourRegions(scene(channels), options(), unmonitored);
  expect(Math.max(...labels.data)).toBe(3);
  expect(misclassified([...labels.data], TRUTH)).toBeLessThan(0.005);
  expect(energies).toEqual(energies.toSorted((a, b) => b - a));
});

test('the description length is that of equation 39, worked by hand', () => {
  // The left half has two equally likely levels and the right half four.
  const picture = paint({ width: 200, height: 100, channels: 1 }, (x) => (x < 100 ? x % 2 : 10 + (x % 4)) / 255);
  const labels = paint({ width: 200, height: 100, channels: 1 }, (x) => (x < 100 ? 1 : 2) / 255);
  const { bits } = descriptionLength(picture, labels, Infinity, unmonitored).coding;
  expect(bits).toMatchObject({ switches: 6 * 100, models: 2 * 1000 });
  expect(bits.intensities / (10_000 * 1 + 10_000 * 2)).toBeCloseTo(1, 2);
});

test('lossless coding keeps every pixel, beats one histogram, and its energy is its length', () => {
  const picture = scene(1);
  const { coding, reconstruction, labels, energies } = codeRegions(
    picture,
    options({ method: 'lossless' }),
    unmonitored,
  );
  const single = descriptionLength(picture, { ...SIZE, data: labels.data.map(() => 1) }, Infinity, unmonitored).coding;
  expect(reconstruction.data).toEqual(picture.data);
  expect(coding.bits.total).toBeLessThan(0.95 * single.bits.total);
  expect(energies.at(-1) / coding.bits.total).toBeCloseTo(1, 2);
});

test('lossy coding trades bits for error, and reports the error of its reconstruction', () => {
  const picture = scene(1);
  const [fine, coarse] = [2, 6].map((tolerance) =>
    codeRegions(picture, options({ method: 'lossy', tolerance }), unmonitored),
  );
  expect(coarse.coding.bits.total).toBeLessThan(0.8 * fine.coding.bits.total);
  expect(fine.coding.error).toBeCloseTo(2, 0);
  const squares = picture.data.reduce((sum, level, i) => sum + (level - coarse.reconstruction.data[i]) ** 2, 0);
  expect(coarse.coding.error).toBeCloseTo(Math.sqrt(squares / picture.data.length), 10);
});

test("a code obeys Kraft's equality, and its table holds the cheapest level for each", () => {
  const counts = Float64Array.from({ length: 256 }, (_, level) =>
    Math.round(500 * Math.exp(-(((level - 90) / 25) ** 2))),
  );
  const { bits, costs } = codeFor(counts, 0.03);
  expect(bits.reduce((sum, length) => sum + 2 ** -length, 0)).toBeCloseTo(1, 10);
  expect(costs).toEqual(
    costs.map((_, level) => Math.min(...bits.map((length, i) => length + 0.03 * (level - i) ** 2))),
  );
});
