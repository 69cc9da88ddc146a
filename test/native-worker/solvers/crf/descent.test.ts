import { describe, expect, test } from 'vitest';
import { solveCrf } from '../../../../native-worker/solvers/crf/index.ts';
import {
  dot,
  largestRise,
  leastEnergy,
  project,
  range,
  rowsOf,
  smallProblem,
  softmax,
  sum,
} from '../../../support/crf.ts';
import { largestDifference } from '../../../support/rasters.ts';

/** Negative semidefinite after a shift, as the convergent forms need. */
const ORDERED_COSTS = range(3).map((a) => range(3).map((b) => Math.abs(a - b)));
const STRONG = { width: 5, height: 3, appearanceWeight: 12, smoothnessWeight: 6, colourWidth: 25, iterations: 25 };

const mix = (a, first, b, second) => first.map((row, i) => row.map((value, l) => a * value + b * second[i][l]));
const scaled = (factor, rows) => mix(factor, rows, 0, rows);
const best = (costs) => costs.map((cost) => Number(cost === Math.min(...costs)));
const solve = ({ arena, problem, options }, changes = {}) => solveCrf(arena, problem, { ...options, ...changes });

/** Each paper's update, as a function that makes the step from the marginals at one iteration to the next. */
const UPDATES = {
  'mean-field':
    ({ gradient }) =>
    (x) =>
      scaled(-1, gradient(x)).map(softmax),
  'concave-mean-field':
    ({ gradient, kernel }) =>
    (x) =>
      scaled(-1, gradient(x, kernel)).map(softmax),
  'entropic-frank-wolfe':
    ({ gradient }) =>
    (x) =>
      mix(0.2, x, 0.8, scaled(-1 / 0.6, gradient(x)).map(softmax)),
  'euclidean-frank-wolfe':
    ({ gradient }) =>
    (x) =>
      mix(0.2, x, 0.8, scaled(-1 / 0.6, gradient(x)).map(project)),
  'frank-wolfe':
    ({ gradient }) =>
    (x) =>
      mix(0.2, x, 0.8, gradient(x).map(best)),
  'projected-gradient':
    ({ gradient }) =>
    (x) =>
      mix(0.2, x, 0.8, mix(1, x, -1, gradient(x)).map(project)),
  'mirror-descent':
    ({ gradient }) =>
    (x) =>
      mix(
        1,
        x.map((row) => row.map(Math.log)),
        -0.8,
        gradient(x),
      ).map(softmax),
  fista({ gradient }) {
    let [time, ahead] = [1, null];
    return (x) => {
      const next = mix(1, ahead ?? x, -0.8, gradient(ahead ?? x)).map(project);
      const later = (1 + Math.sqrt(1 + 4 * time ** 2)) / 2;
      [time, ahead] = [later, mix(1 + (time - 1) / later, next, -(time - 1) / later, x)];
      return next;
    };
  },
  admm({ gradient, unaryRows }) {
    let multipliers = scaled(0, unaryRows);
    return (x, iteration) => {
      const half = mix(0.5, gradient(x), -0.5, unaryRows);
      if (iteration % 2 === 0)
        return mix(1, x, -1 / 0.6, mix(1, multipliers, 1, mix(1, half, 1, unaryRows))).map(project);
      const next = mix(1, x, -1 / 0.6, mix(-1, multipliers, 1, half)).map(project);
      multipliers = mix(1, multipliers, 0.6, mix(1, x, -1, next));
      return next;
    };
  },
  'convex-frank-wolfe'({ gradient, unaryRows }) {
    const halfSums = mix(0.5, gradient(unaryRows.map((row) => row.map(() => 1))), -0.5, unaryRows);
    const convex = (x) =>
      gradient(x).map((row, i) => row.map((slope, l) => slope + halfSums[i][l] * (2 * x[i][l] - 1)));
    return (x) => mix(0.2, x, 0.8, convex(x).map(best));
  },
};

function expectUpdate(solver, given) {
  const small = smallProblem({
    solver,
    iterations: 4,
    stepRule: 'constant',
    stepSize: 0.8,
    regularisation: 0.6,
    ...given,
  });
  const expected = range(4).reduce(UPDATES[solver](small), scaled(-1, small.unaryRows).map(softmax));
  expect(largestDifference(rowsOf(solve(small).marginals).flat(), expected.flat())).toBeLessThan(1e-4);
}

describe.each([
  ['two labels', { labels: 2, width: 7, height: 3 }],
  ['six labels', { labels: 6, width: 5, height: 3 }],
  ['a general compatibility', { costs: ORDERED_COSTS }],
])('with %s', (_, given) => {
  test.each(Object.keys(UPDATES))('%s follows its equations on the written-out kernel', (solver) =>
    expectUpdate(solver, given),
  );
});

test.each(['none', 'global', 'pixelwise'])('mean field follows its equations with %s normalisation', (normalisation) =>
  expectUpdate('mean-field', { normalisation }),
);

