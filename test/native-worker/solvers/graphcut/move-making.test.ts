import { describe, expect, test } from 'vitest';
import { Arena, useThreads } from '../../../../native-worker/parallel/index.ts';
import { energyOf, NO_EDGES, perLabelCosts } from '../../../../native-worker/solvers/graphcut/energy.ts';
import { greedyFacilities } from '../../../../native-worker/solvers/graphcut/facility-location.ts';
import { contrastCue, gridEdges } from '../../../../native-worker/solvers/graphcut/grid-edges.ts';
import { Labeller } from '../../../../native-worker/solvers/graphcut/labeller.ts';
import { cycleMoves, minimise } from '../../../../native-worker/solvers/graphcut/move-making.ts';
import {
  isMetric,
  potts,
  truncatedLinear,
  truncatedQuadratic,
} from '../../../../native-worker/solvers/graphcut/penalties.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import { lowestEnergy, neverRises, randomGridEnergy, randomLabelling } from '../../../support/energies.ts';

const LABELS = 5;
const HUGE = 1_000_000;

/** Grids and random graphs by turns, two in three of them with overlapping subset costs. */
function* smallCases(count, penalties, width = 4) {
  const sites = 2 * width;
  for (let seed = 0; seed < count; seed++) {
    const random = new Random(seed);
    const grid = randomGridEnergy(random, { width, height: 2 }, LABELS, penalties[random.index(penalties.length)]);
    const ends = grid.edges.ends.slice();
    for (let end = 0; seed % 2 && end < ends.length; end += 2)
      ends[end + 1] = (ends[end] + 1 + random.index(sites - 1)) % sites;
    const subset = () => ({
      labels: Array.from({ length: 1 + random.index(3) }, () => random.index(LABELS)),
      cost: random.index(70),
    });
    const energy = {
      ...grid,
      edges: { ...grid.edges, ends },
      labelCosts: Array.from({ length: (seed % 3) * 3 }, subset),
    };
    yield { random, energy, start: randomLabelling(random, { sites, labels: 2 + random.index(4) }) };
  }
}

const chain = (rows, weight, penalty, labelCosts = []) => ({
  sites: rows[0].length,
  labels: rows.length,
  data: { costs: Int32Array.from(rows.flat()) },
  edges: gridEdges({ width: rows[0].length, height: 1 }, () => weight),
  penalty,
  labelCosts,
});

describe('a single move', () => {
  test('expansion finds the best of all expansions', () => {
    for (const { energy, start, random } of smallCases(150, [potts(LABELS), truncatedLinear(LABELS, 3)])) {
      using arena = new Arena();
      const labeller = new Labeller(arena, energy, { start, strips: 1 + random.index(5), recyclingBytes: 60 });
      for (const label of [4, 1, 3, 0, 2, 4, 1]) {
        const best = lowestEnergy(energy, (site) => [labeller.labelling[site], label]);
        const before = labeller.energy;
        expect(labeller.expand(label)).toBe(best < before);
        expect([labeller.energy, energyOf(energy, labeller.labelling).total]).toEqual([best, best]);
      }
    }
  });

  test('swap with merges finds the best of all swaps', () => {
    for (const { energy, start, random } of smallCases(300, [potts(LABELS), truncatedQuadratic(LABELS, 9)])) {
      using arena = new Arena();
      const labeller = new Labeller(arena, energy, { start, strips: 1 + random.index(5), recyclingBytes: 60 });
      for (let move = 0; move < 6; move++) {
        const first = random.index(LABELS);
        const pair = [first, (first + 1 + random.index(LABELS - 1)) % LABELS];
        const { labelling } = labeller;
        const best = lowestEnergy(energy, (site) => (pair.includes(labelling[site]) ? pair : [labelling[site]]));
        labeller.swap(pair[0], pair[1]);
        expect([labeller.energy, energyOf(energy, labelling).total]).toEqual([best, best]);
      }
    }
  });

  test('a truncated expansion never raises a non-metric energy', () => {
    let gains = 0;
    for (const { energy, start, random } of smallCases(200, [truncatedQuadratic(LABELS, 16)])) {
      using arena = new Arena();
      const labeller = new Labeller(arena, energy, { start });
      gains += Number(labeller.expand(random.index(LABELS)));
      expect(energyOf(energy, labeller.labelling).total).toBeLessThanOrEqual(energyOf(energy, start).total);
    }
    expect(gains).toBeGreaterThan(100);
  });
});

