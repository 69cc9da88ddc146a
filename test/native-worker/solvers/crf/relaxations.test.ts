import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { Cliques, superpixelCliques } from '../../../../native-worker/solvers/crf/cliques/cliques.ts';
import { minimiseWithCliques } from '../../../../native-worker/solvers/crf/cliques/quadratic-program.ts';
import { CrfEnergy } from '../../../../native-worker/solvers/crf/energy.ts';
import { solveCrf } from '../../../../native-worker/solvers/crf/index.ts';
import { proximalStep, writeSubgradient } from '../../../../native-worker/solvers/crf/lp/proximal.ts';
import {
  unrestricted,
  withoutCertainPoints,
  withoutIdleLabels,
} from '../../../../native-worker/solvers/crf/lp/restriction.ts';
import { SdpDual } from '../../../../native-worker/solvers/crf/sdp/dual.ts';
import { lanczosRound } from '../../../../native-worker/solvers/crf/sdp/lanczos.ts';
import { RegularisedDual } from '../../../../native-worker/solvers/crf/sdp/lr-sdcut.ts';
import { unmonitored } from '../../../../native-worker/solvers/monitor.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';
import {
  dot,
  fieldOf,
  largestRise,
  leastEnergy,
  range,
  rowsOf,
  smallProblem,
  sum,
  testArena,
} from '../../../support/crf.ts';
import { largestDifference } from '../../../support/rasters.ts';

const OWNERS = [0, 0, 1, 1, 0, 0, 1, 2];
const someCliques = () => new Cliques(Int32Array.from(OWNERS), Float64Array.of(1.5, 0.7, 9));
const programOf = ({ problem }, cliques) => ({ kernel: problem.model, unaries: problem.unaries, cliques });
const startOf = ({ arena, problem }) => problem.unaries.like(arena).setSoftmax(-1, problem.unaries);

/** The LP's objective, from its definition. */
function linearValue({ kernel, unaryRows }, scores, cliques) {
  const apart = (i, j) => sum(scores[i].map((score, label) => Math.abs(score - scores[j][label]))) / 2;
  const pairwise = sum(scores.map((_, i) => sum(range(i).map((j) => kernel[i][j] * apart(i, j)))));
  const widestRange = (members) =>
    Math.max(
      ...scores[0].map((_, l) => Math.max(...members.map((row) => row[l])) - Math.min(...members.map((row) => row[l]))),
    );
  const higher = cliques?.costs.map(
    (cost, clique) => cost * widestRange(scores.filter((_, i) => OWNERS[i] === clique)),
  );
  return dot(unaryRows.flat(), scores.flat()) + pairwise + sum(higher ?? []);
}

describe.each([
  ['without cliques', () => undefined],
  ['with cliques', someCliques],
])('the LP %s', (_, makeCliques) => {
  test.each([2, 3])('has a subgradient that gives its value, with %i labels', (labels) => {
    const [small, cliques] = [smallProblem({ labels }), makeCliques()];
    const [scores, slopes] = [startOf(small), startOf(small)];
    writeSubgradient(programOf(small, cliques), scores, slopes);
    expect(slopes.add(small.problem.unaries).dot(scores)).toBeCloseTo(linearValue(small, rowsOf(scores), cliques), 4);
  });

  test('never raises the dual within a proximal step', () => {
    for (const seed of range(5)) {
      const small = smallProblem({ seed, appearanceWeight: 6 });
      const settings = { proximalStep: 0.5, innerIterations: 30 };
      const duals = proximalStep(programOf(small, makeCliques()), startOf(small), settings, unmonitored);
      expect(largestRise(duals)).toBeLessThan(1e-5);
      expect(duals.at(-1)).toBeLessThan(duals[0]);
    }
  });

  test.each([2, 3])(
    'converges to no more than the enumerated optimum, and to just that with two labels (%i)',
    (labels) => {
      for (const seed of range(3)) {
        const [small, cliques] = [smallProblem({ seed, labels }), makeCliques()];
        const scores = startOf(small);
        for (let step = 0; step < 80; step++)
          proximalStep(
            programOf(small, cliques),
            scores,
            { proximalStep: 1, innerIterations: step < 79 ? 50 : 1000 },
            unmonitored,
          );
        const least = leastEnergy(
          8,
          labels,
          (labelling) => small.energyOf(labelling) + (cliques?.ofLabels(labelling) ?? 0),
        );
        const value = linearValue(small, rowsOf(scores), cliques);
        expect(value).toBeLessThan(least + 0.03);
        if (labels === 2) expect(value).toBeGreaterThan(least - 1e-4);
      }
    },
  );
});

