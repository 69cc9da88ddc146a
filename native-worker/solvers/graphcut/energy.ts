// The energy of a labelling: a cost for each site's label, a weighted penalty for each pair of neighbours, and a
// cost for each subset of labels of which any is used. Everything is an integer, so comparisons are exact.
import { Arena, kernels } from '../../parallel/index.ts';

/** Cuts cannot overflow while no data cost, label cost or site's sum of weighted penalties is larger. */
export const MAX_COST = 2 ** 24;

export interface DataCosts {
  /** Label by label, a cost for each site, or for each kind of site. */
  costs: Int32Array;
  /** Each site's kind. Sites of one kind share their costs, as pixels of one grey level do. */
  kinds?: Int32Array;
}

export interface Edges {
  /** Two different sites for each edge. A pair of neighbours is listed once. */
  ends: Int32Array;
  weights: Int32Array;
}

/** Paid once if any of the labels is used. */
export interface LabelCost {
  labels: readonly number[];
  cost: number;
}

export interface Energy {
  sites: number;
  labels: number;
  data: DataCosts;
  edges: Edges;
  /** A symmetric table of labels by labels, with zeros on its diagonal. */
  penalty: Int32Array;
  labelCosts?: readonly LabelCost[];
}

export const NO_EDGES: Edges = { ends: new Int32Array(0), weights: new Int32Array(0) };

export function perLabelCosts(costs: ArrayLike<number>): LabelCost[] {
  return Array.from(costs, (cost, label) => ({ labels: [label], cost }));
}

/** Reads data costs, however they are stored. */
export class DataTable {
  private readonly costs: Int32Array;
  private readonly kinds: Int32Array | undefined;
  private readonly stride: number;

  constructor({ data, labels }: Pick<Energy, 'data' | 'labels'>) {
    this.costs = data.costs;
    this.kinds = data.kinds;
    this.stride = (data.costs.length / labels) | 0;
  }

  at(site: number, label: number): number {
    return this.costs[label * this.stride + (this.kinds ? this.kinds[site] : site)];
  }
}

export interface EnergyTerms {
  data: number;
  smoothness: number;
  labels: number;
  total: number;
}

export function energyOf(energy: Energy, labelling: Int32Array): EnergyTerms {
  const table = new DataTable(energy);
  const used = new Uint8Array(energy.labels);
  let data = 0;
  for (let site = 0; site < energy.sites; site++) {
    data += table.at(site, labelling[site]);
    used[labelling[site]] = 1;
  }
  const { ends, weights } = energy.edges;
  let smoothness = 0;
  for (let edge = 0; edge < weights.length; edge++) {
    const pair = labelling[ends[2 * edge]] * energy.labels + labelling[ends[2 * edge + 1]];
    smoothness += weights[edge] * energy.penalty[pair];
  }
  let labels = 0;
  for (const subset of energy.labelCosts ?? []) if (subset.labels.some((label) => used[label])) labels += subset.cost;
  return { data, smoothness, labels, total: data + smoothness + labels };
}

/** Each site's neighbours side by side: those of a site run from `first[site]` up to `first[site + 1]`. */
export interface Adjacency {
  first: Int32Array;
  neighbours: Int32Array;
  weights: Int32Array;
  /** Where the site itself stands in `Edges.ends`. */
  ends: Int32Array;
}

export function adjacencyOf(arena: Arena, sites: number, edges: Edges): Adjacency {
  const arcs = edges.ends.length;
  const [first, neighbours, weights, ends] = [sites + 1, arcs, arcs, arcs].map(arena.i32);
  const adjacency = { first, neighbours, weights, ends };
  using scratch = new Arena();
  const arrays = scratch.struct('AdjacencyArrays', adjacency);
  kernels.sortArcs(arrays, sites, arcs / 2, scratch.share(edges.ends), scratch.share(edges.weights));
  return adjacency;
}
