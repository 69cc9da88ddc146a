// The best set of sites to give one label: Boykov, Veksler and Zabih, "Fast Approximate Energy Minimization via Graph
// Cuts" (2001), with the label costs of Delong, Osokin, Isack and Boykov, "Fast Approximate Energy Minimization with
// Label Costs" (2012). The source's side takes the label. Edges are directed, so neighbours need no auxiliary node.
//
// Most sites can be shown to stay without a cut: they would lose by moving even if every undecided neighbour moved
// too. Each one that stays makes that likelier for its neighbours, and only what survives this peeling is cut.
import type { Arena } from '../../parallel/index.ts';
import type { Monitor } from '../monitor.ts';
import { type Adjacency, DataTable, type Energy } from './energy.ts';
import type { LabelUse } from './label-use.ts';
import { GraphFlow } from './max-flow.ts';

const STAYS = -1;
const UNDECIDED = -2;

/**
 * A site's share of what it and its neighbour gain by both moving, given what they pay if neither or only one does. It
 * is as even as leaves both capacities non-negative. Where the triangle inequality fails no share does, and
 * overcharging a lone move keeps the energy from rising.
 */
export function shareOfGain(neither: number, onlySite: number, onlyNeighbour: number): number {
  return Math.max(neither - onlySite, Math.min(neither >> 1, onlyNeighbour));
}

export class ExpansionCut {
  /** Begins with the sites that the last cut moves. */
  readonly sites: Int32Array;
  private readonly data: DataTable;
  private readonly totalWeight: Int32Array;
  /** Each site's node in the network, or STAYS or UNDECIDED. */
  private readonly node: Int32Array;
  /** The least that an undecided site loses by moving. */
  private readonly loss: Int32Array;
  private readonly peeled: Int32Array;
  /** By label, the least that its sites lose by all moving. */
  private readonly labelLoss: Float64Array;
  /** By label, whether moving all its sites might save a label cost. */
  private readonly rewarded: Uint8Array;
  /** By subset, its auxiliary node, or STAYS or UNDECIDED. */
  private readonly subsetNode: Int32Array;

  private readonly flow: GraphFlow;
  private readonly terminals: Int32Array;
  private readonly side: Uint8Array;
  private readonly ends: Int32Array;
  private readonly forward: Int32Array;
  private readonly backward: Int32Array;
  private edgeCount = 0;

  constructor(
    arena: Arena,
    private readonly energy: Energy,
    private readonly adjacency: Adjacency,
    private readonly labelling: Int32Array,
    private readonly use: LabelUse,
  ) {
    const { sites, labels, edges } = energy;
    this.data = new DataTable(energy);
    this.sites = arena.i32(sites);
    this.totalWeight = arena.i32(sites);
    for (let end = 0; end < edges.ends.length; end++) this.totalWeight[edges.ends[end]] += edges.weights[end >> 1];
    this.node = arena.i32(sites).fill(STAYS);
    this.loss = arena.i32(sites);
    this.peeled = arena.i32(sites);
    this.labelLoss = arena.f64(labels);
    this.rewarded = arena.u8(labels);
    this.subsetNode = arena.i32(use.subsets.length);

    const overlap = use.subsetsOf.reduce((most, subsets) => Math.max(most, subsets.length), 0);
    const room = { nodes: sites + use.subsets.length, edges: edges.weights.length + overlap * sites };
    this.flow = new GraphFlow(arena, room);
    this.terminals = arena.i32(room.nodes);
    this.side = arena.u8(room.nodes);
    this.ends = arena.i32(2 * room.edges);
    this.forward = arena.i32(room.edges);
    this.backward = arena.i32(room.edges);
  }

  /**
   * Offers the label to every site, and returns how many take it. Emptying a subset earns its cost back, while the
   * cost of the label itself is left to the caller.
   */
  amongAll(label: number, monitor: Monitor): number {
    if (this.use.subsets.length) this.findRewards(label);
    // This is `leastLoss`, written out because with many labels it is most of the work.
    const { labelling, totalWeight, rewarded } = this;
    const { data, penalty, labels } = this.energy;
    const { costs, kinds } = data;
    const stride = (costs.length / labels) | 0;
    let count = 0;
    for (let site = 0; site < labelling.length; site++) {
      const own = labelling[site];
      const kind = kinds ? kinds[site] : site;
      const loss =
        costs[label * stride + kind] - costs[own * stride + kind] - totalWeight[site] * penalty[label * labels + own];
      if (loss < 0 || rewarded[own]) this.offer(count++, site, loss);
    }
    return this.solve(label, count, monitor);
  }

  /** Offers the label to the first `count` of these sites alone, and ignores label costs. */
  among(sites: Int32Array, count: number, label: number, monitor: Monitor): number {
    this.rewarded.fill(0);
    for (let i = 0; i < count; i++) this.offer(i, sites[i], this.leastLoss(sites[i], label));
    return this.solve(label, count, monitor);
  }

  private offer(place: number, site: number, loss: number): void {
    this.sites[place] = site;
    this.loss[site] = loss;
    this.node[site] = UNDECIDED;
  }

  private solve(label: number, offered: number, monitor: Monitor): number {
    const undecided = this.peel(label, offered);
    if (!undecided) return 0;

    this.edgeCount = 0;
    this.addSites(label, undecided);
    const nodes = this.addRewards(undecided);
    this.flow.connect(nodes, this.ends.subarray(0, 2 * this.edgeCount));
    this.flow.addEdges(this.forward, this.backward);
    this.flow.setTerminals(this.terminals);
    this.flow.solve(monitor);
    this.flow.sourceSide(this.side);

    let moving = 0;
    for (let i = 0; i < undecided; i++) {
      this.node[this.sites[i]] = STAYS;
      if (this.side[i]) this.sites[moving++] = this.sites[i];
    }
    return moving;
  }

