// The QP with cliques: Joy et al., Algorithm 4.1. Frank-Wolfe moves the marginals together with, for each clique
// and label, how far the clique is let off having that label throughout (the paper's z).
import { during } from '../../monitor.ts';
import { bestQuadraticStep, SearchLine } from '../descent/steps.ts';
import { hasSettled, type Solver, type SolverContext, type SolverTrace } from '../solver.ts';
import { type Cliques, superpixelCliques } from './cliques.ts';

const SUPERPIXEL_SHARE = 0.6;

export function minimiseWithCliques(context: SolverContext, cliques: Cliques): SolverTrace {
  const { scratch, energy, marginals, iterations, monitor } = context;
  const [gradient, target] = [marginals.like(scratch), marginals.like(scratch)];
  const line = new SearchLine(scratch, marginals, gradient, energy);
  const cliqueCount = cliques.costs.length;
  const cost = (entry: number): number => cliques.costs[entry % cliqueCount];
  const total = (term: (entry: number) => number): number =>
    missing.reduce((sum, _, entry) => sum + cost(entry) * term(entry), 0);

  // How many of a clique's points lack the label.
  let missing = cliques.sums(marginals).map((sum, entry) => cliques.sizes[entry % cliqueCount] - sum);
  const bestRelease = (): Float64Array => missing.map((count) => Number(count >= 1));
  let release = bestRelease();
  // Equation 4.4 charges every clique for all labels but one, whatever the labelling.
  const constant = 1 - 1 / marginals.labels;
  const cliqueValue = (): number => total((entry) => release[entry] + (1 - release[entry]) * missing[entry] - constant);
  let value = energy.evaluate(marginals, gradient);
  const energies = [value + cliqueValue()];

  for (let iteration = 0; iteration < iterations && !hasSettled(energies, marginals.count); iteration++) {
    monitor(iteration / iterations);
    cliques.addToPoints(
      release.map((own, entry) => cost(entry) * (own - 1)),
      target.set(gradient),
    );
    line.aimAt(target.setBest(-1, target));
    const gained = cliques.sums(line.direction);
    const released = bestRelease().map((best, entry) => best - release[entry]);
    const slope = total((entry) => released[entry] * (1 - missing[entry]) - (1 - release[entry]) * gained[entry]);
    const step = bestQuadraticStep(
      line.slope + slope,
      line.curvature + total((entry) => released[entry] * gained[entry]),
    );
    value += line.advance(step);
    missing = missing.map((count, entry) => count - step * gained[entry]);
    release = release.map((own, entry) => own + step * released[entry]);
    energies.push(value + cliqueValue());
  }
  const stopReason = hasSettled(energies, marginals.count) ? 'converged' : 'iteration-limit';
  return { energies, stopReason, cliqueEnergy: cliques.ofLabels(marginals.bestLabels(scratch)) };
}

export const cliqueQuadraticProgram: Solver = (context) => {
  const cliques = superpixelCliques(context.model.image, context.options, during(context.monitor, 0, SUPERPIXEL_SHARE));
  context.marginals.setBest(-1, context.energy.unaries);
  return minimiseWithCliques({ ...context, monitor: during(context.monitor, SUPERPIXEL_SHARE, 1) }, cliques);
};
