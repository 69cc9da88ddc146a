import { expect, test } from 'vitest';
import { distance, project } from '../../../../native-worker/api/geometry.ts';
import { cornersIn, scanPolygon } from '../../../../native-worker/tools/landmarks/api/mesh.ts';
import { Arena } from '../../../../native-worker/parallel/index.ts';
import { rimAround, triangulate, withRim } from '../../../../native-worker/solvers/appearance/landmarks/mesh.ts';
import { gridOf, meshDomain, meshWarp } from '../../../../native-worker/solvers/appearance/landmarks/mesh-warp.ts';
import {
  completeMean,
  moved,
  similarity,
  similarityBetween,
} from '../../../../native-worker/solvers/appearance/landmarks/procrustes.ts';
import { learnShape, pointsAt, poseOf } from '../../../../native-worker/solvers/appearance/landmarks/shape-model.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { dot } from '../../../../native-worker/solvers/vectors.ts';
import { FACE, meanMiss, specimenPoints } from '../../../support/landmarks.ts';

const shapes = Array.from({ length: 80 }, (_, seed) => specimenPoints(seed));
const PAPER = { variance: 0.95, shapeModes: 30, flexibility: 0 };

/** Hides the points that lie furthest in a random direction. */
function partlyHidden(shape, share, random) {
  const angle = random.uniform(0, 2 * Math.PI);
  const reaches = shape.map(([x, y]) => x * Math.cos(angle) + y * Math.sin(angle));
  const limit = reaches.toSorted((a, b) => b - a)[Math.floor(share * shape.length)];
  return shape.map((at, index) => (reaches[index] > limit ? null : at));
}

test('Procrustes analysis recovers a shape from turned and scaled parts of it', () => {
  const random = new Random(1);
  const parts = [-0.5, 0.5, -0.2, 0.2, 0, 0].map((angle, i) =>
    partlyHidden(moved(similarity(angle, 1 + i, [9 * i, -i]), FACE), 0.25, random),
  );
  const mean = completeMean(parts);
  const placement = similarityBetween(mean, FACE);
  expect(meanMiss(moved(placement, mean), FACE)).toBeLessThan(1e-5);
  expect(placement[3]).toBeCloseTo(0, 5);
});

test('a point that no example shows is named', () => {
  expect(() => completeMean(shapes.map((shape) => shape.with(4, null)))).toThrow('point 5 is hidden in every example');
});

test('with 45% of the points hidden, the mean and the modes stay within the paper’s limits', () => {
  const random = new Random(2);
  const [whole, incomplete] = [shapes, shapes.map((shape) => partlyHidden(shape, 0.45, random))].map((set) =>
    learnShape(completeMean(set), set, PAPER),
  );
  const inPixels = ({ mean }) => moved(similarityBetween(mean, FACE), mean);
  expect(meanMiss(inPixels(incomplete), inPixels(whole))).toBeLessThan(0.5);
  const overlaps = whole.modes.map((mode) =>
    Math.hypot(...incomplete.modes.map((other) => dot(mode.flat(), other.flat()))),
  );
  expect(overlaps.reduce((sum, overlap) => sum + overlap) / overlaps.length).toBeGreaterThan(0.95);
});

test('two examples give one mode, and flexibility adds more', () => {
  const two = shapes.slice(0, 2);
  expect(learnShape(completeMean(two), two, PAPER).modes).toHaveLength(1);
  expect(learnShape(completeMean(two), two, { ...PAPER, flexibility: 1 }).modes.length).toBeGreaterThan(10);
});

const shape = learnShape(completeMean(shapes), shapes, { ...PAPER, flexibility: 1 });
const rim = rimAround(shape.mean, 0.2);
const mesh = { rim, triangles: triangulate(withRim(shape, { rim }).mean) };

test('a pose is read back from its points', () => {
  const pose = {
    placement: similarity(2, 40, [5, 7]),
    coefficients: shape.variances.map((variance, k) => (-1) ** k * Math.sqrt(variance)),
  };
  const points = pointsAt(shape, pose);
  expect(meanMiss(pointsAt(shape, poseOf(shape, points)), points)).toBeLessThan(1e-4);
});

test('triangles cover each pixel of the mesh once', () => {
  const corners = [
    [0, 0],
    [8, 0],
    [8, 6],
    [0, 6],
    [3, 3],
    [5.5, 2],
    [4, 0],
  ];
  const counts = new Array(48).fill(0);
  for (const triangle of triangulate(corners)) {
    scanPolygon(cornersIn(corners, triangle), { x: 0, y: 0, width: 8, height: 6 }, (y, left, right) => {
      for (let x = left; x < right; x++) counts[8 * y + x]++;
    });
  }
  expect(new Set(counts)).toEqual(new Set([1]));
});

test('the mesh warp’s flows are its numerical derivatives', () => {
  using arena = new Arena();
  const grid = gridOf(shape, mesh, 12);
  const domain = meshDomain(arena, grid, mesh);
  const { jacobian, composeInverse, matrices } = meshWarp(arena, domain, grid, shape, mesh);
  const still = { placement: grid.placement, coefficients: shape.modes.map(() => 0) };
  let worst = 0;
  for (let parameter = 0; parameter < jacobian.across.count; parameter++) {
    const maps = matrices(composeInverse(still, new Array(jacobian.across.count).fill(0).with(parameter, -1e-4)));
    domain.forEach((pixel, block) => {
      const at = [domain.x[pixel], domain.y[pixel]];
      const expected = [jacobian.across, jacobian.down].map(
        (flow, axis) => at[axis] + 1e-4 * flow.slice(parameter).data[pixel],
      );
      worst = Math.max(worst, distance(project(maps[block], at), expected) / 1e-4);
    });
  }
  expect(worst).toBeLessThan(0.01);
});
