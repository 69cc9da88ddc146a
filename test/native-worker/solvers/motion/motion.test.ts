import { expect, test } from 'vitest';
import { bend, compose, distance, IDENTITY, invert, project, unbend } from '../../../../native-worker/api/geometry.ts';
import { ransac } from '../../../../native-worker/solvers/motion/ransac.ts';
import { fitMotion } from '../../../../native-worker/solvers/motion/fit.ts';
import { MOTION_MODELS, restrict, linearPartAt } from '../../../../native-worker/solvers/motion/models.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { largestDifference } from '../../../support/rasters.ts';
import { endpointError } from '../../../support/scenes.ts';

const SIZE = { width: 4000, height: 3000 };
const GENERAL = [-0.5, 0.9, 2000, -0.7, -0.6, 3600, 3e-5, -2e-5, 1];

function pairsUnder(matrix, count, random) {
  return Array.from({ length: count }, () => {
    const from = [random.uniform(0, SIZE.width), random.uniform(0, SIZE.height)];
    return { from, to: project(matrix, from) };
  });
}

test('a matrix times its inverse is the identity, and unbending undoes bending', () => {
  expect(largestDifference(compose(GENERAL, invert(GENERAL)), IDENTITY)).toBeLessThan(1e-9);
  expect(distance(unbend(bend([100, 2900], -0.1, SIZE), -0.1, SIZE), [100, 2900])).toBeLessThan(1e-6);
});

test('the stretch of a homography matches finite differences', () => {
  const slope = (axis, dx, dy) =>
    (project(GENERAL, [900 + dx, 700 + dy])[axis] - project(GENERAL, [900 - dx, 700 - dy])[axis]) / 0.02;
  const numeric = [slope(0, 0.01, 0), slope(0, 0, 0.01), slope(1, 0.01, 0), slope(1, 0, 0.01)];
  expect(largestDifference(linearPartAt(GENERAL, [900, 700]), numeric)).toBeLessThan(1e-7);
});

test.each(MOTION_MODELS)('fitting recovers a %s from exact pairs', (model) => {
  const truth = restrict(GENERAL, model, [2000, 1500]);
  expect(endpointError(fitMotion(pairsUnder(truth, 6, new Random(1)), model), truth, SIZE)).toBeLessThan(1e-4);
});

test('fitting follows each pair only in the direction in which it is certain', () => {
  const pairs = [
    { from: [0, 0], to: [3, 99], information: [1, 0, 0] },
    { from: [9, 9], to: [-50, 13], information: [0, 0, 1] },
  ];
  expect(distance(project(fitMotion(pairs, 'translation'), [0, 0]), [3, 4])).toBeLessThan(1e-6);
});

test('too few pairs, or pairs in a line, fix no affine motion', () => {
  const inLine = [0, 1, 2, 3].map((x) => ({ from: [10 * x, 5], to: [10 * x + 1, 7] }));
  expect(fitMotion(inLine.slice(0, 2), 'affine')).toBeUndefined();
  expect(fitMotion(inLine, 'affine')).toBeUndefined();
});

test.each([
  ['similarity', 20],
  ['homography', 80],
])('consensus finds a %s that %i of 280 pairs follow', (model, count) => {
  const random = new Random(2);
  const truth = restrict(GENERAL, model, [2000, 1500]);
  const wrong = pairsUnder(IDENTITY, 280 - count, random).map(({ from }) => ({
    from,
    to: [random.uniform(0, 4000), random.uniform(0, 3000)],
  }));
  const right = pairsUnder(truth, count, random).map(({ from, to }) => ({
    from,
    to: to.map((value) => value + random.normal(0.3)),
  }));
  const { matrix, inliers } = ransac([...wrong, ...right], model, 3, random);
  expect(inliers).toEqual(right);
  expect(endpointError(matrix, truth, SIZE)).toBeLessThan(0.3);
});
