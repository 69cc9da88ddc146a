import type { CrfOptions, SolverName, SolverOptions } from '../../tools/segment/api/crf.ts';
import { CoalignError } from '../../api/errors.ts';
import { Arena } from '../../parallel/index.ts';
import { during, type Monitor, unmonitored } from '../monitor.ts';
import { cliqueQuadraticProgram } from './cliques/quadratic-program.ts';
import { admm, differenceOfConvex, fista, mirrorDescent, projectedGradient } from './descent/comparators.ts';
import {
  convexFrankWolfe,
  entropicFrankWolfe,
  euclideanFrankWolfe,
  quadraticProgram,
  vanillaFrankWolfe,
} from './descent/frank-wolfe.ts';
import { concaveMeanField, convergentMeanField, meanField, nystromMeanField } from './descent/mean-field.ts';
import { roundByBlockDescent } from './descent/rounding.ts';
import { CrfEnergy } from './energy.ts';
import type { Field } from './field.ts';
import { acceleratedProxLp, cliqueLinearProgram, linearProgram, proxLp, prunedProxLp } from './lp/prox-lp.ts';
import type { CrfModel } from './model.ts';
import { lrSdcut } from './sdp/lr-sdcut.ts';
import type { Solver, SolverTrace } from './solver.ts';

interface SolverEntry {
  solve: Solver;
  iterations: number;
  /** The most pixels that it solves in a few seconds. */
  pixels: number;
  pottsOnly?: boolean;
  mostLabels?: number;
}

const FAST = { iterations: 10, pixels: 1_000_000 };
const LINEAR = { iterations: 10, pixels: 150_000, pottsOnly: true };

const SOLVERS: Record<SolverName, SolverEntry> = {
  'mean-field': { ...FAST, solve: meanField },
  'convergent-mean-field': { ...FAST, solve: convergentMeanField, pixels: 500_000 },
  'concave-mean-field': { ...FAST, solve: concaveMeanField },
  'nystrom-mean-field': { ...FAST, solve: nystromMeanField, pixels: 100_000 },
  'euclidean-frank-wolfe': { ...FAST, solve: euclideanFrankWolfe },
  'entropic-frank-wolfe': { ...FAST, solve: entropicFrankWolfe },
  'frank-wolfe': { ...FAST, solve: vanillaFrankWolfe },
  'convex-frank-wolfe': { ...FAST, solve: convexFrankWolfe },
  'projected-gradient': { ...FAST, solve: projectedGradient },
  fista: { ...FAST, solve: fista },
  'mirror-descent': { ...FAST, solve: mirrorDescent },
  admm: { ...FAST, solve: admm },
  'dc-neg': { ...FAST, solve: differenceOfConvex },
  qp: { solve: quadraticProgram, iterations: 50, pixels: 500_000 },
  'qp-clique': { solve: cliqueQuadraticProgram, iterations: 50, pixels: 150_000 },
  lp: { ...LINEAR, solve: linearProgram },
  'lp-clique': { ...LINEAR, solve: cliqueLinearProgram },
  'prox-lp': { ...LINEAR, solve: proxLp },
  'prox-lp-pruned': { ...LINEAR, solve: prunedProxLp },
  'prox-lp-accelerated': { ...LINEAR, solve: acceleratedProxLp },
  'lr-sdcut': { solve: lrSdcut, iterations: 80, pixels: 10_000, pottsOnly: true, mostLabels: 32 },
};

const FILTER_PIXELS = { lattice: Infinity, nystrom: 100_000, exact: 4_000 };
const ROUNDING_PIXELS = { nearest: Infinity, bcd: 20_000 };

/** The most pixels that these options should be given. Solve a larger image at this size, and enlarge the labels. */
export const workingPixels = (options: Pick<CrfOptions, 'solver' | 'filter' | 'rounding'>): number =>
  Math.min(SOLVERS[options.solver].pixels, FILTER_PIXELS[options.filter], ROUNDING_PIXELS[options.rounding]);

/** The LP and SDP relaxations are of the Potts model, and ignore any other compatibility. */
export const takesCompatibility = (solver: SolverName): boolean => !SOLVERS[solver].pottsOnly;

/** Throws if the options do not go together. */
export function checkCrfOptions({ solver, normalisation }: Pick<CrfOptions, 'solver' | 'normalisation'>): void {
  if (normalisation === 'pixelwise' && !solver.endsWith('mean-field'))
    throw new CoalignError('usage', `${solver} needs a symmetric kernel: choose a normalisation other than pixelwise`);
}

/** Why the solver cannot take this many labels, if it cannot. */
export function labelCountFault(solver: SolverName, labels: number): string | undefined {
  const { mostLabels = Infinity } = SOLVERS[solver];
  return labels > mostLabels
    ? `${solver} takes ${mostLabels} labels at most, not ${labels}; choose another solver`
    : undefined;
}

export interface CrfProblem {
  model: CrfModel;
  /** The cost of each label at each point, as a negative log probability. */
  unaries: Field;
  /** What each pair of labels costs, row by row: symmetric, with a zero diagonal. Potts if left out. */
  compatibility?: Float32Array;
  /** LR-SDCut is the only solver that uses random numbers. */
  seed?: number;
}

export interface CrfSolution extends SolverTrace {
  /** Probabilities from the mean-field solvers; from the others, scores that are mostly 0 or 1. */
  marginals: Field;
  labels: Uint8Array;
  /** The energy of `labels`, without cliques. It is the same measure for every solver. */
  energy: number;
}

/**
 * Approximately minimises E(x) = Σᵢ uᵢ(xᵢ) + Σ_{i<j} Kᵢⱼ μ(xᵢ, xⱼ), in nats, over labellings x of the model's pixels.
 *
 * `options.solver` relaxes the labels to marginals, and improves them from the softmax of the negative unaries for at
 * most `options.iterations` steps; `options.rounding` then makes them labels. The marginals and labels are in `arena`.
 */
export function solveCrf(
  arena: Arena,
  problem: CrfProblem,
  options: SolverOptions,
  monitor: Monitor = unmonitored,
): CrfSolution {
  using scratch = new Arena();
  const { model, unaries, seed = 0 } = problem;
  checkCrfOptions({ solver: options.solver, normalisation: model.options.normalisation });
  const fault = labelCountFault(options.solver, unaries.labels);
  if (fault) throw new CoalignError('usage', fault);
  const entry = SOLVERS[options.solver];
  const energy = new CrfEnergy(scratch, model, unaries, entry.pottsOnly ? null : problem.compatibility);
  const marginals = unaries.like(arena).setSoftmax(-1, unaries);
  const isBcd = options.rounding === 'bcd';
  const iterations = options.iterations ?? entry.iterations;
  const solving = during(monitor, 0, isBcd ? 0.5 : 1);
  const trace = entry.solve({ scratch, model, energy, marginals, options, iterations, seed, monitor: solving });
  const labels = isBcd
    ? roundByBlockDescent(arena, model, energy, marginals, during(monitor, 0.5, 1))
    : marginals.bestLabels(arena);
  return { ...trace, marginals, labels, energy: energy.ofLabels(labels) };
}
