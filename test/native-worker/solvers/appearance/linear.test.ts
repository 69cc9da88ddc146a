import { Matrix, solve } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { compose, invert, project, translation } from '../../../../native-worker/api/geometry.ts';
import { Arena } from '../../../../native-worker/parallel/index.ts';
import { Cholesky, gramOf, times } from '../../../../native-worker/solvers/appearance/linear/algebra.ts';
import { learnAppearance } from '../../../../native-worker/solvers/appearance/linear/appearance.ts';
import { principalComponents } from '../../../../native-worker/solvers/appearance/linear/components.ts';
import { tiledDomain } from '../../../../native-worker/solvers/appearance/linear/domain.ts';
import { Fitter } from '../../../../native-worker/solvers/appearance/linear/fitter.ts';
import { METHODS } from '../../../../native-worker/solvers/appearance/linear/methods.ts';
import { Residual } from '../../../../native-worker/solvers/appearance/linear/residual.ts';
import { innerProducts } from '../../../../native-worker/solvers/appearance/linear/stack.ts';
import { globalWarp } from '../../../../native-worker/solvers/appearance/linear/warp.ts';
import { cornerDistance, wholeOf } from '../../../../native-worker/solvers/motion/models.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { energyOverlap, modelOf, PLAIN, planesOf, viewOf } from '../../../support/appearance.ts';
import { largestDifference } from '../../../support/rasters.ts';
import { bicubicAt, blurred, camera, deadLeaves, mapped } from '../../../support/scenes.ts';

const SCENE = { width: 70, height: 70 };
const SIDE = 41;
const CORNER = translation(14, 14);
const WARPS = ['similarity', 'affine', 'homography'];
const [scene, ...others] = [1, 2, 3, 4].map((seed) =>
  mapped(blurred(deadLeaves(SCENE, seed), 1), (value) => value - 128),
);
const SHAKE = camera(SCENE, SCENE, { x: 0.9, y: -0.7, degrees: 2, zoom: 1.02 });

function randomImages(arena, domain, channels, count, random) {
  const images = domain.images(arena, channels, count);
  images.data.forEach((_, i) => (images.data[i] = i % domain.stride < domain.count ? random.normal() : 0));
  return images;
}

const relativeDifference = (found, expected) =>
  largestDifference(found, expected) / Math.max(...expected.map(Math.abs));

describe('kernels', () => {
  test('inner products and sums of images match plain loops', () => {
    using arena = new Arena();
    const random = new Random(1);
    const domain = tiledDomain(arena, { width: 37, height: 19 });
    const [left, right] = [6, 3].map((count) => randomImages(arena, domain, 2, count, random));
    const weights = randomImages(arena, domain, 1, 1, random).data;
    const rowsOf = (stack) => Array.from({ length: stack.count }, (_, index) => [...stack.slice(index).data]);
    for (const other of [right, left]) {
      const expected = rowsOf(left).flatMap((a) =>
        rowsOf(other).map((b) => a.reduce((sum, value, i) => sum + value * b[i] * weights[i % domain.stride], 0)),
      );
      expect(relativeDifference(innerProducts(left, other, weights).to1DArray(), expected)).toBeLessThan(1e-5);
    }
    const coefficients = [1, -2, 0.5, 3, 0, 7];
    const sum = times(new Matrix(rowsOf(left)).transpose(), coefficients);
    expect(relativeDifference(left.like(arena).add(left, coefficients).data, sum)).toBeLessThan(1e-6);
  });

  test('sampling is bicubic, and NaN outside the picture', () => {
    using arena = new Arena();
    const domain = tiledDomain(arena, { width: 30, height: 30 }, { tiles: 3 });
    const matrix = [1.5, 0.2, 30, -0.1, 1.2, 8, 0.001, 0.002, 1];
    const out = domain.images(arena);
    domain.sample(
      planesOf(arena, scene),
      domain.regions.map(() => matrix),
      out,
    );
    domain.forEach((pixel) => {
      const at = project(matrix, [domain.x[pixel], domain.y[pixel]]);
      if (at[0] >= SCENE.width - 2) expect(out.data[pixel]).toBeNaN();
      else expect(out.data[pixel]).toBeCloseTo(bicubicAt(scene, at), 3);
    });
    expect(out.data.some(Number.isNaN)).toBe(true);
  });

  test('gradients are exact on a ramp, up to the edges and across a jump between regions', () => {
    using arena = new Arena();
    const domain = tiledDomain(arena, { width: 12, height: 12 }, { regionsAcross: 2 });
    const image = domain.images(arena);
    domain.forEach(
      (pixel, block) => (image.data[pixel] = 2 * domain.x[pixel] - 3 * domain.y[pixel] + 50 * domain.regions[block]),
    );
    const gradient = domain.gradient(arena, image);
    expect([0, 1].map((axis) => [...new Set(gradient.slice(axis).data)])).toEqual([[2], [-3]]);
  });
});

