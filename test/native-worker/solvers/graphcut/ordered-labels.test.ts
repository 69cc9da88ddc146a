import { describe, expect, test } from 'vitest';
import { heap } from '../../../../native-worker/parallel/heap.ts';
import { energyOf } from '../../../../native-worker/solvers/graphcut/energy.ts';
import { reconstructFlow } from '../../../../native-worker/solvers/graphcut/flow-reconstruction.ts';
import { gridEdges } from '../../../../native-worker/solvers/graphcut/grid-edges.ts';
import { crossCapacity, ishikawaBytes, solveIshikawa } from '../../../../native-worker/solvers/graphcut/ishikawa.ts';
import { solveLowerGraph } from '../../../../native-worker/solvers/graphcut/lower-graph-flow.ts';
import {
  memoryEfficientBytes,
  solveMemoryEfficient,
} from '../../../../native-worker/solvers/graphcut/memory-efficient-flow.ts';
import { minimise } from '../../../../native-worker/solvers/graphcut/move-making.ts';
import { penaltyTable } from '../../../../native-worker/solvers/graphcut/penalties.ts';
import { convexTable, PRIORS, scaled } from '../../../../native-worker/solvers/graphcut/priors.ts';
import { minimiseReweighted, tabulated } from '../../../../native-worker/solvers/graphcut/reweighted.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { lowestEnergy, neverRises, randomGridEnergy } from '../../../support/energies.ts';

const CONVEX = [PRIORS.linear(), PRIORS.quadratic(), scaled(PRIORS.huber(2), 2), { convex: (z) => Math.max(0, z - 1) }];

function convexCase(seed, size, labels) {
  const random = new Random(seed);
  const prior = convexTable(labels, CONVEX[seed % CONVEX.length]);
  const ranges = { data: [4, 40, 300][seed % 3], weight: 1 + random.index(12) };
  const energy = randomGridEnergy(
    random,
    size,
    labels,
    penaltyTable(labels, (z) => prior[z]),
    ranges,
  );
  return { ...energy, prior, ...(seed % 5 === 0 && { edges: gridEdges(size, () => random.index(4), 8) }) };
}

const SOLVERS = {
  explicit: solveIshikawa,
  polynomial: solveLowerGraph,
  'block-graph': (energy) => solveMemoryEfficient(energy).labelling,
  parallel: (energy) => solveMemoryEfficient(energy, { strips: 3 }).labelling,
};

describe('exact solvers', () => {
  test('all match enumeration', () => {
    for (let seed = 0; seed < 60; seed++) {
      const energy = convexCase(seed, { width: 3, height: 2 }, 1 + ((seed % 7) % 4));
      const lowest = lowestEnergy(energy);
      for (const [name, solve] of Object.entries(SOLVERS))
        expect(energyOf(energy, solve(energy)).total, name).toBe(lowest);
    }
  });

  test.each([
    ['polynomial', 12, { width: 6, height: 5 }],
    ['block-graph', 120, { width: 17, height: 13 }],
    ['parallel', 120, { width: 17, height: 13 }],
  ])('the %s form gives the labelling of the explicit graph', (name, cases, size) => {
    for (let seed = 0; seed < cases; seed++) {
      const energy = convexCase(seed, size, 5 + (seed % 13));
      expect(SOLVERS[name](energy)).toEqual(solveIshikawa(energy));
    }
  });

  test('a prior that is not convex is refused', () => {
    const energy = { ...convexCase(1, { width: 2, height: 2 }, 4), prior: Int32Array.of(0, 1, 2, 2) };
    for (const solve of Object.values(SOLVERS)) expect(() => solve(energy)).toThrow(/convex/);
  });

  test('a reconstructed flow is permissible and has the exit-flows asked for', () => {
    const [labels, weight, random] = [6, 5, new Random(4)];
    const prior = convexTable(labels, PRIORS.quadratic());
    const exits = new Int32Array(2 * labels);
    for (let from = 1; from < labels; from++) {
      for (let to = 1; to < labels; to++) {
        const flow =
          random.index(weight * crossCapacity(prior, to - from)) -
          random.index(weight * crossCapacity(prior, from - to));
        exits[from] += flow;
        exits[labels + to] -= flow;
      }
    }
    const sums = (rows) => rows.map((row) => row.reduce((sum, capacity) => sum + capacity));
    const before = sums(reconstructFlow(prior, weight, new Int32Array(2 * labels)));
    const residual = reconstructFlow(prior, weight, exits);
    expect(residual.every((row) => row.every((capacity) => capacity >= 0))).toBe(true);
    expect(sums(residual).map((left, node) => before[node] - left)).toEqual([...exits]);
  });

  test('memory is as foretold, and doubles with the labels where the explicit graph quadruples', () => {
    const [few, many] = [16, 32].map((labels) => {
      const energy = convexCase(1, { width: 20, height: 20 }, labels);
      const idle = heap.bytesInUse;
      let used = 0;
      solveMemoryEfficient(energy, { monitor: () => (used = heap.bytesInUse - idle) });
      expect(used / memoryEfficientBytes(energy.sites, energy.edges.weights.length, labels)).toBeCloseTo(1, 1);
      return { used, explicit: ishikawaBytes(energy) };
    });
    expect(many.used / few.used).toBeLessThan(2);
    expect(many.explicit / few.explicit).toBeGreaterThan(3.9);
  });
});

