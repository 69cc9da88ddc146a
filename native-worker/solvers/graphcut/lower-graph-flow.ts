// Memory-efficient max-flow in polynomial time: algorithm 3.1 of Ajanthan, "Optimization of Markov Random Fields in
// Computer Vision" (2017). It augments along shortest paths in the lower-graph, which keeps of each node's cross edges
// only the lowest with capacity left. The block-graph form has no such bound, but is far faster.
//
// Node n of a site is `site * labels + n`, for n from 1; its node 0 is the sink. An end is one of an edge's two.
import { Arena } from '../../parallel/index.ts';
import { type Monitor, unmonitored } from '../monitor.ts';
import { type Adjacency, adjacencyOf } from './energy.ts';
import { reconstructFlow } from './flow-reconstruction.ts';
import { checkConvex, type ConvexEnergy, fillColumns } from './ishikawa.ts';

/** How a search came to a node, if not by the cross edge of an end. */
const [UNSEEN, FROM_ABOVE, FROM_BELOW] = [-1, -2, -3];

class LowerGraph {
  private readonly labels: number;
  private readonly adjacency: Adjacency;
  /** What is left of the edge down into each node. */
  private readonly downward: Int32Array;
  /** Each end and node has its exit-flow, and the head and capacity of its lowest cross edge, or 0 and 0. */
  private readonly exits: Int32Array;
  private readonly lowest: Int32Array;
  private readonly capacity: Int32Array;
  /** Each node has UNSEEN, FROM_ABOVE, FROM_BELOW, or the place in `lowest` of the edge that led to it. */
  private readonly via: Int32Array;
  private readonly queue: Int32Array;

  constructor(
    arena: Arena,
    private readonly energy: ConvexEnergy,
  ) {
    const { sites, labels, edges } = energy;
    this.labels = labels;
    this.adjacency = adjacencyOf(arena, sites, edges);
    this.downward = fillColumns(energy, new Int32Array(sites * labels));
    [this.exits, this.lowest, this.capacity] = [0, 1, 2].map(() => new Int32Array(edges.ends.length * labels));
    [this.via, this.queue] = [0, 1].map(() => new Int32Array(sites * labels));
    for (let edge = 0; edge < edges.weights.length; edge++) this.rebuild(edge);
  }

  private rebuild(edge: number): void {
    const { labels, energy } = this;
    const start = 2 * edge * labels;
    const residual = reconstructFlow(
      energy.prior,
      energy.edges.weights[edge],
      this.exits.subarray(start, start + 2 * labels),
    );
    residual.forEach((row, node) => {
      const head = row.findIndex((capacity) => capacity > 0);
      this.lowest[start + node] = head < 0 ? 0 : head % labels;
      this.capacity[start + node] = head < 0 ? 0 : row[head];
    });
  }

  /** Breadth first, with edges up a column of no length. Returns the sink node of a shortest path, or -1. */
  search(): number {
    const { labels, via, queue, downward } = this;
    const { first, neighbours, ends } = this.adjacency;
    via.fill(UNSEEN);
    let queued = 0;
    const reach = (node: number, how: number): void => {
      for (; via[node] === UNSEEN; node++, how = FROM_BELOW) {
        via[node] = how;
        queue[queued++] = node;
        if ((node + 1) % labels === 0) break;
      }
    };
    for (let node = labels - 1; node < via.length; node += labels) if (downward[node]) reach(node, FROM_ABOVE);
    for (let taken = 0; taken < queued; taken++) {
      const node = queue[taken];
      const [site, level] = [Math.floor(node / labels), node % labels];
      if (level === 0) return node;
      if (downward[node - 1]) reach(node - 1, FROM_ABOVE);
      for (let arc = first[site]; arc < first[site + 1]; arc++) {
        const place = ends[arc] * labels + level;
        if (this.lowest[place]) reach(neighbours[arc] * labels + this.lowest[place], place);
      }
    }
    return -1;
  }

  private pathTo(node: number): number[] {
    const { labels, via } = this;
    const path = [node];
    while (via[node] !== FROM_ABOVE || (node + 1) % labels) {
      const how = via[node];
      if (how >= 0) node = this.energy.edges.ends[Math.floor(how / labels)] * labels + (how % labels);
      else node += how === FROM_ABOVE ? 1 : -1;
      path.push(node);
    }
    return path;
  }

  augment(sink: number): void {
    const { labels, via, downward, capacity } = this;
    const path = this.pathTo(sink);
    const room = (node: number): number =>
      via[node] >= 0 ? capacity[via[node]] : via[node] === FROM_ABOVE ? downward[node] : Infinity;
    const amount = path.reduce((least, node) => Math.min(least, room(node)), Infinity);
    const crossed = path.map((node) => via[node]).filter((how) => how >= 0);
    for (const node of path) {
      if (via[node] === FROM_ABOVE) downward[node] -= amount;
      if (via[node] === FROM_BELOW) downward[node - 1] += amount;
    }
    const saturated = crossed.filter((place) => (capacity[place] -= amount) === 0);
    const reverses = crossed.map((place) => (Math.floor(place / labels) ^ 1) * labels + this.lowest[place]);
    crossed.forEach((place, step) => this.recordCrossing(place, reverses[step], amount));
    for (const place of saturated) this.rebuild(Math.floor(place / labels) >> 1);
  }

  /** Flow one way opens the edge back, which may now be its node's lowest. */
  private recordCrossing(place: number, reverse: number, amount: number): void {
    const level = place % this.labels;
    this.exits[place] += amount;
    this.exits[reverse] -= amount;
    if (!this.lowest[reverse] || level < this.lowest[reverse])
      [this.lowest[reverse], this.capacity[reverse]] = [level, 0];
    if (level === this.lowest[reverse]) this.capacity[reverse] += amount;
  }

  /** After a search that failed, each site's highest node out of the source's reach. */
  labelling(): Int32Array {
    const { labels, via } = this;
    return Int32Array.from({ length: this.energy.sites }, (_, site) =>
      via.subarray(site * labels, (site + 1) * labels).lastIndexOf(UNSEEN),
    );
  }
}

/** The labelling of least energy. */
export function solveLowerGraph(energy: ConvexEnergy, monitor: Monitor = unmonitored): Int32Array {
  checkConvex(energy);
  using arena = new Arena();
  const graph = new LowerGraph(arena, energy);
  for (let sink = graph.search(); sink >= 0; sink = graph.search()) {
    monitor(0);
    graph.augment(sink);
  }
  return graph.labelling();
}
