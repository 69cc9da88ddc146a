// One direction's graph and labels. pair/hierarchy.ts allocates the arrays and explains the energy.
import { addProduct, logarithm, sumLanes } from '../../../imaging/kernels/lanes';
import { Ints } from '../../../graphcut/kernels/columns';
import { threadScratch } from '../../../../parallel/kernels/thread';
import { Floats } from './floats';
import { DescriptorWarp, DataTermTable } from './data-term';

/** A colour histogram has this many vectors of four bins. */
export const HISTOGRAM_VECTORS = 16;

/** Nodes are numbered from the top layer down. */
@unmanaged
export class HierarchyGraph {
  dataTerm: DataTermTable = changetype<DataTermTable>(0);
  similarities: Floats = Floats.at(0);
  alphas: Floats = Floats.at(0);
  /** What each node's present label costs. */
  costs: Floats = Floats.at(0);
  /** For each node: its centroid's x and y, its area, and what being the subject costs it besides its mismatch. */
  regions: Floats = Floats.at(0);
  parents: Ints = Ints.at(0);
  /** A node's samples run from its start to the next node's. Only the lowest layer has any. */
  sampleStarts: Ints = Ints.at(0);
  samples: Floats = Floats.at(0);
  /** One more than the node's place in the move that holds it, or 0. */
  slots: Ints = Ints.at(0);

  /** A node's edges, to neighbours, parent and children alike, are listed in `links` from its start. */
  linkStarts: Ints = Ints.at(0);
  links: Ints = Ints.at(0);
  ends: Ints = Ints.at(0);
  /** For each edge, where its ends' similarities are compared: the x of two points, then their y. */
  points: Floats = Floats.at(0);
  /** For each edge: the weights of flow and of alpha, the distance at which flow is cut off, and its present cost. */
  terms: Floats = Floats.at(0);

  /** While a layer is being built, its nodes have a colour label and a group, which stands for the whole label. */
  groupedNodes: i32 = 0;
  groupCost: f32 = 0;
  groups: Ints = Ints.at(0);
  groupSizes: Ints = Ints.at(0);
  /** Each node's pixels by colour, and its label's share of each colour. */
  colourCounts: Floats = Floats.at(0);
  colourShares: Floats = Floats.at(0);
  /** Added to every share, so that no colour is impossible. */
  leastShare: f32 = 0;

  @inline area(node: i32): f32 {
    return this.regions[4 * node + 2];
  }

  @inline across(link: i32, node: i32): i32 {
    const edge = this.links[link];
    return this.ends[2 * edge] + this.ends[2 * edge + 1] - node;
  }

  /** The mismatch summed over the pixels of a node of the lowest layer; 0 for any other. */
  @inline ownMismatch(node: i32, warp: DescriptorWarp): f32 {
    const begin = this.sampleStarts[node];
    const end = this.sampleStarts[node + 1];
    return end > begin ? (warp.total(this.samples, begin, end) * this.area(node)) / <f32>(end - begin) : 0;
  }

  @inline nodeCost(node: i32, alpha: f32, mismatch: f32): f32 {
    return alpha * (mismatch + this.regions[4 * node + 3]);
  }

  /** What the node's pixels cost under histogram `index` of `shares`. */
  colourCost(node: i32, shares: Floats, index: i32): f32 {
    let sum = f32x4.splat(0);
    for (let part = 0; part < HISTOGRAM_VECTORS; part++) {
      const share = f32x4.add(shares.vector(index * HISTOGRAM_VECTORS + part), f32x4.splat(this.leastShare));
      sum = addProduct(sum, this.colourCounts.vector(node * HISTOGRAM_VECTORS + part), logarithm(share));
    }
    return -sumLanes(sum);
  }

  /** The edge's cost between a label and that of its first end, in lanes 0 and 1, and its second, in lanes 2 and 3. */
  @inline edgeCosts(edge: i32, similarity: v128, alpha: f32): v128 {
    const first = this.ends[2 * edge];
    const second = this.ends[2 * edge + 1];
    const firstGap = f32x4.sub(this.similarities.vector(first), similarity);
    const secondGap = f32x4.sub(this.similarities.vector(second), similarity);
    const a = v128.shuffle<f32>(firstGap, secondGap, 0, 0, 4, 4);
    const b = v128.shuffle<f32>(firstGap, secondGap, 1, 1, 5, 5);
    const points = this.points.vector(edge);
    const x = v128.shuffle<f32>(points, points, 0, 1, 0, 1);
    const y = v128.shuffle<f32>(points, points, 2, 3, 2, 3);
    const gapX = f32x4.sub(addProduct(v128.shuffle<f32>(firstGap, secondGap, 2, 2, 6, 6), a, x), f32x4.mul(b, y));
    const gapY = addProduct(addProduct(v128.shuffle<f32>(firstGap, secondGap, 3, 3, 7, 7), b, x), a, y);
    const terms = this.terms.vector(edge);
    const lengths = f32x4.sqrt(addProduct(f32x4.mul(gapX, gapX), gapY, gapY));
    const cut = f32x4.pmin(lengths, v128.shuffle<f32>(terms, terms, 2, 2, 2, 2));
    const mean = f32x4.mul(f32x4.add(cut, v128.shuffle<f32>(cut, cut, 1, 0, 3, 2)), f32x4.splat(0.5));

    const own = v128.shuffle<f32>(f32x4.splat(this.alphas[first]), f32x4.splat(this.alphas[second]), 0, 0, 4, 4);
    const offered = f32x4.splat(alpha);
    const flow = f32x4.mul(f32x4.mul(f32x4.pmin(own, offered), mean), v128.shuffle<f32>(terms, terms, 0, 0, 0, 0));
    return addProduct(flow, f32x4.abs(f32x4.sub(own, offered)), v128.shuffle<f32>(terms, terms, 1, 1, 1, 1));
  }
}

