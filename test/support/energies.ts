import { energyOf } from '../../native-worker/solvers/graphcut/energy.ts';
import { gridEdges } from '../../native-worker/solvers/graphcut/grid-edges.ts';

/** Random data costs and weights on a grid. */
export function randomGridEnergy(random, size, labels, penalty, { data = 40, weight = 12 } = {}) {
  const sites = size.width * size.height;
  const costs = Int32Array.from({ length: sites * labels }, () => random.index(data));
  return { sites, labels, data: { costs }, edges: gridEdges(size, () => random.index(weight)), penalty };
}

export const randomLabelling = (random, { sites, labels }) =>
  Int32Array.from({ length: sites }, () => random.index(labels));

/** The lowest energy among all labellings in which each site takes one of its `choices`. */
export function lowestEnergy(energy, choices?) {
  const labelling = new Int32Array(energy.sites);
  const options = Array.from(labelling, (_, site) => choices?.(site) ?? [...Array(energy.labels).keys()]);
  const search = (site) => {
    if (site === energy.sites) return energyOf(energy, labelling).total;
    let lowest = Infinity;
    for (labelling[site] of options[site]) lowest = Math.min(lowest, search(site + 1));
    return lowest;
  };
  return search(0);
}

export const neverRises = (trace) => trace.every((energy, i) => i === 0 || energy <= trace[i - 1]);
