import { describe, expect, test, vi } from 'vitest';
import { centreOfMatch } from '../../../../native-worker/tools/find/api/find.ts';
import { distance } from '../../../../native-worker/api/geometry.ts';
import {
  FeatureExtractor,
  distanceWeights,
  featureKernels,
  featuresAt,
  orientationAt,
} from '../../../../native-worker/solvers/search/rotated/features.ts';
import {
  accumulatorHough,
  matrixHough,
  packVotes,
  readVotes,
} from '../../../../native-worker/solvers/search/rotated/hough.ts';
import { instabilityOf, matchParts } from '../../../../native-worker/solvers/search/rotated/parts.ts';
import { PoseScorer } from '../../../../native-worker/solvers/search/rotated/pose-scorer.ts';
import { searchRotated } from '../../../../native-worker/solvers/search/rotated/search.ts';
import { blurred, cut, deadLeaves, mapped, noisy, plane, shared } from '../../../support/scenes.ts';
import { pasted, searchable, searchOptions, testArena } from '../../../support/search.ts';

const RADIUS = 10;
const scene = blurred(deadLeaves({ width: 150, height: 150 }, 21), 1);
const describePlane = (arena, source) =>
  new FeatureExtractor(arena, RADIUS).describe(arena, shared(arena, source), true);
const turnBetween = (first, second, whole) => Math.abs(first - second - whole * Math.round((first - second) / whole));
const isAngle = (byte) => byte >= 4 && byte < 8;
const gapsBetween = (first, second) =>
  Array.from(first, (value, byte) =>
    isAngle(byte) ? turnBetween(value, second[byte], 256) : Math.abs(value - second[byte]),
  );

describe('features', () => {
  const PIXELS = [
    [10, 10],
    [75, 30],
    [107, 108],
    [108, 107],
    [139, 120],
  ];

  test('equal those from direct sums', () => {
    const arena = testArena();
    const features = describePlane(arena, scene);
    for (const [x, y] of PIXELS) {
      const { data } = cut(scene, { x: x - RADIUS, y: y - RADIUS, width: 21, height: 21 });
      const sums = featureKernels(arena, RADIUS).map(({ real, imaginary }) =>
        [real, imaginary].map((part) => part.reduce((sum, weight, i) => sum + weight * data[i], 0)),
      );
      const versor = (values) => values.map((value) => value / values.reduce((sum, each) => sum + Math.abs(each), 0));
      const angles = sums.slice(0, 4).map(([re, im]) => (Math.atan2(im, re) * 128) / Math.PI);
      const expected = [
        ...versor(sums.slice(0, 4).map((sum) => Math.hypot(...sum))).map((share) => 255 * share),
        ...[2, 3, 4].map((order) => angles[order - 1] - order * angles[0]),
        angles[0],
        ...versor(sums.slice(4).flat()).map((share) => 128 + 127 * share),
      ];
      expect(Math.max(...gapsBetween(featuresAt(features, [x, y]), expected))).toBeLessThan(0.55);
    }
  });

  test('survive a quarter turn and a change of light, which the orientation follows', () => {
    const arena = testArena();
    const turned = plane(scene, (x, y) => 0.6 * scene.data[(149 - x) * 150 + y] + 70);
    const [before, after] = [scene, turned].map((source) => describePlane(arena, source));
    for (const [x, y] of PIXELS) {
      const expected = Array.from(featuresAt(before, [x, y]), (value, byte) => (byte === 7 ? value + 64 : value));
      expect(Math.max(...gapsBetween(featuresAt(after, [149 - y, x]), expected))).toBeLessThanOrEqual(1);
    }
  });

  test('keep their orientation under noise and a half-pixel shift where they are stable, and only there', () => {
    const arena = testArena();
    const shifted = noisy(pasted(scene, scene, [{ centre: [75, 75] }]), 0.005 * 255, 1);
    const [before, after] = [scene, shifted].map((source) => describePlane(arena, source));
    const instability = instabilityOf(arena, before, distanceWeights(arena, 'magnitudes'));
    const changes = { stable: [], unstable: [] };
    for (let y = 12; y < 138; y++) {
      for (let x = 12; x < 138; x++) {
        const degrees =
          (turnBetween(orientationAt(before, [x, y]), orientationAt(after, [x, y]), 2 * Math.PI) * 180) / Math.PI;
        // The paper's table 1 asks for a magnitude of 0.01.
        const at = y * before.stride + x;
        changes[instability.data[at] < 1 && before.strengths[at] >= 2.55 ? 'stable' : 'unstable'].push(degrees);
      }
    }
    expect(changes.stable.length).toBeGreaterThan(100);
    expect(Math.max(...changes.stable)).toBeLessThan(9);
    expect(Math.max(...changes.unstable)).toBeGreaterThan(90);
  });

  test('are compared by the weighted distance of equation 20', () => {
    const arena = testArena();
    const [image, template] = [scene, noisy(scene, 3, 1)].map((source) => describePlane(arena, source));
    const distanceAt = (at) => {
      const gaps = gapsBetween(featuresAt(image, at), featuresAt(template, [75, 30]));
      const total = (values) => values.reduce((sum, value) => sum + value);
      const angles = (gaps[4] / 2 + gaps[5] / 3 + gaps[6] / 4) / (13 / 12) / 128;
      return (3 * (total(gaps.slice(0, 4)) / 510) + 3 * angles + 7 * (total(gaps.slice(8)) / 254)) / 13;
    };
    // A part at the centre votes for the very place that it matches.
    const parted = { features: template, parts: [[75, 30]], centre: [75, 30] };
    const votes = readVotes(matchParts(arena, image, parted, distanceWeights(arena, 'combined'), 6));
    expect(votes[0]).toMatchObject({ x: 75, y: 30 });
    for (const { x, y, weight } of votes) expect(1 - weight).toBeCloseTo(distanceAt([x, y]), 3);
    expect(votes).toEqual(votes.toSorted((first, second) => second.weight - first.weight));
  });
});