describe('iteratively reweighted graph cut', () => {
  const ROBUST = ['truncated-linear', 'truncated-quadratic', 'cauchy', 'corrupted-gaussian'];

  /** A noisy slope with a step in it. */
  function slope(seed, prior) {
    const [size, labels, random] = [{ width: 20, height: 14 }, 20, new Random(seed)];
    const sites = size.width * size.height;
    const seen = Array.from(
      { length: sites },
      (_, site) => (site % 20) / 2 + (site > sites / 2 ? 9 : 0) + random.normal(3),
    );
    const costs = Int32Array.from(
      { length: labels * sites },
      (_, i) => 16 * (Math.floor(i / sites) - seen[i % sites]) ** 2,
    );
    return { sites, labels, data: { costs }, edges: gridEdges(size, () => 6), prior: scaled(prior, 16) };
  }

  test.each(ROBUST)('the bound of %s is convex, lies above it and touches it', (name) => {
    const { penalty, convex, weight } = PRIORS[name](3);
    for (let at = 0; at < 40; at++) {
      expect(convex(at + 2) - 2 * convex(at + 1) + convex(at)).toBeGreaterThan(-1e-9);
      for (let z = 0; z < 40; z++)
        expect(penalty(at) + weight(at) * (convex(z) - convex(at))).toBeGreaterThan(penalty(z) - 1e-9);
    }
    expect(penalty(0)).toBe(0);
  });

  test.each(ROBUST)('on %s every cut descends, by either solver', (name) => {
    const energy = slope(1, PRIORS[name](3));
    const cuts = [];
    const solveConvex = (convex) => {
      const labelling = solveIshikawa(convex);
      cuts.push(energyOf(tabulated(energy), labelling).total);
      return labelling;
    };
    const result = minimiseReweighted(energy, { expansion: false, solveConvex });
    expect(neverRises(cuts.slice(0, -1))).toBe(true);
    expect(cuts.at(-1) / result.energy).toBeCloseTo(1, 3);
    expect(result.energy).toBeLessThan(cuts[0]);
    expect(minimiseReweighted(energy, { expansion: false })).toEqual(result);
  });

  test('a convex prior is solved by the second round', () => {
    const energy = slope(2, PRIORS.quadratic());
    const exact = solveIshikawa({ ...energy, prior: convexTable(energy.labels, energy.prior) });
    expect(minimiseReweighted(energy, { expansion: false }).trace[1]).toBe(energyOf(tabulated(energy), exact).total);
  });

  test('the hybrid beats plain reweighting and swap on the whole', () => {
    const totals = { hybrid: 0, plain: 0, swap: 0 };
    for (const [seed, name] of ROBUST.entries()) {
      const energy = slope(seed, PRIORS[name](3));
      totals.hybrid += minimiseReweighted(energy).energy;
      totals.plain += minimiseReweighted(energy, { expansion: false }).energy;
      totals.swap += minimise(tabulated(energy), { moves: 'swap' }).energy;
    }
    expect(totals.hybrid).toBeLessThan(Math.min(totals.plain, totals.swap));
  });
});
