// A stack of layers as the kernels see it. Its energy is equation 8 of Taniai et al., less what no label changes:
// each node pays alpha × (its mismatch + its bias), and each edge pays as `EdgeWeights` says.
import { Arena, kernels, parallel, setFields, type Struct } from '../../../parallel/index.ts';
import { checkSubmodular, type Smoothness } from './energy.ts';
import type { RegionLayer } from './layer.ts';
import type { FlowDataTerm, SampleCells } from './data-term.ts';

/** A label's histogram has this many colours, as `HISTOGRAM_VECTORS` in the kernels requires. */
export const PALETTE_SIZE = 64;
const CHUNK = 1 << 14;

/** Makes the top layer's nodes pay for their labels' colours, and for each label that is in use (equation 11). */
export interface LabelCosts {
  /** For each region, its pixels of each colour, times the weight of the term. */
  colourCounts: Float32Array;
  labelCost: number;
  /** Added to each colour's share, so that none is impossible. */
  leastShare: number;
}

export interface HierarchyModel {
  /** The layers run from the lowest up. Each but the last has `parents`. */
  layers: RegionLayer[];
  /** Each layer has weights for its own edges, and for those to its parents. */
  smoothness: Smoothness[];
  dataTerm: FlowDataTerm;
  samples: SampleCells;
  labelCosts?: LabelCosts;
}

export class Hierarchy implements Disposable {
  private readonly arena = new Arena();
  readonly graph: Struct<'HierarchyGraph'>;
  readonly layers: RegionLayer[];
  /** For each region of the top layer, a number that it shares with those of the same label, if there is a grouping. */
  readonly groups: Int32Array;
  private readonly firstNodes: number[];
  private readonly similarities: Float32Array;
  private readonly alphas: Float32Array;
  private readonly costs: Float32Array;
  private readonly edgeCount: number;

  constructor(private readonly model: HierarchyModel) {
    const { arena } = this;
    const { layers, dataTerm, samples } = model;
    for (const { neighbours, parent } of model.smoothness) [neighbours, parent].forEach(checkSubmodular);
    const total = (from: number): number => layers.slice(from).reduce((sum, { count }) => sum + count, 0);
    const [nodes, top] = [total(0), total(-1)];
    this.layers = layers;
    this.firstNodes = layers.map((_, level) => total(level + 1));
    [this.similarities, this.alphas, this.costs] = [arena.f32(4 * nodes), arena.f32(nodes), arena.f32(nodes)];
    const edges = (this.edgeCount = layers.reduce((sum, { borders }) => sum + borders.count, nodes - top));
    this.groups = arena.i32(top);
    const sampleStarts = arena.i32(nodes + 1);
    sampleStarts.set(samples.starts, this.firstNode(0));
    this.graph = arena.struct('HierarchyGraph', {
      dataTerm: dataTerm.struct,
      similarities: this.similarities,
      alphas: this.alphas,
      costs: this.costs,
      regions: arena.f32(4 * nodes),
      parents: arena.i32(nodes),
      sampleStarts,
      samples: arena.copy(samples.cells),
      slots: arena.i32(nodes),
      linkStarts: arena.i32(nodes + 2),
      links: arena.i32(2 * edges),
      ends: arena.i32(2 * edges),
      points: arena.f32(4 * edges),
      terms: arena.f32(4 * edges),
    });
    layers.reduce((firstEdge, _, level) => this.addLayer(level, firstEdge), 0);
    kernels.linkEdges(this.graph, nodes, edges);
    if (model.labelCosts) this.addLabelCosts(model.labelCosts);
    parallel.evaluateNodes(nodes, Math.ceil(nodes / 256), this.graph, arena.perThread(kernels.descriptorWarpBytes()));
    parallel.evaluateEdges(edges, CHUNK, this.graph);
  }

  /** The kernels number nodes from the top layer down. */
  firstNode(level: number): number {
    return this.firstNodes[level];
  }

  get energy(): number {
    const labelCosts = (this.model.labelCosts?.labelCost ?? 0) * new Set(this.groups).size;
    return kernels.hierarchyEnergy(this.graph, this.costs.length, this.edgeCount, labelCosts);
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

  /** Adds a layer's nodes, its borders and the edges to its parents. Returns the number of the next edge. */
  private addLayer(level: number, firstEdge: number): number {
    using scratch = new Arena();
    const { graph } = this;
    const { count, borders, parents, similarities, alphas, ...layer } = this.layers[level];
    const [first, firstParent] = [this.firstNode(level), this.firstNodes.at(level + 1)];
    const { neighbours, parent } = this.model.smoothness[level];
    this.similarities.set(similarities, 4 * first);
    this.alphas.set(alphas, first);
    const [centroids, areas, biases, points, weights] = [
      layer.centroids,
      layer.areas,
      layer.biases,
      borders.points,
      borders.weights,
    ].map((values) => scratch.share(values));
    parallel.addRegionNodes(count, CHUNK, graph, first, centroids, areas, biases);
    const [ends, smoothness] = [scratch.share(borders.ends), scratch.struct('EdgeWeights', neighbours)];
    parallel.addBorderEdges(borders.count, CHUNK, graph, firstEdge, first, ends, points, weights, smoothness);
    const nextEdge = firstEdge + borders.count;
    if (!parents || firstParent === undefined) return nextEdge;
    parallel.addParentEdges(
      count,
      CHUNK,
      graph,
      nextEdge,
      first,
      firstParent,
      scratch.share(parents),
      scratch.struct('EdgeWeights', parent),
    );
    return nextEdge + count;
  }

  /** Each region starts in a group of its own, with its own colours as its label's. */
  private addLabelCosts({ colourCounts, labelCost, leastShare }: LabelCosts): void {
    const { arena, groups } = this;
    const { areas } = this.layers[this.layers.length - 1];
    groups.forEach((_, region) => (groups[region] = region));
    setFields('HierarchyGraph', this.graph, {
      groupedNodes: groups.length,
      groupCost: labelCost,
      groups,
      groupSizes: arena.i32(groups.length + 1).fill(1, 0, groups.length),
      colourCounts: arena.copy(colourCounts),
      colourShares: arena.copy(colourCounts.map((count, at) => count / areas[Math.floor(at / PALETTE_SIZE)])),
      leastShare,
    });
  }
}
