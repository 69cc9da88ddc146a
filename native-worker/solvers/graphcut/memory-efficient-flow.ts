// Memory-efficient max-flow on the block-graph: algorithm 3.2 of Ajanthan, "Optimization of Markov Random Fields in
// Computer Vision" (2017), and its parallel form by the dual decomposition of Strandmark and Kahl (2010).
//
// Of the Ishikawa graph only the columns are stored, and for each pair of neighbours the flow that leaves each node.
// These exit-flows are kept as running sums, which are min-sum messages (the thesis's section 3.6). In that form the
// residual of any cut between two columns is one subtraction, so cross edges are never reconstructed.
import { Arena, getField, kernels, parallel, type Struct } from '../../parallel/index.ts';
import { type Monitor, unmonitored } from '../monitor.ts';
import { adjacencyOf } from './energy.ts';
import { checkConvex, type ConvexEnergy, fillColumns } from './ishikawa.ts';
import { type StripPartition, partitionIntoStrips } from './strips.ts';

/** Supports are bytes. */
export const MAX_ORDERED_LABELS = 256;

const CELLS_BETWEEN_CHECKS = 1 << 21;
const DUAL_ROUNDS = 6;

/** What the solver allocates for a problem of this size, solved whole. */
export function memoryEfficientBytes(sites: number, edges: number, labels: number): number {
  return sites * (12 * labels + 16) + edges * (10 * labels + 20);
}

class BlockGraph {
  /** This holds each site's label once the flow is a maximum. */
  readonly labelling: Int32Array;
  private readonly labels: number;
  private readonly residual: Int32Array;
  private readonly strips: Struct<'Columns'>;
  private readonly solved: Uint8Array;
  private readonly graph: Record<'first' | 'neighbours' | 'ends', Int32Array>;

  constructor(
    arena: Arena,
    private readonly energy: ConvexEnergy,
    { stripOf, sizes }: StripPartition,
  ) {
    const labels = (this.labels = energy.labels);
    const [sites, arcs] = [stripOf.length, energy.edges.ends.length];
    const [residual, depth, path] = [0, 1, 2].map(() => arena.i32(sites * labels));
    const [top, nextActive, nextOrphan] = [0, 1, 2].map(() => arena.i32(sites));
    const [first, neighbours, ends] = [sites + 1, arcs, arcs].map(arena.i32);
    const [messages, supports] = [arena.i32(arcs * labels), arena.u8(arcs * labels)];
    const weights = arena.share(energy.edges.weights);
    const prior = arena.i32(2 * labels - 1);
    for (let i = 0; i < prior.length; i++) prior[i] = energy.prior[Math.abs(i - labels + 1)];

    this.labelling = top;
    this.residual = fillColumns(energy, residual);
    this.solved = arena.u8(sizes.length);
    this.graph = { first, neighbours, ends };
    const shared = { labels, first, neighbours, arcEnds: ends, weights, residual, messages, supports, depth, top };
    let start = 0;
    const stripOfSize = (size: number) => ({
      ...shared,
      prior: prior.subarray(labels - 1),
      path: path.subarray(start * labels, (start += size) * labels),
      active: arena.struct('SiteQueue', { next: nextActive }),
      orphans: arena.struct('SiteQueue', { next: nextOrphan }),
    });
    // The first strip's path begins where the array does, so it has room for the whole graph once the strips are joined.
    this.strips = arena.struct('Columns', sizes.map(stripOfSize));
    parallel.initSupports(arcs, 1 << 12, this.strips);
  }

  /** Joins the columns up as the partition says, keeping the flow, and starts a new tree. */
  connect({ stripOf, ends }: StripPartition, monitor: Monitor): void {
    using scratch = new Arena();
    const adjacency = adjacencyOf(scratch, stripOf.length, { ends, weights: this.energy.edges.weights });
    for (const name of ['first', 'neighbours', 'ends'] as const) this.graph[name].set(adjacency[name]);
    stripOf.forEach((strip, site) => {
      if (site % 2 ** 14 === 0) monitor(0);
      this.replant(strip, site);
    });
  }

