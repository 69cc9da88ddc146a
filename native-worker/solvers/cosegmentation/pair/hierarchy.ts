// A stack of layers as the kernels see it. Its energy is equation 8 of Taniai et al., less what no label changes:
// each node pays alpha × (its mismatch + its bias), and each edge pays as `EdgeWeights` says.
import { Arena, kernels, parallel } from '../../../parallel/index.ts';
import { checkSubmodular, type EdgeWeights, type Smoothness } from './energy.ts';
import type { RegionLayer } from './layer.ts';
import type { FlowDataTerm, SampleCells } from './data-term.ts';

/** Fixed by kernels/pair. */
export const PALETTE_SIZE = 64;
const [HIERARCHY_BYTES, COMPARISON_BYTES] = [96, 80];

/** Makes the top layer's nodes pay for their labels' colours, and for each label that is in use (equation 11). */
export interface LabelCosts {
  /** For each region, its pixels of each colour, times the weight of the term. */
  colourCounts: Float32Array;
  labelCost: number;
  /** Added to each colour's share, so that none is impossible. */
  leastShare: number;
}

export interface HierarchyModel {
  /** From the lowest up. Each but the last has `parents`. */
  layers: RegionLayer[];
  /** For each layer's own edges, and for those to its parents. */
  smoothness: Smoothness[];
  dataTerm: FlowDataTerm;
  samples: SampleCells;
  labelCosts?: LabelCosts;
}

export class Hierarchy implements Disposable {
  private readonly arena = new Arena();
  readonly memory = this.arena.u8(HIERARCHY_BYTES);
  readonly layers: RegionLayer[];
  /** For each region of the top layer, a number that it shares with those of the same label, if there is a grouping. */
  readonly groups: Int32Array;
  private readonly firstNodes: number[];
  private readonly similarities: Float32Array;
  private readonly alphas: Float32Array;
  private readonly costs: Float32Array;
  private readonly terms: Float32Array;

  constructor(private readonly model: HierarchyModel) {
    const { arena } = this;
    const { layers } = model;
    for (const { neighbours, parent } of model.smoothness) [neighbours, parent].forEach(checkSubmodular);
    const total = (from: number): number => layers.slice(from).reduce((sum, { count }) => sum + count, 0);
    const [nodes, top] = [total(0), total(-1)];
    this.layers = layers;
    this.firstNodes = layers.map((_, level) => total(level + 1));
    [this.similarities, this.alphas, this.costs] = [arena.f32(4 * nodes), arena.f32(nodes), arena.f32(nodes)];
    this.terms = arena.f32(4 * layers.reduce((sum, { borders }) => sum + borders.count, nodes - top));
    this.groups = arena.i32(top);
    this.describeNodes();
    this.describeEdges();
    if (model.labelCosts) this.describeGroups(model.labelCosts);
    parallel.evaluateNodes(nodes, Math.ceil(nodes / 256), this.memory, arena.perThread(COMPARISON_BYTES));
    parallel.evaluateEdges(this.terms.length / 4, 1 << 14, this.memory);
  }

  /** The kernels number nodes from the top layer down. */
  firstNode(level: number): number {
    return this.firstNodes[level];
  }

  get energy(): number {
    const { costs, terms } = this;
    let sum = (this.model.labelCosts?.labelCost ?? 0) * new Set(this.groups).size;
    for (let node = 0; node < costs.length; node++) sum += costs[node];
    for (let at = 3; at < terms.length; at += 4) sum += terms[at];
    return sum;
  }

  /** The mean mismatch of each region of a layer, under its own label. */
  mismatches(level: number): Float32Array {
    const [{ biases, areas }, first] = [this.layers[level], this.firstNode(level)];
    return areas.map(
      (area, region) => (this.costs[first + region] / this.alphas[first + region] - biases[region]) / area,
    );
  }

