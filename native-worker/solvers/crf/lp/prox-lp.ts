// The LP solvers of Ajanthan et al. (CVPR 2017) and of Joy et al., which differ in their start and their restrictions.
import { Arena } from '../../../parallel/index.ts';
import { during } from '../../monitor.ts';
import { type Cliques, superpixelCliques } from '../cliques/cliques.ts';
import { differenceOfConvex } from '../descent/comparators.ts';
import type { Solver, SolverContext, SolverTrace } from '../solver.ts';
import { proximalStep } from './proximal.ts';
import { type Restriction, unrestricted, withoutCertainPoints, withoutIdleLabels } from './restriction.ts';

const START_ITERATIONS = 10;
const START_SHARE = 0.15;
/** How many proximal steps the accelerated form takes on all points, to find the uncertain ones. */
const STEPS_BEFORE_RESTRICTING = 3;

/** The part of the problem on which to take a step, given that of the step before; null if nothing is left to do. */
type Restrict = (part: Restriction, iteration: number) => Restriction | null;

/** A few inner iterations do not ensure descent, so the scores that round best are kept, and that energy is traced. */
function minimise(context: SolverContext, restrict: Restrict = (part) => part, cliques?: Cliques): SolverTrace {
  const { scratch, energy, marginals, options, iterations } = context;
  const monitor = during(context.monitor, START_SHARE, 1);
  const scores = marginals.clone(scratch);
  const roundedEnergy = (): number => {
    using own = new Arena();
    const labels = scores.bestLabels(own);
    return energy.ofLabels(labels) + (cliques?.ofLabels(labels) ?? 0);
  };
  const energies = [roundedEnergy()];
  let part: Restriction | null = unrestricted({ kernel: energy.kernel, unaries: energy.unaries, cliques }, scores);
  for (let iteration = 0; iteration < iterations; iteration++) {
    part = restrict(part, iteration);
    if (!part) return { energies, stopReason: 'converged' };
    proximalStep(
      part.program,
      part.scores,
      options,
      during(monitor, iteration / iterations, (iteration + 1) / iterations),
    );
    part.restore();
    const [best, now] = [energies[iteration], roundedEnergy()];
    if (now <= best) marginals.set(scores);
    energies.push(Math.min(best, now));
  }
  return { energies, stopReason: 'iteration-limit' };
}

function fromDifferenceOfConvex(context: SolverContext, restrict?: Restrict): SolverTrace {
  differenceOfConvex({ ...context, iterations: START_ITERATIONS, monitor: during(context.monitor, 0, START_SHARE) });
  return minimise(context, restrict);
}

/** Algorithm 1 of Ajanthan et al., from DC_neg's marginals. */
export const proxLp: Solver = (context) => fromDifferenceOfConvex(context);

/** PROX-LP_ℓ, which drops labels as they fall idle. */
export const prunedProxLp: Solver = (context) =>
  fromDifferenceOfConvex(context, (part) => withoutIdleLabels(context.scratch, part));

/** PROX-LP_acc, which also keeps to the uncertain points, on a lattice of their own. */
export const acceleratedProxLp: Solver = (context) =>
  fromDifferenceOfConvex(context, (part, iteration) =>
    iteration === STEPS_BEFORE_RESTRICTING
      ? withoutCertainPoints(context.scratch, context.model, part)
      : withoutIdleLabels(context.scratch, part),
  );

/** The LP of Joy et al., from the labelling that the unaries prefer. */
export const linearProgram: Solver = (context) => {
  context.marginals.setBest(-1, context.energy.unaries);
  return minimise(context);
};

/** The same with superpixel cliques: their Algorithm 5.1. */
export const cliqueLinearProgram: Solver = (context) => {
  const cliques = superpixelCliques(context.model.image, context.options, during(context.monitor, 0, START_SHARE));
  context.marginals.setBest(-1, context.energy.unaries);
  const trace = minimise(context, undefined, cliques);
  return { ...trace, cliqueEnergy: cliques.ofLabels(context.marginals.bestLabels(context.scratch)) };
};
