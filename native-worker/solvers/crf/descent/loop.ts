// The one loop behind mean field, Frank-Wolfe and their comparators: take the gradient, map it to a target at each
// point, step towards the target. It is Algorithm 1 of Lê-Huu and Alahari (NeurIPS 2021), at one filtering a step.
import type { QuadraticObjective } from '../energy.ts';
import type { Field } from '../field.ts';
import { hasSettled, type SolverContext, type SolverTrace } from '../solver.ts';
import { SearchLine, type Regulariser, type StepRule } from './steps.ts';

export interface DescentMethod {
  objective: QuadraticObjective;
  regulariser?: Regulariser;
  /** Writes the marginals to move towards. */
  propose(target: Field, marginals: Field, gradient: Field): void;
  /** Without one, every step goes the whole way. */
  step?: StepRule;
}

export function descend(context: SolverContext, method: DescentMethod): SolverTrace {
  const { scratch, iterations, monitor } = context;
  const { objective, regulariser, step } = method;
  let [marginals, target] = [context.marginals, context.marginals.like(scratch)];
  const gradient = marginals.like(scratch);
  const line = step && new SearchLine(scratch, marginals, gradient, objective, regulariser);
  let value = objective.evaluate(marginals, gradient);
  const energies = [value + (regulariser?.value(marginals) ?? 0)];

  for (let iteration = 0; iteration < iterations && !hasSettled(energies, marginals.count); iteration++) {
    monitor(iteration / iterations);
    method.propose(target, marginals, gradient);
    if (line) {
      line.aimAt(target);
      value += line.advance(step(line, iteration));
    } else {
      [marginals, target] = [target, marginals];
      value = objective.evaluate(marginals, gradient);
    }
    energies.push(value + (regulariser?.value(marginals) ?? 0));
  }
  if (marginals !== context.marginals) context.marginals.set(marginals);
  return { energies, stopReason: hasSettled(energies, marginals.count) ? 'converged' : 'iteration-limit' };
}
