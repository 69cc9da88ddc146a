import type { SolverOptions } from '../../api/crf.ts';
import type { StopReason } from '../../api/operation.ts';
import { Arena } from '../../parallel/index.ts';
import { type Monitor, unmonitored } from '../monitor.ts';
import { CrfEnergy } from './energy.ts';
import type { Field } from './field.ts';
import type { CrfModel } from './model.ts';

export interface CrfProblem {
  model: CrfModel;
  /** The cost of each label at each point, as a negative log probability. */
  unaries: Field;
  /** What each pair of labels costs, row by row: symmetric, with a zero diagonal. Potts if left out. */
  compatibility?: Float32Array;
}

export interface CrfSolution {
  marginals: Field;
  labels: Uint8Array;
  /** Of `labels`; the same measure for every solver. */
  energy: number;
  /** The solver's own objective at the start and after each iteration. */
  energies: number[];
  stopReason: StopReason;
}

export function solveCrf(
  arena: Arena,
  problem: CrfProblem,
  options: SolverOptions,
  monitor: Monitor = unmonitored,
): CrfSolution {
  using scratch = new Arena();
  const { model, unaries, compatibility } = problem;
  const { iterations = 10 } = options;
  const energy = new CrfEnergy(scratch, model, unaries, compatibility);
  const marginals = unaries.like(arena);
  const gradient = unaries.clone(scratch);
  const energies: number[] = [];
  for (let iteration = 0; iteration <= iterations; iteration++) {
    monitor(iteration / (iterations + 1));
    marginals.setSoftmax(-1, gradient);
    energies.push(energy.evaluate(marginals, gradient) + marginals.negativeEntropy());
  }
  const labels = marginals.bestLabels(arena);
  return { marginals, labels, energy: energy.ofLabels(labels), energies, stopReason: 'iteration-limit' };
}