describe("PROX-LP's restrictions", () => {
  test('drop the labels that score nothing, and put the others back in their places', () => {
    const small = smallProblem({ labels: 4 });
    const scores = fieldOf(small.arena, 8, 4, (_, label) => [0.6, 0.001, 0, 0.399][label]);
    const part = withoutIdleLabels(small.arena, unrestricted(programOf(small), scores));
    expect(rowsOf(part.program.unaries)).toEqual(small.unaryRows.map((row) => [row[0], row[3]]));
    part.scores.setIndicators(new Uint8Array(8).fill(1));
    part.restore();
    expect(rowsOf(scores)).toEqual(range(8).map(() => [0, 0, 0, 1]));
  });

  test('free the least certain tenth, whose energy then differs from the whole by a constant', () => {
    const small = smallProblem({ width: 6, height: 5 });
    const doubt = { 4: 0.3, 11: 0.4, 12: 0.35, 20: 0.1 };
    const share = (point, label) => [1 - (doubt[point] ?? 0), doubt[point] ?? 0, 0][(label + point) % 3];
    const scores = fieldOf(small.arena, 30, 3, share);
    const part = withoutCertainPoints(small.arena, small.problem.model, unrestricted(programOf(small), scores));
    const energy = new CrfEnergy(small.arena, part.program.kernel, part.program.unaries);
    const gaps = [
      [0, 0, 0],
      [2, 1, 0],
      [1, 2, 2],
    ].map((labels) => {
      part.scores.setIndicators(Uint8Array.from(labels));
      part.restore();
      const whole = scores.bestLabels(small.arena);
      expect([whole[4], whole[11], whole[12]]).toEqual(labels);
      return small.energyOf(whole) - energy.ofLabels(Uint8Array.from(labels));
    });
    expect(Math.max(...gaps) - Math.min(...gaps)).toBeLessThan(1e-4);
  });
});

describe('the QP with cliques', () => {
  test('starts at the energy of its labelling, never rises, and ends at that of another', () => {
    for (const seed of range(10)) {
      const [small, cliques] = [smallProblem({ seed, appearanceWeight: 5, labels: 2 }), someCliques()];
      const { arena, problem } = small;
      const marginals = startOf(small).setBest(-1, problem.unaries);
      const total = (labels = marginals.bestLabels(arena)) => small.energyOf(labels) + cliques.ofLabels(labels);
      const first = total();
      const energy = new CrfEnergy(arena, problem.model, problem.unaries);
      const { energies } = minimiseWithCliques(
        { scratch: arena, energy, marginals, iterations: 200, monitor: unmonitored },
        cliques,
      );
      expect(energies[0]).toBeCloseTo(first, 4);
      expect(largestRise(energies)).toBeLessThan(1e-4);
      expect(energies.at(-1)).toBeCloseTo(total(), 2);
    }
  });
});

test.each(['qp', 'lp'])('%s-clique at no weight is the pairwise solver, and with weight splits less', (solver) => {
  const splits = range(4).map((seed) => {
    const given = { width: 12, height: 10, labels: 2, appearanceWeight: 0, smoothnessWeight: 2.5, cliqueSize: 2 };
    const { arena, problem, options } = smallProblem({ ...given, seed });
    const labelsAt = (cliqueWeight) =>
      solveCrf(arena, problem, { ...options, solver: `${solver}-clique`, cliqueWeight }).labels;
    expect(labelsAt(0)).toEqual(solveCrf(arena, problem, { ...options, solver }).labels);
    const cliques = superpixelCliques(problem.model.image, options, unmonitored);
    return cliques.ofLabels(labelsAt(20)) - cliques.ofLabels(labelsAt(0));
  });
  expect(sum(splits)).toBeLessThan(0);
});