test('a singular system is solved in the directions that it fixes', () => {
  const gram = gramOf([
    [1, 2, 0],
    [2, 4, 0],
    [0, 1, 1],
    [0, 0, 0],
  ]);
  const right = times(gram, [1, 0, -2, 0]);
  expect(largestDifference(times(gram, new Cholesky(gram).solve(right)), right)).toBeLessThan(1e-4);
});

test.each(WARPS)('the Jacobian of a %s is its numerical derivative', (motion) => {
  using arena = new Arena();
  const domain = tiledDomain(arena, { width: 20, height: 14 });
  const { jacobian, composeInverse } = globalWarp(arena, domain, motion);
  for (let parameter = 0; parameter < jacobian.across.count; parameter++) {
    const nudged = composeInverse(translation(0, 0), new Array(jacobian.across.count).fill(0).with(parameter, -1e-6));
    for (let pixel = 0; pixel < domain.count; pixel += 17) {
      const [x, y] = project(nudged, [domain.x[pixel], domain.y[pixel]]);
      expect((x - domain.x[pixel]) / 1e-6).toBeCloseTo(jacobian.across.slice(parameter).data[pixel], 3);
      expect((y - domain.y[pixel]) / 1e-6).toBeCloseTo(jacobian.down.slice(parameter).data[pixel], 3);
    }
  }
});

describe('one step', () => {
  /** The step of a method, and the appearance that it leaves, part of the way through a fit. */
  function stepOf(method, motion, { weightOf, modes = others } = {}) {
    using arena = new Arena();
    const { model, sceneWith } = modelOf(arena, scene, modes, CORNER, SIDE, 4);
    const warp = globalWarp(arena, model.domain, motion);
    const residual = new Residual(arena, model);
    residual.sample(viewOf(arena, sceneWith([0.6, -0.4, 0.3]), SHAKE), warp.matrices(CORNER));
    residual.changeAppearance([300, -500, 200].slice(0, modes.length));
    if (weightOf) model.domain.forEach((pixel, block) => (residual.weights[pixel] = weightOf(pixel, block)));
    const explicit = explicitStep(arena, residual, warp.jacobian);
    const { hessian, descent, appearanceStep } = METHODS[method].prepare(arena, model, warp.jacobian)(residual);
    const step = solve(hessian, Matrix.columnVector(descent)).to1DArray();
    return { step, change: appearanceStep?.(step), explicit };
  }

  /** Gauss-Newton over the warp and the appearance at once, from the whole Jacobian, in double precision. */
  function explicitStep(arena, { model: { domain, modes }, instance, error, weights }, { across, down }) {
    const gradient = domain.gradient(arena, instance);
    const rows = Array.from({ length: domain.count }, (_, pixel) => {
      const at = (stack) => Array.from({ length: stack.count }, (_, index) => stack.data[index * stack.length + pixel]);
      const [[x, y], downs] = [at(gradient), at(down)];
      return [...at(across).map((flow, k) => x * flow + y * downs[k]), ...at(modes), ...at(error)].map(
        (value) => value * Math.sqrt(weights[pixel]),
      );
    });
    const all = solve(
      new Matrix(rows.map((row) => row.slice(0, -1))),
      new Matrix(rows.map((row) => row.slice(-1))),
    ).to1DArray();
    return { step: all.slice(0, across.count), change: all.slice(across.count) };
  }

  test.each(WARPS)('of a %s is the explicit algorithm’s, in both simultaneous forms', (motion) => {
    for (const method of ['simultaneous', 'efficient-simultaneous']) {
      const { step, change, explicit } = stepOf(method, motion);
      expect(relativeDifference(step, explicit.step)).toBeLessThan(1e-5);
      expect(relativeDifference(change, explicit.change)).toBeLessThan(1e-5);
    }
  });

  test('of robust simultaneous is weighted least squares', () => {
    const { step, change, explicit } = stepOf('robust-simultaneous', 'affine', {
      weightOf: (pixel) => (pixel % 7) / 6,
    });
    expect(relativeDifference([...step], explicit.step)).toBeLessThan(1e-5);
    expect(relativeDifference(change, explicit.change)).toBeLessThan(1e-5);
  });

  test.each([
    ['robust-project-out', 'project-out'],
    ['hager-belhumeur', 'project-out'],
    ['robust-normalisation', 'normalisation'],
    ['efficient-robust-normalisation', 'normalisation'],
    ['robust-simultaneous', 'simultaneous'],
  ])('of %s is that of %s under unit weights, and not under others', (robust, plain) => {
    const expected = stepOf(plain, 'affine').step;
    expect(relativeDifference(stepOf(robust, 'affine').step, expected)).toBeLessThan(1e-5);
    expect(
      relativeDifference(stepOf(robust, 'affine', { weightOf: (_, block) => block % 3 }).step, expected),
    ).toBeGreaterThan(0.01);
  });

  test('of efficient robust normalisation is exact where weights are constant in each block', () => {
    const weightOf = (_, block) => (block % 5) / 4;
    const [efficient, exact] = ['efficient-robust-normalisation', 'robust-normalisation'].map(
      (method) => stepOf(method, 'affine', { weightOf }).step,
    );
    expect(relativeDifference(efficient, exact)).toBeLessThan(1e-5);
  });

  test.each(Object.keys(METHODS))('of %s is plain inverse compositional when there are no modes', (method) => {
    const { step, explicit } = stepOf(method, 'affine', { modes: [] });
    expect(relativeDifference(step, explicit.step)).toBeLessThan(1e-5);
  });
});

