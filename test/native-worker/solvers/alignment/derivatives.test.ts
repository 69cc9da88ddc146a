import { expect, test } from 'vitest';
import { directOptions } from '../../../../native-worker/tools/align/api/align.ts';
import { compose, IDENTITY, invert, project } from '../../../../native-worker/api/geometry.ts';
import { Arena } from '../../../../native-worker/parallel/index.ts';
import { LevelResiduals } from '../../../../native-worker/solvers/alignment/direct/residuals.ts';
import { GRADIENT_ESTIMATORS } from '../../../../native-worker/solvers/alignment/direct/gradients.ts';
import { PairLevel } from '../../../../native-worker/solvers/alignment/direct/level.ts';
import { normalEquations } from '../../../../native-worker/solvers/alignment/direct/normal-equations.ts';
import { newtonCorrection } from '../../../../native-worker/solvers/alignment/direct/optimisers.ts';
import { UPDATE_RULES } from '../../../../native-worker/solvers/alignment/direct/update-rules.ts';
import { pictureOf } from '../../../../native-worker/solvers/alignment/picture.ts';
import { largestDifference } from '../../../support/rasters.ts';
import { correlate, noisy, plane, shared } from '../../../support/scenes.ts';

// So smooth that sampling and differencing are nearly exact, which lets formulas stand for the pictures.
const SIZE = { width: 90, height: 70 };
const reference = (x, y) => 120 + 50 * Math.sin(x / 13 + y / 29) + 40 * Math.cos(y / 11 - x / 37);
const frame = (x, y) => reference(0.97 * x + 3, 1.02 * y - 2) + 9 * Math.sin(x / 17);
const START = [1.01, 0.02, -0.7, -0.015, 0.99, 0.9, 1e-4, -2e-4, 1];
const ENTRIES = [0, 1, 2, 3, 4, 5, 6, 7];

function setUp(arena, options = {}, pictures = [plane(SIZE, reference), plane(SIZE, frame)]) {
  const [first, second] = pictures.map((picture) => pictureOf(arena, shared(arena, picture)));
  return new PairLevel(
    { reference: first, frame: second },
    0,
    START,
    directOptions.parse({ gradient: 'central', ...options }),
  );
}

/** The pixels that take part, with their places in the packed buffers. */
function usedPixels({ cells }, { channels: [{ residuals }] }) {
  const all = Array.from(residuals, (_, i) => {
    const [left, top] = cells.corners[Math.floor(i / cells.pixels)];
    return { i, point: [left + (i % cells.side), top + Math.floor((i % cells.pixels) / cells.side)] };
  });
  return all.filter(({ i }) => !Number.isNaN(residuals[i]));
}

function linearise(level, method, lighting = 'fixed', loss = 'l2') {
  const rule = UPDATE_RULES[method];
  const comparison = new LevelResiduals(level, lighting);
  const normalised = compose(comparison.normalise, START, invert(comparison.normalise));
  level.warp([START]);
  rule.gradients?.(level)(START);
  comparison.subtract();
  comparison.reweigh(loss, 6);
  comparison.accumulate(rule.additive ? normalised : IDENTITY);

  return {
    comparison,
    normalised,
    ...normalEquations(comparison, (gain) => rule.descentFactor(gain, level) / comparison.pixelSize),
  };
}

const nudged = (matrix, changes) => matrix.map((value, i) => value + (changes[i] ?? 0));
const inPixels = (matrix, { normalise }) => compose(invert(normalise), matrix, normalise);
const along = (entry, amount) => ENTRIES.map((i) => (i === entry ? amount : 0));
const relativeDifference = (found, expected) =>
  largestDifference(found, expected) / Math.max(...expected.map(Math.abs));

const RESIDUALS = {
  'inverse-compositional': (point, changes, { comparison }) =>
    frame(...project(START, point)) - reference(...project(inPixels(nudged(IDENTITY, changes), comparison), point)),
  'forwards-compositional': (point, changes, { comparison }) =>
    frame(...project(compose(START, inPixels(nudged(IDENTITY, changes), comparison)), point)) - reference(...point),
  'forwards-additive': (point, changes, { comparison, normalised }) =>
    frame(...project(inPixels(nudged(normalised, changes), comparison), point)) - reference(...point),
};

