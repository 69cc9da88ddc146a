import type { SolverOptions } from '../../tools/segment/api/crf.ts';
import type { StopReason } from '../../api/operation.ts';
import type { Arena } from '../../parallel/index.ts';
import type { Monitor } from '../monitor.ts';
import type { CrfEnergy } from './energy.ts';
import type { Field } from './field.ts';
import type { CrfModel } from './model.ts';

/** What every solver is given. */
export interface SolverContext {
  /** Released when the solver returns. */
  scratch: Arena;
  model: CrfModel;
  energy: CrfEnergy;
  /** The softmax of the unaries on entry, and the answer on return. */
  marginals: Field;
  options: SolverOptions;
  iterations: number;
  seed: number;
  monitor: Monitor;
}

export interface SolverTrace {
  /** What the solver minimises, at the start and after each iteration. */
  energies: number[];
  stopReason: StopReason;
  /** No labelling has a lower energy. Only LR-SDCut gives one. */
  lowerBound?: number;
  /** What the labelling pays for the superpixels that it splits. Only the clique solvers give it. */
  cliqueEnergy?: number;
}

export type Solver = (context: SolverContext) => SolverTrace;

const SETTLED_PER_POINT = 1e-7;

/** Whether the last two iterations changed next to nothing. One is not enough where steps alternate, as in ADMM. */
export function hasSettled(energies: number[], count: number): boolean {
  const recent = energies.slice(-3);
  return recent.length === 3 && Math.max(...recent) - Math.min(...recent) <= SETTLED_PER_POINT * count;
}
