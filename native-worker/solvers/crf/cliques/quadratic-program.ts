// The QP with cliques: Joy et al., Algorithm 4.1. Frank-Wolfe moves the marginals together with, for each clique
// and label, how far the clique is let off having that label throughout (the paper's z).
import { during } from '../../monitor.ts';
import { bestQuadraticStep, Line } from '../descent/steps.ts';
import { hasSettled, type Solver, type Task, type Trace } from '../solver.ts';
import { type Cliques, superpixelCliques } from './cliques.ts';

const SUPERPIXEL_SHARE = 0.6;

export function minimiseWithCliques(task: Task, cliques: Cliques): Trace {
  const { scratch, energy, marginals, iterations, monitor } = task;
  const [gradient, target] = [marginals.like(scratch), marginals.like(scratch)];
  const line = new Line(scratch, marginals, gradient, energy);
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
    const step = bestQuadraticStep(line.slope + slope, line.bend + total((entry) => released[entry] * gained[entry]));
    value += line.advance(step);
    missing = missing.map((count, entry) => count - step * gained[entry]);
    release = release.map((own, entry) => own + step * released[entry]);
    energies.push(value + cliqueValue());
  }
  const stopReason = hasSettled(energies, marginals.count) ? 'converged' : 'iteration-limit';
  return { energies, stopReason, cliqueEnergy: cliques.ofLabels(marginals.bestLabels(scratch)) };
}

export const cliqueQuadraticProgram: Solver = (task) => {
  const cliques = superpixelCliques(task.model.image, task.options, during(task.monitor, 0, SUPERPIXEL_SHARE));
  task.marginals.setBest(-1, task.energy.unaries);
  return minimiseWithCliques({ ...task, monitor: during(task.monitor, SUPERPIXEL_SHARE, 1) }, cliques);
};