test('mean field traces the free energy, and is entropic Frank-Wolfe at unit temperature', () => {
  const small = smallProblem();
  const { marginals, energies } = solve(small);
  const shares = rowsOf(marginals);
  expect(energies.at(-1)).toBeCloseTo(
    small.relaxed(shares) + sum(shares.flat().map((share) => share * Math.log(share))),
    4,
  );
  expect(solve(small, { solver: 'entropic-frank-wolfe', regularisation: 1 }).energies).toEqual(energies);
});

test('without kernels, the marginals are the softmax of the unaries', () => {
  const small = smallProblem({ appearanceWeight: 0, smoothnessWeight: 0 });
  const { marginals, stopReason } = solve(small);
  expect(largestDifference(rowsOf(marginals).flat(), scaled(-1, small.unaryRows).flatMap(softmax))).toBeLessThan(1e-6);
  expect(stopReason).toBe('converged');
});

describe.each([null, ORDERED_COSTS])('under strong coupling, with the compatibility %j', (costs) => {
  const regularised = ['entropic-frank-wolfe', 'euclidean-frank-wolfe', 'frank-wolfe', 'convex-frank-wolfe'];
  test.each([
    ...['convergent-mean-field', 'concave-mean-field', 'dc-neg', 'qp'].map((solver) => [solver, 'auto']),
    ...regularised.flatMap((solver) => ['adaptive', 'line-search'].map((rule) => [solver, rule])),
    ['projected-gradient', 'line-search'],
  ])('%s with %s steps never raises its objective', (solver, stepRule) => {
    for (const seed of range(5)) {
      const { energies } = solve(smallProblem({ ...STRONG, solver, stepRule, seed, costs }));
      expect(largestRise(energies)).toBeLessThan(1e-4);
      expect(energies.at(-1)).toBeLessThan(energies[0] - 1);
    }
  });

  test("the convergent form's Newton solve meets equation 8", () => {
    const small = smallProblem({ ...STRONG, solver: 'convergent-mean-field', iterations: 1, costs });
    const linear = small.gradient(scaled(-1, small.unaryRows).map(softmax), small.kernel);
    rowsOf(solve(small).marginals).forEach((shares, i) => {
      const own = (label) => small.kernel[i][i] * dot(small.labelCosts[label], shares);
      const multipliers = shares.map((share, label) => Math.log(share) - own(label) + linear[i][label]);
      expect(Math.max(...multipliers) - Math.min(...multipliers)).toBeLessThan(2e-3);
    });
  });
});

test('where parallel mean field oscillates, the convergent forms settle', () => {
  const small = smallProblem({
    width: 2,
    height: 1,
    labels: 2,
    appearanceWeight: 0,
    smoothnessWeight: 20,
    iterations: 300,
  });
  small.problem.unaries.plane(0).set([0, 1]);
  small.problem.unaries.plane(1).set([1.2, 0]);
  expect(solve(small).stopReason).toBe('iteration-limit');
  for (const solver of ['convergent-mean-field', 'concave-mean-field'])
    expect(solve(small, { solver }).stopReason).toBe('converged');
});

test('the step rules take the steps that they name', () => {
  const small = smallProblem({ solver: 'frank-wolfe', iterations: 1, stepSize: 0.1 });
  const after = (changes) => rowsOf(solve(small, changes).marginals);
  const start = scaled(-1, small.unaryRows).map(softmax);
  const moved = mix(1, after({ stepRule: 'constant-length' }), -1, start).flat();
  expect(Math.sqrt(dot(moved, moved) / start.length)).toBeCloseTo(0.1, 5);
  const first = small.gradient(start).map(best);
  const second = mix(1 / 3, first, 2 / 3, small.gradient(first).map(best));
  expect(largestDifference(after({ stepRule: 'diminishing', iterations: 2 }).flat(), second.flat())).toBeLessThan(1e-5);
});

test('the line search finds what a scan of the line finds', () => {
  const small = smallProblem({
    solver: 'euclidean-frank-wolfe',
    stepRule: 'line-search',
    regularisation: 5,
    iterations: 1,
  });
  const start = scaled(-1, small.unaryRows).map(softmax);
  const target = scaled(-1 / 5, small.gradient(start)).map(project);
  const objective = (x) => small.relaxed(x) + 2.5 * (dot(x.flat(), x.flat()) - x.length);
  const scan = range(201).map((step) => objective(mix(1 - step / 200, start, step / 200, target)));
  expect(solve(small).energies[1]).toBeCloseTo(Math.min(...scan), 3);
});

test('rounding in turn never raises the energy, and from a convex problem keeps the bound of Theorem 2', () => {
  for (const seed of range(10)) {
    const small = smallProblem({
      seed,
      solver: 'euclidean-frank-wolfe',
      regularisation: 4,
      rounding: 'bcd',
      iterations: 50,
    });
    const { marginals, energy } = solve(small);
    expect(energy).toBeLessThanOrEqual(small.relaxed(rowsOf(marginals)));
    expect(energy).toBeLessThanOrEqual(leastEnergy(8, 3, small.energyOf) + (4 * 8 * (1 - 1 / 3)) / 2);
  }
});
