import { expect, test } from 'vitest';
import { distance, invert, project, toFrame } from '../../native-worker/api/geometry.ts';
import { motionOf } from '../../native-worker/tools/align/api/motion.ts';
import { twist } from '../../renderer/tools/align/motion.ts';
import { areaOf, placementOf, visibleTiles } from '../../renderer/viewer/tiling.ts';
import { matchHistograms } from '../../renderer/viewer/tones.ts';
import { moved } from '../support/shots.ts';

const canvas = { width: 1000, height: 800 };
const picture = { width: 12_000, height: 8000 };
const zoomed =
  (scale, left = 0, top = 0) =>
  ([x, y]) => [(x + 0.5 - left) * scale, (y + 0.5 - top) * scale];
const tilesFor = (toCanvas, transform) =>
  visibleTiles(picture, placementOf({ picture, transform }, picture, toCanvas), canvas);

test('a frame is drawn where its transform, lens distortion included, says that it matches the reference', () => {
  const reference = { width: 9000, height: 7000 };
  const transform = {
    matrix: [1.1, 0.1, 300, -0.05, 1.05, 200, 1e-5, -2e-5, 1],
    radial: { reference: 0.04, frame: -0.03 },
  };
  const place = placementOf({ picture, transform }, reference, (point) => point);
  for (const point of [
    [0, 0],
    [8000, 500],
    [4000, 6900],
  ]) {
    const [x, y] = toFrame(transform, point, reference, picture);
    expect(distance(place(x + 0.5, y + 0.5), point)).toBeLessThan(1e-6);
  }
});

test.each([
  [1 / 12, 3],
  [0.5, 1],
  [1, 0],
  [8, 0],
])('at a scale of %d, a few tiles of level %d cover the view', (scale, level) => {
  const [left, top] = scale < 0.1 ? [0, 0] : [5000, 3000];
  const tiles = tilesFor(zoomed(scale, left, top));
  expect(tiles.length).toBeLessThanOrEqual(9);
  expect(new Set(tiles.map(({ address }) => address.level))).toEqual(new Set([level]));
  const areas = tiles.map(({ address }) => areaOf(picture, address));
  expect(Math.min(...areas.map(({ x }) => x))).toBeLessThanOrEqual(left);
  expect(Math.max(...areas.map(({ x, width }) => x + width))).toBeGreaterThanOrEqual(left + canvas.width / scale);
});

test('a frame that reaches past the horizon does not ask for all its tiles', () => {
  const matrix = invert([1, 0, 0, 0, 1, 0, 0, -1.5e-4, 1]);
  expect(tilesFor(zoomed(1 / 12), { matrix }).length).toBeLessThan(60);
});

test('matching histograms undoes a change of exposure', () => {
  expect(matchHistograms([0, 3, 1, 2, 0, 0, 0], [0, 0, 3, 0, 1, 0, 2]).slice(1, 4)).toEqual([2, 4, 6]);
});

test('the motion read from a matrix is the one that made it', () => {
  const { shift, rotation, scale } = motionOf(
    moved(12, -7, 30, 1.2),
    { width: 641, height: 481 },
    { width: 641, height: 481 },
  );
  expect([...shift, rotation, scale]).toEqual([12, -7, 30, 1.2].map((value) => expect.closeTo(value)));
});

test('a twist holds its pivot and carries the pointer', () => {
  const matrix = twist([10, 20], [50, 20], [10, 100]);
  expect([project(matrix, [10, 20]), project(matrix, [50, 20])]).toEqual([
    [10, 20],
    [10, 100],
  ]);
});
