// The first-order methods that Lê-Huu and Alahari (NeurIPS 2021) compare with, from their appendices A and D.

import type { Solver } from '../solver.ts';
import { compatibilityRange } from './curvature.ts';
import { chosenStep } from './frank-wolfe.ts';
import { descend } from './loop.ts';

/** Equation 126. */
export const projectedGradient: Solver = (context) =>
  descend(context, {
    objective: context.energy,
    propose: (target, marginals, gradient) => target.setProjection(1, target.setMix(1, marginals, -1, gradient)),
    step: chosenStep(context),
  });

/** Equations 129 to 131. The gradient is linear, so extrapolating the gradient steps is the same and saves a filtering. */
export const fista: Solver = (context) => {
  let [stepped, previous] = [context.marginals.like(context.scratch), context.marginals.like(context.scratch)];
  let [time, momentum] = [1, 0];
  return descend(context, {
    objective: context.energy,
    propose(target, marginals, gradient) {
      [stepped, previous] = [previous.setMix(1, marginals, -context.options.stepSize, gradient), stepped];
      target.setProjection(1, target.setMix(1 + momentum, stepped, -momentum, previous));
      const next = (1 + Math.sqrt(1 + 4 * time ** 2)) / 2;
      [time, momentum] = [next, (time - 1) / next];
    },
  });
};

/** The paper's ε. */
const MIRROR_FLOOR = 1e-10;

/** Equation 139. */
export const mirrorDescent: Solver = (context) =>
  descend(context, {
    objective: context.energy,
    propose: (target, marginals, gradient) =>
      target.setSoftmax(1, target.setLog(1, marginals, MIRROR_FLOOR).add(gradient, -context.options.stepSize)),
  });

/** Equations 140 to 142. As in the paper, each of the two copies' updates counts as an iteration. */
export const admm: Solver = (context) => {
  const { unaries } = context.energy;
  const { regularisation: penalty = 1 } = context.options;
  const multipliers = unaries.like(context.scratch);
  let side = 1;
  return descend(context, {
    objective: context.energy,
    propose(target, marginals, gradient) {
      target.setMix(0.5, gradient, side / 2, unaries).add(multipliers, side);
      target.setProjection(1, target.setMix(1, marginals, -1 / penalty, target));
      if (side < 0) multipliers.add(marginals, penalty).add(target, -penalty);
      side = -side;
    },
  });
};

/** Equations 38 and 39: DC_neg, the convergent mean field without its entropy. PROX-LP starts from it. */
export const differenceOfConvex: Solver = (context) => {
  const { energy, scratch } = context;
  const { diagonal } = energy.kernel;
  const curvature = Math.max(1e-3, -compatibilityRange(energy).least);
  const steps = diagonal.like(scratch).setReciprocal(1 / curvature, diagonal);
  return descend(context, {
    objective: energy,
    propose: (target, marginals, gradient) =>
      target.setProjection(1, target.setMix(1, marginals, -1, target.setProduct(gradient, steps))),
  });
};
