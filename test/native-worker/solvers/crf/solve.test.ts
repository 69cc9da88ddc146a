import { afterAll, describe, expect, test } from 'vitest';
import { crfOptions } from '../../../../native-worker/tools/segment/api/crf.ts';
import { heap } from '../../../../native-worker/parallel/heap.ts';
import { Arena, useThreads } from '../../../../native-worker/parallel/index.ts';
import { buildCrf, solveCrf } from '../../../../native-worker/solvers/crf/index.ts';
import { fieldOf, leastEnergy, range, smallProblem, testArena } from '../../../support/crf.ts';
import { accuracyOf, labelledScene } from '../../../support/labelled-scene.ts';

const SOLVERS = crfOptions.shape.solver.unwrap().options;
const VALUES = [0, 3, 7];

function solveScene(arena, { image, rough }, given, monitor) {
  const options = crfOptions.parse({ rank: 64, ...given });
  const unaries = fieldOf(arena, rough.data.length, 3, (pixel, label) => Number(rough.data[pixel] !== VALUES[label]));
  return solveCrf(arena, { model: buildCrf(arena, image, options), unaries }, options, monitor);
}

afterAll(() => useThreads());

describe.each(SOLVERS)('%s', (solver) => {
  test('reports the energy of its labels, which is near the enumerated optimum', () => {
    const gaps = range(6).map((seed) => {
      const { arena, problem, options, energyOf } = smallProblem({ seed, solver, cliqueWeight: 0.05, iterations: 20 });
      const { labels, energy } = solveCrf(arena, problem, options);
      expect(energy).toBeCloseTo(energyOf(labels), 4);
      return energy / leastEnergy(8, 3, energyOf) - 1;
    });
    expect(Math.min(...gaps)).toBeLessThan(1e-5);
    expect(Math.max(...gaps)).toBeLessThan(0.15);
  });

  test('mends rough labels on the lattice', () => {
    const scene = labelledScene(48, 36);
    const { labels } = solveScene(testArena(), scene, { solver, smoothnessWeight: 1, smoothnessWidth: 1, reach: 20 });
    expect(accuracyOf(scene.rough.data, scene.truth.data)).toBeLessThan(0.9);
    expect(
      accuracyOf(
        labels.map((label) => VALUES[label]),
        scene.truth.data,
      ),
    ).toBeGreaterThan(solver === 'convex-frank-wolfe' ? 0.94 : 0.98);
  });

  test('gives the same bits on one thread and on three', () => {
    const scene = labelledScene(131, 67, { noise: 0.06 });
    const [one, three] = [1, 3].map((threads) => {
      useThreads(threads);
      const { marginals, energies, energy } = solveScene(testArena(), scene, {
        solver,
        iterations: 4,
        innerIterations: 2,
      });
      return { energies, energy, bits: Buffer.from(marginals.plane(1).slice().buffer).toString('hex') };
    });
    useThreads(1);
    expect(three).toEqual(one);
  });

  test('stops when the monitor throws, and gives its memory back', () => {
    const before = heap.bytesInUse;
    const cancel = (fraction) => {
      if (fraction > 0.25) throw new Error('cancelled');
    };
    expect(() => {
      using arena = new Arena();
      solveScene(arena, labelledScene(24, 18), { solver, iterations: 4 }, cancel);
    }).toThrow('cancelled');
    expect(heap.bytesInUse).toBe(before);
  });

  test.each([1, 2])('copes with a single pixel and %i labels', (labels) => {
    const { arena, problem, options, unaryRows } = smallProblem({
      width: 1,
      height: 1,
      labels,
      solver,
      filter: 'lattice',
    });
    expect(solveCrf(arena, problem, options).energy).toBeCloseTo(Math.min(...unaryRows[0]), 4);
  });
});

test.each(['lattice', 'nystrom'])('mean field on the %s filter follows the exact one', (filter) => {
  const scene = labelledScene(40, 32, { contrast: 0.4 });
  const [fast, exact] = [filter, 'exact'].map((own) =>
    solveScene(testArena(), scene, { filter: own, rank: 200, reach: 20 }),
  );
  expect(accuracyOf(fast.labels, exact.labels)).toBeGreaterThan(0.99);
  expect(Math.abs(fast.energy / exact.energy - 1)).toBeLessThan(0.12);
});

test('LR-SDCut refuses more labels than it could solve', () => {
  const { arena, problem, options } = smallProblem({ solver: 'lr-sdcut', labels: 33 });
  expect(() => solveCrf(arena, problem, options)).toThrow(/32 labels at most, not 33/);
});

test('only mean field takes the asymmetric normalisation', () => {
  const { arena, problem, options } = smallProblem({ solver: 'qp', normalisation: 'pixelwise' });
  expect(() => solveCrf(arena, problem, options)).toThrow(/qp needs a symmetric kernel/);
});
