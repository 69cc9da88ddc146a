// Mean field, which minimises the energy less the entropy of independent marginals.
// Krähenbühl and Koltun, NIPS 2011 (the parallel form) and ICML 2013 (the two that always converge).
import { parallel } from '../../../parallel/index.ts';
import { CrfEnergy, type QuadraticObjective } from '../energy.ts';
import type { Field } from '../field.ts';
import { during } from '../../monitor.ts';
import type { Solver, SolverContext, SolverTrace } from '../solver.ts';
import { compatibilityRange } from './curvature.ts';
import { descend } from './loop.ts';
import { entropic } from './steps.ts';

const bySoftmax = (context: SolverContext, objective: QuadraticObjective): SolverTrace =>
  descend(context, {
    objective,
    regulariser: entropic(1),
    propose: (target, _, gradient) => target.setSoftmax(-1, gradient),
  });

/** Algorithm 1 of the 2011 paper: all marginals at once become the softmax of the negative gradient. */
export const meanField: Solver = (context) => bySoftmax(context, context.energy);

/** Section 3.2: each point's message to itself is kept, which makes the energy concave. */
export const concaveMeanField: Solver = (context) => bySoftmax(context, context.energy.concave);

/** Section 3.1: the concave-convex procedure on the true objective, with a Newton solve at each point. */
export const convergentMeanField: Solver = (context) => {
  const { scratch, energy } = context;
  const curvature = -compatibilityRange(energy).least;
  const working = scratch.perThread(48 * energy.unaries.labels);
  const propose = (target: Field, marginals: Field, gradient: Field): void =>
    parallel.crfConvexStep(
      ...target.range,
      energy.terms,
      marginals.data,
      gradient.data,
      curvature,
      working,
      target.data,
    );
  return descend(context, { objective: energy, regulariser: entropic(1), propose });
};

/** MF+Nys of Wang, Shen and van den Hengel (CVPR 2015). */
export const nystromMeanField: Solver = (context) => {
  const { scratch, model, energy, monitor } = context;
  const lowRank = model.options.filter === 'nystrom' ? model : model.lowRank(scratch, during(monitor, 0, 0.7));
  const objective = new CrfEnergy(scratch, lowRank, energy.unaries, energy.compatibility);
  return bySoftmax({ ...context, monitor: during(monitor, 0.7, 1) }, objective);
};