describe('fitting', () => {
  const missOf = (pose) => cornerDistance(pose, compose(invert(SHAKE), CORNER), wholeOf({ width: SIDE, height: SIDE }));

  function fit(method, look, settings) {
    using arena = new Arena();
    const { model, sceneWith } = modelOf(arena, scene, others.slice(0, 1), CORNER, SIDE);
    const fitter = new Fitter(arena, model, globalWarp(arena, model.domain, 'affine'), method);
    const { pose, residual, stopReason } = fitter.fit(arena, viewOf(arena, look(sceneWith([-0.4])), SHAKE), CORNER, {
      ...PLAIN,
      iterations: 60,
      ...settings,
    });
    return { miss: missOf(pose), share: residual.coefficients[0] / Math.hypot(...model.mean.data), stopReason };
  }

  test.each(Object.keys(METHODS))('by %s recovers the motion and the appearance', (method) => {
    const { miss, share, stopReason } = fit(method, (picture) => picture);
    expect(stopReason).toBe('converged');
    expect(miss).toBeLessThan(0.03);
    expect(share).toBeCloseTo(-0.4, 2);
  });

  test('sees past an occlusion only with a robust loss', () => {
    const covered = (picture) =>
      mapped(picture, (value, x, y) => (x < 34 && y < 36 ? 3 * others[2].data[y * 70 + x] + 90 : value));
    expect(fit('simultaneous', covered).miss).toBeGreaterThan(0.5);
    for (const method of [
      'robust-simultaneous',
      'robust-project-out',
      'robust-normalisation',
      'efficient-robust-normalisation',
    ])
      expect(fit(method, covered, { loss: 'geman-mcclure', threshold: 4 }).miss).toBeLessThan(0.1);
  });

  test('stops as degenerate when the picture is out of sight', () => {
    expect(fit('robust-simultaneous', (picture) => mapped(picture, () => NaN)).stopReason).toBe('degenerate');
  });
});

describe('learning', () => {
  /** Examples that are mixes of four images, plus noise. */
  function examplesOf(arena, domain, count) {
    const random = new Random(5);
    const sources = randomImages(arena, domain, 1, 5, random);
    const examples = randomImages(arena, domain, 1, count, random);
    for (let index = 0; index < count; index++)
      examples.slice(index).add(sources, [30, ...[20, 15, 10, 8].map((deviation) => random.normal(deviation))]);
    return examples;
  }

  test('components survive 45% of each example being covered', () => {
    using arena = new Arena();
    const domain = tiledDomain(arena, { width: 20, height: 20 }, { tiles: 1 });
    const [whole, incomplete] = [0, 1].map(() => examplesOf(arena, domain, 60));
    const random = new Random(6);
    for (let index = 0; index < incomplete.count; index++) {
      const first = random.index(domain.count);
      for (let step = 0; step < 0.45 * domain.count; step++)
        incomplete.slice(index).data[(first + step) % domain.count] = NaN;
    }
    const [truth, found] = [whole, incomplete].map((examples) =>
      principalComponents(arena, examples, domain.ones, { variance: 0.98, most: 20 }),
    );
    expect([truth.modes.count, found.modes.count]).toEqual([4, 4]);
    expect(energyOverlap(truth.modes, found.modes, domain.ones)).toBeGreaterThan(0.99);
    expect(relativeDifference(found.variances, truth.variances)).toBeLessThan(0.1);
    expect(relativeDifference(found.mean.data, [...truth.mean.data])).toBeLessThan(0.05);
  });

  test('each region gets modes of its own, and all are orthonormal', () => {
    using arena = new Arena();
    const domain = tiledDomain(arena, { width: 24, height: 24 }, { regionsAcross: 2 });
    const { modes, variances } = learnAppearance(arena, domain, examplesOf(arena, domain, 3), {
      variance: 1,
      most: 20,
      exposed: 1,
    });
    expect([variances.length, modes.count]).toEqual([8, 10]);
    expect(
      largestDifference(innerProducts(modes, modes, domain.ones).to1DArray(), Matrix.eye(10).to1DArray()),
    ).toBeLessThan(1e-4);
    for (let mode = 0; mode < variances.length; mode++) {
      const touched = new Set();
      domain.forEach((pixel, block) => modes.slice(mode).data[pixel] !== 0 && touched.add(domain.regions[block]));
      expect(touched.size).toBe(1);
    }
  });
});
