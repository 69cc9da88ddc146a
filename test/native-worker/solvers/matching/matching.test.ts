import { expect, test } from 'vitest';
import { compose, distance, invert, project } from '../../../../native-worker/api/geometry.ts';
import { Arena } from '../../../../native-worker/parallel/index.ts';
import { matchConstellations } from '../../../../native-worker/solvers/matching/constellations.ts';
import { DESCRIPTOR_LENGTH, detectSift, detectStars } from '../../../../native-worker/solvers/matching/sift.ts';
import { matchFeatures } from '../../../../native-worker/solvers/matching/match.ts';
import { phaseCorrelate } from '../../../../native-worker/solvers/matching/phase-correlation.ts';
import { tiltedFeatures } from '../../../../native-worker/solvers/matching/asift.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { shoot, VIEW } from '../../../support/alignment.ts';
import { camera, mapped, plane, shared, spots, warped } from '../../../support/scenes.ts';

const correct = (matches, truth) => matches.filter(({ from, to }) => distance(project(truth, from), to) < 2);

test.each([2.5, 5, 9])('a blob of size %f is found at its place and size', (size) => {
  using arena = new Arena();
  const centre = [60.3, 50.6];
  const blob = plane(
    { width: 128, height: 112 },
    (x, y) => 200 * Math.exp(-0.5 * (distance([x, y], centre) / size) ** 2),
  );
  const [keypoint] = detectSift(shared(arena, blob), 1).keypoints;
  expect(distance(keypoint.position, centre)).toBeLessThan(0.05 * size);
  expect(Math.abs(keypoint.scale / size - 0.9)).toBeLessThan(0.1);
  expect(keypoint.contrast).toBeGreaterThan(0);
});

test('keypoints match across rotation, zoom and exposure', () => {
  using arena = new Arena();
  const shots = [
    shoot(),
    shoot({ degrees: 115, zoom: 1.6 }, (picture) => mapped(picture, (value) => 0.3 * value + 20)),
  ];
  const matches = matchFeatures(...shots.map(({ picture }) => detectSift(shared(arena, picture), 1000)), 0.75);
  const right = correct(matches, compose(invert(shots[1].matrix), shots[0].matrix));
  expect(right.length).toBeGreaterThan(100);
  expect(right.length / matches.length).toBeGreaterThan(0.9);
});

test('a slanted view matches a foreshortened picture that the plain one cannot', () => {
  using arena = new Arena();
  const squeeze = [2.5, 0, 0, 0, 1, 0, 0, 0, 1];
  const { picture } = shoot();
  const side = detectSift(shared(arena, warped(picture, squeeze, { ...VIEW, width: 128 })), 1000);
  const count = (features) => correct(matchFeatures(features, side), invert(squeeze)).length;
  expect(count(tiltedFeatures(shared(arena, picture), 0))).toBeGreaterThan(
    5 * count(detectSift(shared(arena, picture), 1200)) + 20,
  );
});

test('matching picks the neighbours that a plain search does', () => {
  const random = new Random(1);
  const features = (count) => ({
    keypoints: Array.from({ length: count }, (_, i) => ({ position: [i, 0] })),
    descriptors: Int16Array.from({ length: count * DESCRIPTOR_LENGTH }, () => random.index(200)),
  });
  const [first, second] = [features(70), features(300)];
  const vector = ({ descriptors }, i) => [...descriptors.subarray(i * DESCRIPTOR_LENGTH, (i + 1) * DESCRIPTOR_LENGTH)];
  const matches = matchFeatures(first, second, 1);
  expect(matches.length).toBeGreaterThan(30);
  for (const { from, to, ratio } of matches) {
    const own = vector(first, from[0]);
    const distances = second.keypoints.map((_, i) =>
      Math.hypot(...vector(second, i).map((value, k) => value - own[k])),
    );
    const [nearest, next] = distances.toSorted((a, b) => a - b);
    expect(to[0]).toBe(distances.indexOf(nearest));
    expect(ratio).toBeCloseTo(nearest / next, 9);
  }
});

test.each([
  [3.4, -7.7],
  [-105, 78],
])('phase correlation finds a shift of (%f, %f)', (x, y) => {
  using arena = new Arena();
  const [peak] = phaseCorrelate(shared(arena, shoot().picture), shared(arena, shoot({ x: -x, y: -y }).picture));
  expect(distance(peak.shift, [x, y])).toBeLessThan(0.2);
  expect(peak.strength).toBeGreaterThan(10);
});

test('constellations match a turned sky in which a fifth of the stars differ', () => {
  using arena = new Arena();
  const random = new Random(3);
  const lights = Array.from({ length: 60 }, () => [
    random.uniform(10, 310),
    random.uniform(10, 230),
    random.uniform(60, 250),
  ]);
  const turn = camera(VIEW, VIEW, { degrees: 160, zoom: 1.2 });
  const turned = lights.slice(0, 54).map(([x, y, brightness]) => [...project(turn, [x, y]), brightness]);
  const stars = [lights.slice(6), turned].map((sky) =>
    detectStars(shared(arena, spots(VIEW, sky, 1.1)), 80).map(({ position }) => position),
  );
  expect(correct(matchConstellations(...stars).slice(0, 20), turn).length).toBeGreaterThan(15);
});