  /** What a site loses by moving if all its neighbours end with the label too. */
  private leastLoss(site: number, label: number): number {
    const own = this.labelling[site];
    const saved = this.totalWeight[site] * this.energy.penalty[label * this.energy.labels + own];
    return this.data.at(site, label) - this.data.at(site, own) - saved;
  }

  /** Finds the subsets that may be worth emptying: none of their labels loses more than it could ever save. */
  private findRewards(label: number): void {
    const { use, labelling, labelLoss, subsetNode } = this;
    labelLoss.fill(0);
    subsetNode.fill(STAYS);
    this.rewarded.fill(0);
    for (let site = 0; site < labelling.length; site++)
      labelLoss[labelling[site]] += Math.max(0, this.leastLoss(site, label));
    for (let subset = 0; subset < subsetNode.length; subset++)
      if (use.sitesOfSubset[subset]) subsetNode[subset] = UNDECIDED;
    for (let own = 0; own < labelLoss.length; own++) {
      let reward = 0;
      for (const subset of use.subsetsOf[own]) reward += use.subsets[subset].cost;
      if (own === label || labelLoss[own] >= reward)
        for (const subset of use.subsetsOf[own]) subsetNode[subset] = STAYS;
    }
    for (let own = 0; own < labelLoss.length; own++) {
      for (const subset of use.subsetsOf[own]) if (subsetNode[subset] === UNDECIDED) this.rewarded[own] = 1;
    }
  }

  /** Withdraws the help of neighbours that stay, until no more do, and numbers the sites that are left. */
  private peel(label: number, count: number): number {
    const { sites, labelling, node, loss, peeled, rewarded } = this;
    const { first, neighbours, weights } = this.adjacency;
    const { penalty, labels } = this.energy;
    const row = label * labels;
    let queued = 0;
    for (let i = 0; i < count; i++) {
      const site = sites[i];
      const own = labelling[site];
      let lost = loss[site];
      for (let arc = first[site]; arc < first[site + 1]; arc++) {
        if (node[neighbours[arc]] !== STAYS) continue;
        const other = labelling[neighbours[arc]];
        lost += weights[arc] * (penalty[row + own] + penalty[row + other] - penalty[own * labels + other]);
      }
      loss[site] = lost;
      if (lost >= 0 && !rewarded[own]) peeled[queued++] = site;
    }
    while (queued) {
      const site = peeled[--queued];
      const own = labelling[site];
      node[site] = STAYS;
      for (let arc = first[site]; arc < first[site + 1]; arc++) {
        const neighbour = neighbours[arc];
        if (node[neighbour] === STAYS || loss[neighbour] >= 0) continue;
        const other = labelling[neighbour];
        loss[neighbour] += weights[arc] * (penalty[row + own] + penalty[row + other] - penalty[own * labels + other]);
        if (loss[neighbour] >= 0 && !rewarded[other]) peeled[queued++] = neighbour;
      }
    }
    let kept = 0;
    for (let i = 0; i < count; i++) {
      if (node[sites[i]] === STAYS) continue;
      node[sites[i]] = kept;
      sites[kept++] = sites[i];
    }
    return kept;
  }

  private addSites(label: number, count: number): void {
    const { sites, labelling, node, terminals } = this;
    const { first, neighbours, weights } = this.adjacency;
    const { penalty, labels } = this.energy;
    for (let i = 0; i < count; i++) {
      const site = sites[i];
      const own = labelling[site];
      let gain = this.data.at(site, own) - this.data.at(site, label);
      for (let arc = first[site]; arc < first[site + 1]; arc++) {
        const j = node[neighbours[arc]];
        if (j > i) continue;
        const other = labelling[neighbours[arc]];
        const neither = weights[arc] * penalty[own * labels + other];
        const onlySite = weights[arc] * penalty[label * labels + other];
        if (j === STAYS) {
          gain += neither - onlySite;
          continue;
        }
        const onlyNeighbour = weights[arc] * penalty[label * labels + own];
        const share = shareOfGain(neither, onlySite, onlyNeighbour);
        gain += share;
        terminals[j] += neither - share;
        this.addEdge(i, j, onlySite - neither + share, Math.max(0, onlyNeighbour - share));
      }
      terminals[i] = gain;
    }
  }

  /** A subset's node earns its cost on the source's side, and pays it back for any of its sites that stays. */
  private addRewards(count: number): number {
    const { use, subsetNode } = this;
    let nodes = count;
    for (let i = 0; i < count; i++) {
      const own = this.labelling[this.sites[i]];
      if (!this.rewarded[own]) continue;
      for (const subset of use.subsetsOf[own]) {
        if (subsetNode[subset] === STAYS) continue;
        if (subsetNode[subset] === UNDECIDED) subsetNode[subset] = nodes++;
        this.terminals[subsetNode[subset]] = use.subsets[subset].cost;
        this.addEdge(subsetNode[subset], i, use.subsets[subset].cost, 0);
      }
    }
    return nodes;
  }

  private addEdge(from: number, to: number, forward: number, backward: number): void {
    const edge = this.edgeCount++;
    this.ends[2 * edge] = from;
    this.ends[2 * edge + 1] = to;
    this.forward[edge] = forward;
    this.backward[edge] = backward;
  }
}