@unmanaged
class EdgeWeights {
  flow: f64;
  alpha: f64;
  truncation: f32;
}

function setEdge(
  graph: HierarchyGraph,
  edge: i32,
  from: i32,
  to: i32,
  points: v128,
  weight: f64,
  smoothness: EdgeWeights,
): void {
  graph.ends[2 * edge] = from;
  graph.ends[2 * edge + 1] = to;
  graph.points.setVector(edge, points);
  graph.terms.setVector(
    edge,
    f32x4(<f32>(weight * smoothness.flow), <f32>(weight * smoothness.alpha), smoothness.truncation, 0),
  );
}

/** The range counts the regions of a layer whose nodes begin at `firstNode`. */
export function addRegionNodes(
  begin: i32,
  end: i32,
  graph: HierarchyGraph,
  firstNode: i32,
  centroids: Floats,
  areas: Floats,
  biases: Floats,
): void {
  for (let region = begin; region < end; region++) {
    graph.regions.setVector(
      firstNode + region,
      f32x4(centroids[2 * region], centroids[2 * region + 1], areas[region], biases[region]),
    );
    graph.parents[firstNode + region] = -1;
  }
}

export function addBorderEdges(
  begin: i32,
  end: i32,
  graph: HierarchyGraph,
  firstEdge: i32,
  firstNode: i32,
  ends: Ints,
  points: Floats,
  weights: Floats,
  smoothness: EdgeWeights,
): void {
  for (let border = begin; border < end; border++) {
    const from = firstNode + ends[2 * border];
    setEdge(
      graph,
      firstEdge + border,
      from,
      firstNode + ends[2 * border + 1],
      points.vector(border),
      weights[border],
      smoothness,
    );
  }
}

/** A region is compared with its parent at its own centroid, with its area as the weight. */
export function addParentEdges(
  begin: i32,
  end: i32,
  graph: HierarchyGraph,
  firstEdge: i32,
  firstNode: i32,
  firstParent: i32,
  parents: Ints,
  smoothness: EdgeWeights,
): void {
  for (let region = begin, node = firstNode + begin; region < end; region++, node++) {
    const own = graph.regions.vector(node);
    graph.parents[node] = firstParent + parents[region];
    setEdge(
      graph,
      firstEdge + region,
      node,
      graph.parents[node],
      v128.shuffle<f32>(own, own, 0, 0, 1, 1),
      graph.area(node),
      smoothness,
    );
  }
}

/** Fills in `linkStarts`, which holds `nodes` + 2 zeros, and `links`, by a counting sort of the edges' ends. */
export function linkEdges(graph: HierarchyGraph, nodes: i32, edges: i32): void {
  const starts = graph.linkStarts;
  for (let end = 0; end < 2 * edges; end++) starts[graph.ends[end] + 2] += 1;
  for (let node = 2; node <= nodes; node++) starts[node] += starts[node - 1];
  for (let end = 0; end < 2 * edges; end++) {
    const next = graph.ends[end] + 1;
    graph.links[starts[next]] = end >> 1;
    starts[next] += 1;
  }
}

function mismatchOf(graph: HierarchyGraph, node: i32, warp: DescriptorWarp): f32 {
  let sum = graph.ownMismatch(node, warp);
  if (graph.sampleStarts[node + 1] > graph.sampleStarts[node]) return sum;
  for (let link = graph.linkStarts[node]; link < graph.linkStarts[node + 1]; link++) {
    const other = graph.across(link, node);
    if (graph.parents[other] == node) sum += mismatchOf(graph, other, warp);
  }
  return sum;
}

/** Works out the costs of the nodes' present labels. `scratch` holds a `DescriptorWarp`. */
export function evaluateNodes(begin: i32, end: i32, graph: HierarchyGraph, scratch: usize): void {
  const warp = changetype<DescriptorWarp>(threadScratch(scratch));
  for (let node = begin; node < end; node++) {
    const similarity = graph.similarities.vector(node);
    const isAsLast = node > begin && !v128.any_true(v128.xor(similarity, graph.similarities.vector(node - 1)));
    if (!isAsLast) warp.prepare(graph.dataTerm, similarity);
    graph.costs[node] = graph.nodeCost(node, graph.alphas[node], mismatchOf(graph, node, warp));
    if (node < graph.groupedNodes) graph.costs[node] += graph.colourCost(node, graph.colourShares, node);
  }
}

export function evaluateEdges(begin: i32, end: i32, graph: HierarchyGraph): void {
  for (let edge = begin; edge < end; edge++) {
    const second = graph.ends[2 * edge + 1];
    const costs = graph.edgeCosts(edge, graph.similarities.vector(second), graph.alphas[second]);
    graph.terms[4 * edge + 3] = f32x4.extract_lane(costs, 0);
  }
}

export function hierarchyEnergy(graph: HierarchyGraph, nodes: i32, edges: i32, labelCosts: f64): f64 {
  let sum = labelCosts;
  for (let node = 0; node < nodes; node++) sum += graph.costs[node];
  for (let edge = 0; edge < edges; edge++) sum += graph.terms[4 * edge + 3];
  return sum;
}