  /** Brings the layers' labels up to date with the moves that have been made. */
  storeLabels(): void {
    this.layers.forEach(({ count, similarities, alphas }, level) => {
      const first = this.firstNode(level);
      similarities.set(this.similarities.subarray(4 * first, 4 * (first + count)));
      alphas.set(this.alphas.subarray(first, first + count));
    });
  }

  [Symbol.dispose](): void {
    this.arena[Symbol.dispose]();
  }

  private describeNodes(): void {
    const { arena, similarities, alphas, costs } = this;
    const { dataTerm, samples } = this.model;
    const nodes = costs.length;
    const [regions, parents, sampleStarts] = [arena.f32(4 * nodes), arena.i32(nodes), arena.i32(nodes + 1)];
    this.layers.forEach((layer, level) => {
      const [first, firstAbove] = [this.firstNode(level), this.firstNodes.at(level + 1)];
      similarities.set(layer.similarities, 4 * first);
      alphas.set(layer.alphas, first);
      for (let region = 0, node = first; region < layer.count; region++, node++) {
        regions[4 * node] = layer.centroids[2 * region];
        regions[4 * node + 1] = layer.centroids[2 * region + 1];
        regions[4 * node + 2] = layer.areas[region];
        regions[4 * node + 3] = layer.biases[region];
        parents[node] = layer.parents && firstAbove !== undefined ? firstAbove + layer.parents[region] : -1;
      }
    });
    sampleStarts.set(samples.starts, this.firstNode(0));
    const places = [sampleStarts, arena.copy(samples.cells)] as const;
    kernels.describeNodes(
      this.memory,
      dataTerm.memory,
      similarities,
      alphas,
      costs,
      regions,
      parents,
      ...places,
      arena.i32(nodes),
    );
  }

  private describeEdges(): void {
    const { arena, terms, layers } = this;
    const [nodes, edges] = [this.costs.length, terms.length / 4];
    const [ends, points] = [arena.i32(2 * edges), arena.f32(4 * edges)];
    let edge = 0;
    const add = (from: number, to: number, weight: number, { flow, alpha, truncation }: EdgeWeights): void => {
      ends[2 * edge] = from;
      ends[2 * edge + 1] = to;
      terms[4 * edge] = weight * flow;
      terms[4 * edge + 1] = weight * alpha;
      terms[4 * edge++ + 2] = truncation;
    };
    layers.forEach(({ count, borders, parents, centroids, areas }, level) => {
      const [first, { neighbours, parent }] = [this.firstNode(level), this.model.smoothness[level]];
      points.set(borders.points, 4 * edge);
      for (let border = 0; border < borders.count; border++)
        add(
          first + borders.ends[2 * border],
          first + borders.ends[2 * border + 1],
          borders.weights[border],
          neighbours,
        );
      if (!parents || level === layers.length - 1) return;
      for (let region = 0; region < count; region++) {
        points[4 * edge] = points[4 * edge + 1] = centroids[2 * region];
        points[4 * edge + 2] = points[4 * edge + 3] = centroids[2 * region + 1];
        add(first + region, this.firstNode(level + 1) + parents[region], areas[region], parent);
      }
    });
    kernels.describeEdges(this.memory, nodes, edges, ends, points, terms, arena.i32(nodes + 2), arena.i32(2 * edges));
  }

  /** Each region starts in a group of its own, with its own colours as its label's. */
  private describeGroups({ colourCounts, labelCost, leastShare }: LabelCosts): void {
    const { arena, groups } = this;
    const { areas } = this.layers[this.layers.length - 1];
    groups.forEach((_, region) => (groups[region] = region));
    const sizes = arena.i32(groups.length + 1).fill(1, 0, groups.length);
    const shares = arena.copy(colourCounts.map((count, at) => count / areas[Math.floor(at / PALETTE_SIZE)]));
    kernels.describeColourLabels(
      this.memory,
      groups.length,
      labelCost,
      groups,
      sizes,
      arena.copy(colourCounts),
      shares,
      leastShare,
    );
  }
}