describe('LR-SDCut', () => {
  const dualOf = ({ arena, problem }) => {
    const dual = new SdpDual(arena, new CrfEnergy(arena, problem.model, problem.unaries));
    return { dual, objective: new RegularisedDual(arena, dual, new Random(1), () => undefined) };
  };
  const eigenvalues = (matrix) =>
    new EigenvalueDecomposition(matrix, { assumeSymmetric: true }).realEigenvalues.toReversed();

  test('Lanczos matches a dense eigensolver', () => {
    const random = new Random(2);
    const half = Matrix.rand(90, 90, { random: () => random.normal() });
    const matrix = Matrix.add(half, half.transpose());
    const columns = fieldOf(testArena(), 90, 90, (row, column) => matrix.get(row, column));
    const operator = (vectors, product) => product.fill(0).addCombination(columns, new Matrix(rowsOf(vectors)));
    const vectors = fieldOf(testArena(), 90, 5, () => random.normal());
    const { values, residuals } = range(20)
      .map(() => lanczosRound(operator, vectors))
      .at(-1);
    expect(largestDifference(values.slice(0, 3), eigenvalues(matrix).slice(0, 3))).toBeLessThan(1e-3);
    expect(residuals[0]).toBeLessThan(1e-2);
  });

  test('starts with no more positive eigenvalues than labels', () => {
    const small = smallProblem({ width: 6, height: 4 });
    const { dual, objective } = dualOf(small);
    const identity = fieldOf(small.arena, dual.order, dual.order, (row, column) => Number(row === column));
    const matrix = identity.like(small.arena);
    dual.operator(small.arena, objective.lowRankStart())(identity, matrix);
    expect(eigenvalues(new Matrix(rowsOf(matrix))).filter((value) => value > 1e-3)).toHaveLength(3);
  });

  test("the dual's gradient matches finite differences", () => {
    const { objective } = dualOf(smallProblem({ labels: 2 }));
    const start = objective.lowRankStart().map((value) => 1.1 * value + 0.05);
    const gradient = objective.evaluate(start).gradient();
    // A length, a share, an anchor's length, and the two entries of the anchors' angle.
    for (const entries of [[3], [8 + 5], [16], [17, 18]]) {
      const at = (step) =>
        objective.evaluate(start.map((value, index) => value + (entries.includes(index) ? step : 0))).value;
      expect((at(0.01) - at(-0.01)) / 0.02 / sum(entries.map((entry) => gradient[entry]))).toBeCloseTo(1, 1);
    }
  });

  test.each([2, 3])('its bounds hold at any multipliers, and close in on the optimum of %i labels', (labels) => {
    for (const seed of range(4)) {
      const small = smallProblem({ seed, labels, solver: 'lr-sdcut' });
      const least = leastEnergy(8, labels, small.energyOf);
      const { objective } = dualOf(small);
      const random = new Random(seed);
      const multipliers = objective.lowRankStart().map((value, index) => value + (index < 16 ? random.normal(0.3) : 0));
      expect(-objective.evaluate(multipliers).value).toBeLessThan(objective.lowerBound(multipliers));
      expect(objective.lowerBound(multipliers)).toBeLessThan(least);
      const { lowerBound, energy } = solveCrf(small.arena, small.problem, small.options);
      expect(lowerBound).toBeLessThan(least + 1e-3);
      expect(lowerBound).toBeGreaterThan(least * (labels === 2 ? 0.95 : 0.6));
      expect(energy).toBeLessThan(least * 1.02);
    }
  });
});
