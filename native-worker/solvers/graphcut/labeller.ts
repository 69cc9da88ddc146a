// Single moves of α-expansion and α-β swap: Boykov, Veksler and Zabih, "Fast Approximate Energy Minimization via Graph
// Cuts" (2001), with the label costs of Delong, Osokin, Isack and Boykov, "Fast Approximate Energy Minimization with
// Label Costs" (2012). kernels/moves.ts has the steps of a move, each of which runs on all strips at once.
import { type Arena, kernels, parallel, type Struct } from '../../parallel/index.ts';
import { type Monitor, unmonitored } from '../monitor.ts';
import { type Adjacency, adjacencyOf, type Energy } from './energy.ts';
import { LabelUse } from './label-use.ts';
import { keptFlows, ParallelCut, stripsFor } from './parallel-cut.ts';

export interface LabellerOptions {
  /** The start is label 0 everywhere by default. */
  start?: Int32Array;
  /** Expansion may spend this many bytes on keeping each label's flow for its next move. No result depends on it. */
  recyclingBytes?: number;
  /** The sites are divided among threads in this many runs. Only expansion under a non-metric depends on it. */
  strips?: number;
  /** A caller that solves many energies on the same edges can sort them once. */
  adjacency?: Adjacency;
}

/** A move with fewer candidates is over before another thread could join in. */
const LEAST_SHARED_CANDIDATES = 500;

/** A labelling and its energy, which single moves lower. All the memory that moves need is allocated here, once. */
export class Labeller {
  readonly labelling: Int32Array;
  energy: number;
  readonly labels: number[];
  private readonly use: LabelUse;
  private readonly cut: ParallelCut;
  private readonly state: Struct<'MoveState'>;
  private readonly keptFlows: Int16Array[];
  private readonly proposal: Int32Array;
  private readonly candidateCounts: Int32Array;
  private readonly tallies: Float64Array;
  /** Each label has a byte for the kernels to read. */
  private readonly marks: Uint8Array;
  /** The current move takes this many strips at a time. */
  private grain = 1;

  constructor(arena: Arena, energy: Energy, options: LabellerOptions = {}) {
    const { sites, labels, data, edges } = energy;
    const { adjacency = adjacencyOf(arena, sites, edges), recyclingBytes = 0 } = options;
    this.labels = Array.from({ length: labels }, (_, label) => label);
    this.use = new LabelUse(energy);
    this.keptFlows = keptFlows(arena, labels, edges.weights.length, this.use.subsets.length ? 0 : recyclingBytes);

    const stripSites = Math.max(1, Math.ceil(sites / (options.strips ?? stripsFor(sites))));
    const strips = Math.ceil(sites / stripSites);
    const [toSites, toStrips] = [arena.i32(strips), arena.i32(strips)];
    const arrays = arena.struct('AdjacencyArrays', adjacency);
    parallel.countBackwardArcs(strips, 1, arrays, sites, stripSites, toSites, toStrips);
    const overlap = this.use.subsetsOf.reduce((most, subsets) => Math.max(most, subsets.length), 0);
    this.cut = new ParallelCut(arena, {
      ...{ sites, stripSites, stripEdges: Math.max(0, ...toSites), stripSeams: Math.max(0, ...toStrips) },
      auxiliaryNodes: this.use.subsets.length,
      arcs: edges.ends.length + 2 * overlap * sites,
      keepsFlows: this.keptFlows.length > 0,
    });

    this.labelling = options.start ? arena.copy(options.start) : arena.i32(sites);
    this.proposal = arena.copy(this.labelling);
    this.candidateCounts = arena.i32(strips);
    // The padding keeps each strip's tallies off the others' cache lines.
    const tallyStride = labels + 9;
    this.tallies = arena.f64(strips * tallyStride);
    this.marks = arena.u8(labels);
    const [totalWeights, candidates, losses, fixedStack] = [sites, sites, sites, sites].map(arena.i32);
    const { labelling, proposal, candidateCounts, tallies } = this;
    this.state = arena.struct('MoveState', {
      ...{ ...adjacency, totalWeights, candidates, candidateCounts, losses, fixedStack, labelling, proposal },
      ...{ graph: this.cut.graph, labelCount: labels, isRewarded: this.marks, overlap, tallies, tallyStride },
      costs: arena.share(data.costs),
      kinds: data.kinds ? arena.share(data.kinds) : null,
      kindCount: data.costs.length / labels,
      penalty: arena.share(energy.penalty),
    });
    parallel.tallyLabelling(strips, 1, this.state);
    this.energy = this.labels.reduce((sum, label) => sum + this.use.count(label, this.take(label)), this.take(labels));
  }

