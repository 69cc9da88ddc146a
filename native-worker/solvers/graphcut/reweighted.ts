// Iteratively reweighted graph cut: algorithm 4.2 of Ajanthan, "Optimization of Markov Random Fields in Computer
// Vision" (2017), and its hybrid with expansion. Each round minimises exactly a convex bound that touches the energy
// at the current labelling.
import { Arena } from '../../parallel/index.ts';
import { during, type Monitor, unmonitored } from '../monitor.ts';
import { type Energy, energyOf } from './energy.ts';
import { type ConvexEnergy, largestColumnCost, MAX_COLUMN_COST } from './ishikawa.ts';
import { Labeller } from './labeller.ts';
import { solveMemoryEfficient } from './memory-efficient-flow.ts';
import { type Minimum, shuffledLabels } from './move-making.ts';
import { isMetric, penaltyTable } from './penalties.ts';
import { convexTable, type Prior } from './priors.ts';

/** The prior's values are rounded, so scale it until that does not matter. */
export interface OrderedEnergy extends Pick<Energy, 'sites' | 'labels' | 'data' | 'edges'> {
  prior: Prior;
}

export interface ReweightingOptions {
  /** Follows each cut with a pass of expansion on the true energy. On by default. */
  expansion?: boolean;
  maxCycles?: number;
  /** Stops after a round that gains no more than this share of the energy. */
  tolerance?: number;
  /** The exact solver of each round; memory-efficient max-flow by default. */
  solveConvex?: (energy: ConvexEnergy, monitor: Monitor) => Int32Array;
  seed?: number;
  monitor?: Monitor;
}

/** The thesis starts from this weight on every edge. */
const FIRST_WEIGHT = 0.5;
/** Weights are integers, so the bound is multiplied by up to this to express fractions of them. */
const FINEST_WEIGHT = 64;

export const tabulated = (energy: OrderedEnergy): Energy => ({
  ...energy,
  penalty: penaltyTable(energy.labels, energy.prior.penalty),
});

/** A function that gives the convex bound at a labelling, up to a constant and a factor. */
export function convexBounds(energy: OrderedEnergy): (labelling?: Int32Array) => ConvexEnergy {
  const { labels, data, edges, prior } = energy;
  const convex = { ...energy, prior: convexTable(labels, prior) };
  const factor = Math.max(1, Math.min(FINEST_WEIGHT, Math.floor(MAX_COLUMN_COST / largestColumnCost(convex))));
  const scaledData = { ...data, costs: data.costs.map((cost) => factor * cost) };
  const shares = Float64Array.from({ length: labels }, (_, difference) => prior.weight(difference));
  return (labelling) => {
    const share = (edge: number): number =>
      labelling
        ? shares[Math.abs(labelling[edges.ends[2 * edge]] - labelling[edges.ends[2 * edge + 1]])]
        : FIRST_WEIGHT;
    const weights = edges.weights.map((weight, edge) => Math.round(factor * weight * share(edge)));
    return { ...convex, data: scaledData, edges: { ends: edges.ends, weights } };
  };
}

/** One pass over the labels. Terms that break the triangle inequality are truncated, so the energy cannot rise. */
function expandOnce(energy: Energy, start: Int32Array, seed: number, monitor: Monitor): Int32Array {
  using arena = new Arena();
  // Which terms are truncated depends on which sites are fixed first, so one thread must fix them all.
  const labeller = new Labeller(arena, energy, {
    start,
    strips: isMetric(energy.penalty, energy.labels) ? undefined : 1,
  });
  shuffledLabels(energy.labels, seed).forEach((label, place) => {
    const report = (): void => monitor(place / energy.labels);
    report();
    labeller.expand(label, report);
  });
  return labeller.labelling.slice();
}

/**
 * Lowers Σ data(p, f_p) + Σ weight(p, q) · h(g(|f_p - f_q|)), where g is the prior's convex part and h is concave. Each
 * round weights the edges by the slope of h at the current labelling, and solves the convex problem exactly. It needs no
 * starting labelling, so its trace begins after the first round.
 */
export function minimiseReweighted(ordered: OrderedEnergy, options: ReweightingOptions = {}): Minimum {
  const { expansion = true, maxCycles = Infinity, tolerance = 0, seed = 0, monitor = unmonitored } = options;
  const { solveConvex = (convex, monitor) => solveMemoryEfficient(convex, { monitor }).labelling } = options;
  const energy = tabulated(ordered);
  const boundAt = convexBounds(ordered);
  const round = (cycle: number, from?: Int32Array): Pick<Minimum, 'labelling' | 'energy'> => {
    const report = during(monitor, 1 - 0.6 ** cycle, 1 - 0.6 ** (cycle + 1));
    let labelling = solveConvex(boundAt(from), during(report, 0, 0.8));
    if (expansion) labelling = expandOnce(energy, labelling, seed + cycle, during(report, 0.8, 1));
    return { labelling, energy: energyOf(energy, labelling).total };
  };

  let best = round(0);
  const trace = [best.energy];
  const finish = (stop: Minimum['stop']): Minimum => ({ ...best, trace, cycles: trace.length, stop });
  while (trace.length < maxCycles) {
    const next = round(trace.length, best.labelling);
    // The bound is rounded, so a round may lose a little where it would have gained nothing.
    const gain = best.energy - next.energy;
    if (gain > 0) best = next;
    trace.push(best.energy);
    if (gain <= 0) return finish('converged');
    if (gain <= tolerance * Math.abs(best.energy)) return finish('tolerance');
  }
  return finish('cycles');
}