  replant(strip: number, site: number): void {
    kernels.plantColumn(this.strips, strip, site);
  }

  /** Moves cost from one copy of a site to another, which leaves their sum as it was. */
  transfer(from: number, to: number, amount: (residual: number, label: number) => number): void {
    for (let label = 0; label < this.labels; label++) {
      const moved = amount(this.residual[from * this.labels + label], label);
      this.residual[from * this.labels + label] -= moved;
      this.residual[to * this.labels + label] += moved;
    }
  }

  solve(monitor: Monitor): void {
    const { strips, solved, labels } = this;
    for (let round = 0; round === 0 || solved.includes(0); round++) {
      // The work left is unknown. This is about half way after as many steps as a typical problem needs.
      const steps = Math.ceil(CELLS_BETWEEN_CHECKS / labels);
      monitor(round / (round + (8 * this.residual.length) / steps));
      parallel.advanceStrips(solved.length, 1, strips, steps, solved);
    }
  }

  get augmentations(): number {
    return this.solved.reduce((sum, _, strip) => sum + getField('Columns', this.strips, 'augmentations', strip), 0);
  }
}

/** Solves the strips side by side, and between rounds prices each disagreement on their seams, ever more finely. */
function solveStrips(graph: BlockGraph, energy: ConvexEnergy, split: StripPartition, monitor: Monitor): void {
  const { originals, stripOf } = split;
  const { labelling } = graph;
  originals.forEach((site, copy) => graph.transfer(site, energy.sites + copy, (residual) => residual >> 1));
  graph.connect(split, monitor);
  graph.solve(monitor);
  const { weights } = energy.edges;
  let stepSize = Math.ceil((energy.prior[1] * weights.reduce((sum, weight) => sum + weight, 0)) / weights.length / 2);
  for (let round = 0; round < DUAL_ROUNDS && stepSize > 0; round++, stepSize >>= 1) {
    const disagreements = originals
      .map((site, copy) => [site, energy.sites + copy].sort((a, b) => labelling[a] - labelling[b]))
      .map(([lower, higher]) => ({ lower, higher, from: labelling[lower], to: labelling[higher] }))
      .filter(({ from, to }) => from < to);
    for (const { lower, higher, from, to } of disagreements) {
      graph.transfer(lower, higher, (_, label) => stepSize * (Math.min(Math.max(label, from), to) - from));
      for (const site of [lower, higher]) graph.replant(stripOf[site], site);
    }
    graph.solve(() => monitor(1));
  }
  originals.forEach((site, copy) => graph.transfer(energy.sites + copy, site, (residual) => residual));
}

export interface MemoryEfficientOptions {
  /** The work is divided among threads in this many runs of sites. The result does not depend on it. */
  strips?: number;
  monitor?: Monitor;
}

/**
 * Finds the global minimum of Σ data(p, f_p) + Σ weight(p, q) · prior(|f_p - f_q|) for a convex prior and at most
 * `MAX_ORDERED_LABELS` labels, in memory proportional to their number. Of equal minima it returns the highest.
 */
export function solveMemoryEfficient(
  energy: ConvexEnergy,
  { strips = 1, monitor = unmonitored }: MemoryEfficientOptions = {},
): { labelling: Int32Array; augmentations: number } {
  checkConvex(energy);
  if (energy.labels > MAX_ORDERED_LABELS) throw new RangeError(`there are more than ${MAX_ORDERED_LABELS} labels`);
  using arena = new Arena();
  const split = partitionIntoStrips(energy.sites, energy.edges.ends, strips);
  const graph = new BlockGraph(arena, energy, split);
  // Dual decomposition need not end in agreement, so the strips are joined and their flow is completed.
  const divided = split.sizes.length > 1 && energy.labels > 1;
  const rest: Monitor = divided ? () => monitor(1) : monitor;
  if (divided) solveStrips(graph, energy, split, monitor);
  graph.connect(partitionIntoStrips(energy.sites, energy.edges.ends, 1), rest);
  graph.solve(rest);
  return { labelling: graph.labelling.slice(0, energy.sites), augmentations: graph.augmentations };
}