describe('cycles of moves', () => {
  test.each([
    ['expansion', false],
    ['expansion', true],
    ['swap', false],
    ['swap', true],
  ] as const)('%s (adaptive: %s) descends to a local minimum', (moves, adaptive) => {
    const grid = randomGridEnergy(new Random(1), { width: 24, height: 20 }, 9, truncatedLinear(9, 3), { weight: 8 });
    const energy = { ...grid, labelCosts: perLabelCosts(Array(9).fill(150)) };
    const result = minimise(energy, { moves, adaptive });
    expect(result.stop).toBe('converged');
    expect(neverRises(result.trace)).toBe(true);
    expect(result.energy).toBeLessThan(result.trace[0]);
    expect(minimise(energy, { moves, start: result.labelling, seed: 5 }).trace).toEqual([result.energy, result.energy]);
  });

  test.each([4, 8] as const)('recycling flows changes no result, with %i neighbours', (neighbours) => {
    for (let seed = 0; seed < 10; seed++) {
      const [random, size] = [new Random(seed), { width: 19, height: 11 }];
      const edges = gridEdges(size, () => random.index(6), neighbours);
      const energy = { ...randomGridEnergy(random, size, 8, truncatedLinear(8, 3)), edges };
      expect(minimise(energy, { seed })).toEqual(minimise(energy, { seed, recyclingBytes: 0 }));
    }
  });

  test.each(['expansion', 'swap'] as const)('%s gives one result in any strips, on any number of threads', (moves) => {
    const grid = randomGridEnergy(new Random(4), { width: 40, height: 30 }, 6, truncatedLinear(6, 2), { weight: 12 });
    for (const labelCosts of [[], perLabelCosts(Array(6).fill(900))]) {
      const [whole, ...others] = [
        [1, 1],
        [1, 16],
        [2, 5],
        [8, 16],
      ].map(([threads, strips]) => {
        useThreads(threads);
        using arena = new Arena();
        return cycleMoves(new Labeller(arena, { ...grid, labelCosts }, { strips, recyclingBytes: 1e6 }), { moves });
      });
      expect(whole.cycles).toBeGreaterThan(1);
      expect(others).toEqual([whole, whole, whole]);
    }
    useThreads();
  });

  test('says when it stopped early', () => {
    const energy = randomGridEnergy(new Random(2), { width: 24, height: 20 }, 9, potts(9));
    expect(minimise(energy, { maxCycles: 1 })).toMatchObject({ stop: 'cycles', cycles: 1 });
    expect(minimise(energy, { tolerance: 0.1 })).toMatchObject({ stop: 'tolerance', cycles: 2 });
  });

  test('expansion refuses a non-metric', () => {
    const energy = randomGridEnergy(new Random(3), { width: 3, height: 3 }, 4, truncatedQuadratic(4, 4));
    expect(() => minimise(energy)).toThrow(/triangle inequality/);
    expect([isMetric(truncatedQuadratic(9, 2), 9), isMetric(truncatedLinear(9, 5), 9)]).toEqual([true, true]);
  });

  test('expansion keeps within the bounds of Boykov and of Delong', () => {
    for (const { energy, start } of smallCases(30, [potts(LABELS), truncatedLinear(LABELS, 2)], 2)) {
      const ratio = Math.max(...energy.penalty);
      const spread = Math.max(0, ...energy.labelCosts.map(({ labels }) => new Set(labels).size - 1));
      const allCosts = energy.labelCosts.reduce((sum, { cost }) => sum + cost, 0);
      expect(minimise(energy, { start }).energy).toBeLessThanOrEqual(
        (2 * ratio + spread) * lowestEnergy(energy) + allCosts,
      );
    }
  });

  test("swap sticks where expansion does not (Boykov's figure 8)", () => {
    // prettier-ignore
    const energy = chain([[0, 100, 100], [100, 0, 100], [2, 2, 0]], 50, truncatedLinear(3, 2));
    const start = Int32Array.of(0, 1, 2);
    expect(minimise(energy, { moves: 'swap', start }).energy).toBe(100);
    expect(minimise(energy, { start })).toMatchObject({ energy: 4, labelling: Int32Array.of(2, 2, 2) });
  });

  test("the bound with label costs is tight (Delong's equation 12)", () => {
    // prettier-ignore
    const energy = chain([[0, HUGE], [HUGE, 0], [10, 10]], 10, potts(3), [{ labels: [2], cost: 7 }]);
    expect(lowestEnergy(energy)).toBe(10);
    expect(minimise(energy, { start: Int32Array.of(2, 2) }).energy).toBe(27);
  });

  test('a contrast cue draws the boundary to the edge in the picture', () => {
    const weight = contrastCue([9, 9, 12, 90, 90], 1, { threshold: 5, similar: 2, different: 1 });
    // prettier-ignore
    const energy = chain([[0, 0, 0, 0, 99], [99, 0, 0, 0, 0]], 1, potts(2));
    const { labelling } = minimise({ ...energy, edges: gridEdges({ width: 5, height: 1 }, weight) });
    expect([...labelling]).toEqual([0, 0, 0, 1, 1]);
  });
});

describe('greedy facility location', () => {
  test('opens at each step the label that enumeration would', () => {
    for (const { energy: smooth } of smallCases(100, [potts(LABELS)])) {
      const energy = { ...smooth, edges: NO_EDGES };
      const cheapest = (open, site) => Math.min(...open.map((label) => energy.data.costs[label * 8 + site]));
      const total = (open) =>
        [...Array(8).keys()].reduce((sum, site) => sum + cheapest(open, site), 0) +
        energy.labelCosts.reduce((sum, { labels, cost }) => sum + cost * +labels.some((l) => open.includes(l)), 0);
      let open = [];
      for (let step = 0; step < LABELS; step++) {
        const choices = [open, ...[...Array(LABELS).keys()].map((label) => [...open, label])];
        open = choices.reduce((best, choice) => (total(choice) < total(best) ? choice : best));
      }
      const result = greedyFacilities(energy);
      expect(result.open).toEqual(open.filter((label) => result.labelling.includes(label)));
      expect(result.energy).toBe(total(result.open));
    }
  });
});