test('both Hough transforms solve the example in section 3.3', () => {
  const votes = [
    [123, 137, 0.95, 0.18],
    [125, 137, 0.89, 0.25],
    [165, 4, 0.83, -2.45],
    [228, 36, 0.9, 1.11],
    [123, 135, 0.88, 0.04],
    [1, 22, 0.84, 2.92],
  ].map(([x, y, weight, rotation], index) => ({ x, y, weight, rotation, part: Math.floor(index / 3) }));
  const expected = {
    x: expect.closeTo(123),
    y: expect.closeTo(136.04),
    rotation: expect.closeTo(0.113, 3),
    weight: expect.closeTo(1.83),
  };
  expect(matrixHough(packVotes(testArena(), votes), 3, 1)).toMatchObject([expected]);
  expect(accumulatorHough(testArena(), votes, { width: 240, height: 160 }, 3, 1)).toMatchObject([expected]);
});

test('a pose scores the correlation of the pixels that lie in the image', () => {
  const template = cut(scene, { x: 40, y: 40, width: 23, height: 17 });
  const bright = mapped(scene, (value) => 200 + value / 5);
  const poses = [
    { centre: [51.3, 48.4], rotation: 0.1, scale: 1.05 },
    { centre: [9.5, 100.2], rotation: -3, scale: 0.9 },
  ];
  const expected = poses.map(({ centre, rotation, scale }) => {
    const pairs = Array.from(template.data).flatMap((value, i) => {
      const [u, v] = [scale * ((i % 23) - 11), scale * (Math.floor(i / 23) - 8)];
      const x = centre[0] + u * Math.cos(rotation) - v * Math.sin(rotation);
      const y = centre[1] + u * Math.sin(rotation) + v * Math.cos(rotation);
      const along = (row) =>
        bright.data[150 * row + Math.floor(x)] * (1 - (x % 1)) + bright.data[150 * row + Math.floor(x) + 1] * (x % 1);
      return x < 0 ? [] : [[value, along(Math.floor(y)) * (1 - (y % 1)) + along(Math.floor(y) + 1) * (y % 1)]];
    });
    const means = [0, 1].map((side) => pairs.reduce((sum, pair) => sum + pair[side], 0) / pairs.length);
    const moment = (a, b) => pairs.reduce((sum, pair) => sum + (pair[a] - means[a]) * (pair[b] - means[b]), 0);
    return expect.closeTo(moment(0, 1) / Math.sqrt(moment(0, 0) * moment(1, 1)), 4);
  });
  const scorer = new PoseScorer(searchable(bright), searchable(template), 1000, 0);
  const scores = scorer.score([...poses, { ...poses[0], centre: [0, 0] }]).map(({ score }) => score);
  expect(scores).toEqual([...expected, -1]);
});

describe('the search', () => {
  const thing = cut(scene, { x: 40, y: 40, width: 71, height: 61 });
  const background = blurred(deadLeaves({ width: 340, height: 240 }, 22), 1);
  const POSES = [
    { centre: [70.3, 65.6], degrees: 33, scale: 1 },
    { centre: [250.8, 90.2], degrees: -128, scale: 1.31 },
    { centre: [130.5, 180.1], degrees: 179, scale: 0.76 },
  ];
  const image = noisy(
    mapped(pasted(background, thing, POSES), (value) => 0.7 * value + 30),
    1.5,
    1,
  );
  const search = (within, changes = {}, template = thing) =>
    searchRotated(within, searchable(template), { ...searchOptions(changes), minScore: 0.85 });

  function expectPoses(matches, poses, pixels) {
    expect(matches).toHaveLength(poses.length);
    for (const { centre, degrees, scale } of poses) {
      const match = matches.find((each) => distance(centreOfMatch(each), centre) < pixels);
      expect(turnBetween(match.angle, degrees, 360)).toBeLessThan(2 * pixels);
      expect(Math.abs(match.scale / scale - 1)).toBeLessThan(0.04 * pixels);
    }
  }

  test.each(['matrix-hough', 'accumulator-hough', 'ncc'])('finds every copy precisely by %s', (verification) =>
    expectPoses(search(searchable(image), { verification }), POSES, 0.15),
  );

  test('finds a copy of which a quarter is hidden, if told that it may be', () => {
    const hidden = mapped(thing, (value, x, y) => (x > 35 && y > 30 ? 255 - value : value));
    const covered = searchable(pasted(background, hidden, [POSES[0]]));
    expect(search(covered)).toEqual([]);
    expectPoses(search(covered, { occlusion: 0.35, count: 1 }), [POSES[0]], 0.5);
  });

  test('finds a small template', () => {
    const small = cut(scene, { x: 60, y: 50, width: 20, height: 22 });
    const pose = { centre: [100.4, 80.7], degrees: 70, scale: 1 };
    expectPoses(search(searchable(pasted(background, small, [pose])), { count: 1 }, small), [pose], 0.5);
  });

  test('finds nothing where the thing is absent', () => expect(search(searchable(background))).toEqual([]));

  test("computes an image's features once for many templates", () => {
    const spy = vi.spyOn(FeatureExtractor.prototype, 'describe');
    const ofImage = () => spy.mock.calls.filter(([, , isTemplate]) => !isTemplate).length;
    const within = searchable(image);
    search(within);
    const first = ofImage();
    search(within, {}, cut(scene, { x: 5, y: 5, width: 64, height: 64 }));
    expect([first > 0, ofImage()]).toEqual([true, first]);
    spy.mockRestore();
  });
});
