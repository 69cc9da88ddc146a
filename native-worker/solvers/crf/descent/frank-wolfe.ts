// Regularised Frank-Wolfe: Lê-Huu and Alahari, NeurIPS 2021.
import { Matrix } from 'ml-matrix';
import type { StepRuleName } from '../../../tools/segment/api/crf.ts';
import type { Quadratic } from '../energy.ts';
import type { Solver, Task } from '../solver.ts';
import { energyCurvature } from './curvature.ts';
import { descend, type Method } from './loop.ts';
import { entropic, euclidean, stepRule, type StepRule } from './steps.ts';

/** The rule that the options ask for, or else the solver's usual one. */
export function chosenStep(
  { options, energy }: Task,
  usual: Exclude<StepRuleName, 'auto'> = 'constant',
  addedCurvature = 0,
): StepRule | undefined {
  const name = options.stepRule === 'auto' ? usual : options.stepRule;
  return stepRule(name, options.stepSize, () => energyCurvature(energy) + addedCurvature);
}

const toBestLabels: Method['propose'] = (target, _, gradient) => target.setBest(-1, gradient);

export const vanillaFrankWolfe: Solver = (task) =>
  descend(task, { objective: task.energy, propose: toBestLabels, step: chosenStep(task) });

export const euclideanFrankWolfe: Solver = (task) => {
  const { regularisation = 1 } = task.options;
  return descend(task, {
    objective: task.energy,
    regulariser: euclidean(regularisation),
    propose: (target, _, gradient) => target.setProjection(-1 / regularisation, gradient),
    step: chosenStep(task),
  });
};

export const entropicFrankWolfe: Solver = (task) => {
  const { regularisation = 0.7 } = task.options;
  return descend(task, {
    objective: task.energy,
    regulariser: entropic(regularisation),
    propose: (target, _, gradient) => target.setSoftmax(-1 / regularisation, gradient),
    step: chosenStep(task),
  });
};

/** Equations 15 and 16: adding c (x² - x), with c half of each row's sum, makes the energy convex. */
export const convexFrankWolfe: Solver = (task) => {
  const { scratch, energy, marginals } = task;
  const { kernel, labelCosts } = energy;
  const others = kernel.degree.clone(scratch).add(kernel.diagonal, -1);
  const halfSums = marginals.like(scratch).addCombination(others, Matrix.rowVector(labelCosts.abs().sum('row')).div(2));
  const weighted = marginals.like(scratch);
  const objective: Quadratic = {
    evaluate(point, gradient) {
      const value = energy.evaluate(point, gradient);
      gradient.add(weighted.setProduct(point, halfSums), 2).add(halfSums, -1);
      return value + weighted.add(halfSums, -1).dot(point);
    },
  };
  const step = chosenStep(task, 'line-search', 2 * halfSums.largest());
  return descend(task, { objective, propose: toBestLabels, step });
};

/** The QP of Joy et al.: exact steps from the labelling that the unaries prefer. */
export const quadraticProgram: Solver = (task) => {
  task.marginals.setBest(-1, task.energy.unaries);
  return descend(task, { objective: task.energy, propose: toBestLabels, step: chosenStep(task, 'line-search') });
};
