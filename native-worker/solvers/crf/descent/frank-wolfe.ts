// Regularised Frank-Wolfe: Lê-Huu and Alahari, NeurIPS 2021.
import { Matrix } from 'ml-matrix';
import type { StepRuleName } from '../../../tools/segment/api/crf.ts';
import type { QuadraticObjective } from '../energy.ts';
import type { Solver, SolverContext } from '../solver.ts';
import { energyCurvature } from './curvature.ts';
import { descend, type DescentMethod } from './loop.ts';
import { entropic, euclidean, stepRule, type StepRule } from './steps.ts';

/** The rule that the options ask for, or else the solver's usual one. */
export function chosenStep(
  { options, energy }: SolverContext,
  usual: Exclude<StepRuleName, 'auto'> = 'constant',
  addedCurvature = 0,
): StepRule | undefined {
  const name = options.stepRule === 'auto' ? usual : options.stepRule;
  return stepRule(name, options.stepSize, () => energyCurvature(energy) + addedCurvature);
}

const toBestLabels: DescentMethod['propose'] = (target, _, gradient) => target.setBest(-1, gradient);

/** The target is the vertex of the simplex that minimises the linearised energy. */
export const vanillaFrankWolfe: Solver = (context) =>
  descend(context, { objective: context.energy, propose: toBestLabels, step: chosenStep(context) });

/** The target is the projection of -gradient / λ onto the simplex. The default λ is the paper's. */
export const euclideanFrankWolfe: Solver = (context) => {
  const { regularisation = 1 } = context.options;
  return descend(context, {
    objective: context.energy,
    regulariser: euclidean(regularisation),
    propose: (target, _, gradient) => target.setProjection(-1 / regularisation, gradient),
    step: chosenStep(context),
  });
};

/** The target is the softmax of -gradient / λ, which is mean field at λ = 1. The default λ is the paper's. */
export const entropicFrankWolfe: Solver = (context) => {
  const { regularisation = 0.7 } = context.options;
  return descend(context, {
    objective: context.energy,
    regulariser: entropic(regularisation),
    propose: (target, _, gradient) => target.setSoftmax(-1 / regularisation, gradient),
    step: chosenStep(context),
  });
};

/** Equations 15 and 16: adding c (x² - x), with c half of each row's sum, makes the energy convex. */
export const convexFrankWolfe: Solver = (context) => {
  const { scratch, energy, marginals } = context;
  const { kernel, labelCosts } = energy;
  const others = kernel.degree.clone(scratch).add(kernel.diagonal, -1);
  const halfSums = marginals.like(scratch).addCombination(others, Matrix.rowVector(labelCosts.abs().sum('row')).div(2));
  const weighted = marginals.like(scratch);
  const objective: QuadraticObjective = {
    evaluate(point, gradient) {
      const value = energy.evaluate(point, gradient);
      gradient.add(weighted.setProduct(point, halfSums), 2).add(halfSums, -1);
      return value + weighted.add(halfSums, -1).dot(point);
    },
  };
  const step = chosenStep(context, 'line-search', 2 * halfSums.largest());
  return descend(context, { objective, propose: toBestLabels, step });
};

/** The QP of Joy et al.: exact steps from the labelling that the unaries prefer. */
export const quadraticProgram: Solver = (context) => {
  context.marginals.setBest(-1, context.energy.unaries);
  return descend(context, {
    objective: context.energy,
    propose: toBestLabels,
    step: chosenStep(context, 'line-search'),
  });
};