  /** Lets any sites take the label, and returns whether the energy fell. Under a metric this is the best such move. */
  expand(label: number, monitor: Monitor = unmonitored): boolean {
    const { cut, state } = this;
    const rewarded = this.subsetsWorthEmptying(label);
    this.mark(rewarded);
    parallel.listExpansion(cut.strips, 1, state, label);
    if (!this.solve(label, label, this.keptFlows[label] ?? null, monitor)) return false;
    this.addRewards(rewarded, monitor);
    parallel.proposeCut(cut.strips, this.grain, state, label, label);
    return this.settle(this.labels);
  }

  /** Lets the sites of two labels exchange them or merge into either, and returns whether the energy fell. */
  swap(first: number, second: number, monitor: Monitor = unmonitored): boolean {
    const { cut, state, use } = this;
    if (!use.sitesOfLabel[first] && !use.sitesOfLabel[second]) return false;
    this.mark([]);
    parallel.listSwap(cut.strips, 1, state, second, first);
    this.solve(second, first, null, monitor);
    parallel.proposeCut(cut.strips, this.grain, state, second, first);
    const swapped = this.settle([first, second]);
    // The cut knows nothing of label costs, so a merge may be better still.
    const merged = (use.subsets.length ? [first, second] : []).filter((label) => {
      parallel.proposeMerge(cut.strips, this.grain, state, label);
      return this.settle([first, second]);
    });
    return swapped || merged.length > 0;
  }

  /** Cuts among the listed candidates, unless all of them provably stay. Returns whether it did. */
  private solve(label: number, other: number, keptFlow: Int16Array | null, monitor: Monitor): boolean {
    const { cut, state } = this;
    const candidates = this.candidateCounts.reduce((sum, count) => sum + count, 0);
    this.grain = candidates < LEAST_SHARED_CANDIDATES ? cut.strips : 1;
    parallel.addMoveSites(cut.strips, this.grain, state, label, other);
    if (!cut.freeSites) return false;
    parallel.addMoveTerms(cut.strips, this.grain, state, label, other, keptFlow);
    cut.solve(monitor);
    return true;
  }

  /** Emptying a subset earns its cost back, while the cost of the expanding label itself is left to `settle`. */
  private subsetsWorthEmptying(label: number): number[] {
    if (!this.use.subsets.length) return [];
    parallel.tallyLeastLosses(this.cut.strips, 1, this.state, label);
    return this.use.worthEmptying((own) => this.take(own) + (own === label ? Infinity : 0));
  }

  /**
   * A subset's node is joined to all its sites, so it would tie the strips together. It is added after the cut, and only
   * if those sites have too little capacity left to take its reward straight to the sink, which would change nothing.
   */
  private addRewards(rewarded: number[], monitor: Monitor): void {
    const { cut, state, use } = this;
    for (let waiting = rewarded; waiting.length > 0; cut.resume(monitor)) {
      parallel.tallySinkCapacity(cut.strips, this.grain, state);
      const needed = use.worthEmptying((own) => this.take(own)).filter((subset) => waiting.includes(subset));
      if (needed.length === 0) return;
      for (const subset of needed) {
        this.mark([subset]);
        kernels.addSubsetNode(state, subset, use.subsets[subset].cost, this.marks, use.sitesOfSubset[subset]);
      }
      waiting = waiting.filter((subset) => !needed.includes(subset));
    }
  }

  private mark(subsets: number[]): void {
    if (this.use.subsets.length) this.marks.fill(0);
    for (const subset of subsets) for (const label of this.use.subsets[subset].labels) this.marks[label] = 1;
  }

  /** Accepts the proposal if it lowers the energy, and otherwise withdraws it. It involves only the given labels. */
  private settle(labels: number[]): boolean {
    const { cut, state, use, labelling, proposal } = this;
    parallel.tallyProposal(cut.strips, this.grain, state);
    const gained = labels.map((label) => this.take(label));
    const count = (sign: number): number =>
      labels.reduce((sum, label, i) => sum + use.count(label, sign * gained[i]), 0);
    const change = this.take(this.labels.length) + count(1);
    if (change < 0) this.energy += change;
    else count(-1);
    const [from, to] = change < 0 ? [proposal, labelling] : [labelling, proposal];
    parallel.copyCandidates(cut.strips, this.grain, state, from, to);
    return change < 0;
  }

  /** Adds up one of the strips' tallies, and clears it. */
  private take(place: number): number {
    const { tallies } = this;
    let sum = 0;
    for (let at = place, stride = tallies.length / this.cut.strips; at < tallies.length; at += stride) {
      sum += tallies[at];
      tallies[at] = 0;
    }
    return sum;
  }
}