test.each(Object.keys(RESIDUALS))('the normal equations of the %s rule match finite differences', (method) => {
  using arena = new Arena();
  using level = setUp(arena);
  const state = linearise(level, method);
  const [descent, hessian] = [new Array(8).fill(0), new Array(64).fill(0)];
  for (const { i, point } of usedPixels(level, state.comparison)) {
    if (Number.isNaN(level.channels[0].gradientX[i] + level.channels[0].gradientY[i])) continue;
    const residual = (changes) => RESIDUALS[method](point, changes, state);
    const slopes = ENTRIES.map((entry) => (residual(along(entry, -1e-5)) - residual(along(entry, 1e-5))) / 2e-5);
    slopes.forEach((slope, row) => {
      descent[row] += slope * residual([]);
      slopes.forEach((other, column) => (hessian[8 * row + column] += slope * other));
    });
  }
  expect(relativeDifference(state.descent, descent)).toBeLessThan(0.005);
  expect(relativeDifference(state.hessian, hessian)).toBeLessThan(0.005);
});

test('the Newton Hessian matches second differences of the cost', () => {
  using arena = new Arena();
  using level = setUp(arena);
  const state = linearise(level, 'inverse-compositional');
  const pixels = usedPixels(level, state.comparison);
  const cost = (changes) => {
    const moved = inPixels(nudged(IDENTITY, changes), state.comparison);
    return pixels.reduce(
      (sum, { point }) => sum + (frame(...project(START, point)) - reference(...project(moved, point))) ** 2 / 2,
      0,
    );
  };
  const second = (row, column) => {
    const at = (a, b) => cost(nudged(along(row, a * 1e-4), along(column, b * 1e-4)));
    return (at(1, 1) - at(1, -1) - at(-1, 1) + at(-1, -1)) / 4e-8;
  };
  const beyondGaussNewton = ENTRIES.flatMap((row) =>
    ENTRIES.map((column) => second(row, column) - state.hessian[8 * row + column]),
  );
  expect(relativeDifference(newtonCorrection(state.comparison)().to1DArray(), beyondGaussNewton)).toBeLessThan(0.06);
});

/** Table 2 of Briand et al., as functions of the squared residual, for a threshold of 6. */
const LOSSES = {
  l2: (squared) => squared,
  'truncated-l2': (squared) => Math.min(squared, 36),
  'geman-mcclure': (squared) => squared / (squared + 36),
  lorentzian: (squared) => Math.log(1 + squared / 36),
  charbonnier: (squared) => 2 * Math.sqrt(squared + 36),
};

test.each(Object.keys(LOSSES))('the weights of %s are its slope', (loss) => {
  using arena = new Arena();
  using level = setUp(arena);
  const { comparison } = linearise(level, 'inverse-compositional', 'fixed', loss);
  const slope = (squared) => (LOSSES[loss](squared + 1e-6) - LOSSES[loss](squared)) / 1e-6;
  const misses = usedPixels(level, comparison).map(({ i }) =>
    Math.abs(comparison.weights[i] - slope(comparison.channels[0].residuals[i] ** 2) / slope(0)),
  );
  expect(Math.max(...misses)).toBeLessThan(1e-4);
});

test('local lighting leaves each cell the residuals of its own straight-line fit', () => {
  using arena = new Arena();
  using level = setUp(arena);
  const { comparison } = linearise(level, 'inverse-compositional', 'local');
  const { template, warped } = level.channels[0];
  const cell = usedPixels(level, comparison).filter(({ i }) => Math.floor(i / level.cells.pixels) === 9);
  const mean = (term) => cell.reduce((sum, { i }) => sum + term(i), 0) / cell.length;
  const [templateMean, warpedMean] = [template, warped].map((values) => mean((i) => values[i]));
  const gain = mean((i) => (template[i] - templateMean) * warped[i]) / mean((i) => (template[i] - templateMean) ** 2);
  const expected = cell.map(({ i }) => warped[i] - warpedMean - gain * (template[i] - templateMean));
  expect(
    largestDifference(
      cell.map(({ i }) => comparison.channels[0].residuals[i]),
      expected,
    ),
  ).toBeLessThan(1e-3);
});

test.each(Object.keys(GRADIENT_ESTIMATORS))(
  'cells filtered by the %s kernels equal a plain filter, borders too',
  (gradient) => {
    using arena = new Arena();
    const picture = noisy(plane(SIZE, reference), 20, 1);
    using level = setUp(arena, { gradient, margin: 0 }, [picture, picture]);
    const pixels = usedPixels(level, linearise(level, 'inverse-compositional').comparison);
    const { smooth, derive } = GRADIENT_ESTIMATORS[gradient];
    for (const [name, across, down] of [
      ['template', smooth, smooth],
      ['gradientX', derive, smooth],
      ['gradientY', smooth, derive],
    ]) {
      const { data } = correlate(picture, across, down);
      const misses = pixels.map(({ i, point: [x, y] }) =>
        Math.abs(level.channels[0][name][i] - data[y * SIZE.width + x]),
      );
      expect(Math.max(...misses)).toBeLessThan(1e-3);
    }
  },
);
