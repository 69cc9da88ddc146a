// The exact minimum under a convex prior, by Ishikawa, "Exact Optimization for Markov Random Fields with Convex Priors"
// (2003), as set out in section 2.3.2 of Ajanthan, "Optimization of Markov Random Fields in Computer Vision" (2017).
//
// Each site has a column of nodes 1 to labels - 1, with the source above and the sink below. Cutting the edge down from
// node a + 1 to node a chooses label a, and edges up cannot be cut. Of equal minima every solver here gives the highest.
// The thesis's equations 2.42 and 4.25 put the cross capacities on the wrong side of the diagonal for its own cut
// formula, 2.34. This follows the formula.
import { CoalignError } from '../../api/errors.ts';
import { Arena, kernels } from '../../parallel/index.ts';
import { type Monitor, unmonitored } from '../monitor.ts';
import { DataTable, type Energy } from './energy.ts';
import { GraphFlow, MAX_CAPACITY } from './max-flow.ts';

export interface ConvexEnergy extends Pick<Energy, 'sites' | 'labels' | 'data' | 'edges'> {
  /** The penalty for each difference of labels: zero at first, then rising ever faster. */
  prior: Int32Array;
}

/** Flows cannot overflow while no site's costs, its neighbours' largest penalties included, add up to more. */
export const MAX_COLUMN_COST = MAX_CAPACITY >> 1;

/** The capacity, for unit weight, from a node to the node of a neighbouring column that is `rise` higher. */
export function crossCapacity(prior: Int32Array, rise: number): number {
  if (rise <= 0) return rise === 0 ? prior[1] : 0;
  return prior[rise + 1] - 2 * prior[rise] + prior[rise - 1];
}

/** The most that a site and its edges can cost. */
export function largestColumnCost({ sites, labels, data, edges, prior }: ConvexEnergy): number {
  const totals = new Float64Array(sites);
  for (let end = 0; end < edges.ends.length; end++) totals[edges.ends[end]] += edges.weights[end >> 1];
  let [weight, cost] = [0, 0];
  for (let site = 0; site < sites; site++) weight = Math.max(weight, totals[site]);
  for (let i = 0; i < data.costs.length; i++) cost = Math.max(cost, Math.abs(data.costs[i]));
  return cost + weight * prior[labels - 1];
}

export function checkConvex(energy: ConvexEnergy): void {
  const { prior, labels } = energy;
  for (let rise = 0; rise < labels - 1; rise++) {
    if (prior[0] || crossCapacity(prior, rise) < 0)
      throw new CoalignError('usage', 'an exact solver needs a convex prior');
  }
  if (largestColumnCost(energy) > MAX_COLUMN_COST) throw new RangeError('the costs are too large for 32-bit flows');
}

/** Writes each site's data costs side by side, less the smallest of them. */
export function fillColumns(energy: ConvexEnergy, columns: Int32Array): Int32Array {
  const { sites, labels } = energy;
  const data = new DataTable(energy);
  for (let site = 0; site < sites; site++) {
    let least = Infinity;
    for (let label = 0; label < labels; label++) least = Math.min(least, data.at(site, label));
    for (let label = 0; label < labels; label++) columns[site * labels + label] = data.at(site, label) - least;
  }
  return columns;
}

/** The pairs of nodes, counted from 0 in each of two columns, that have any capacity between them. */
function crossings({ labels, prior }: ConvexEnergy): { from: number; to: number; ahead: number; behind: number }[] {
  const nodes = Array.from({ length: labels - 1 }, (_, node) => node);
  return nodes
    .flatMap((from) =>
      nodes.map((to) => ({
        from,
        to,
        ahead: crossCapacity(prior, to - from),
        behind: crossCapacity(prior, from - to),
      })),
    )
    .filter(({ ahead, behind }) => ahead || behind);
}

function roomFor(energy: ConvexEnergy): { nodes: number; edges: number } {
  const { sites, labels, edges } = energy;
  return { nodes: sites * (labels - 1), edges: sites * (labels - 2) + edges.weights.length * crossings(energy).length };
}

/** The size of the explicit network. Building it takes 16 bytes more for each edge. */
export function ishikawaBytes(energy: ConvexEnergy): number {
  const { nodes, edges } = roomFor(energy);
  return kernels.graphFlowBytes(nodes, edges);
}

function buildNetwork(arena: Arena, energy: ConvexEnergy, monitor: Monitor): GraphFlow {
  const { sites, labels, edges } = energy;
  const room = roomFor(energy);
  const flow = new GraphFlow(arena, room);
  using scratch = new Arena();
  const ends = scratch.i32(2 * room.edges);
  const [forward, backward] = [scratch.i32(room.edges), scratch.i32(room.edges)];
  let count = 0;
  const add = (from: number, to: number, ahead: number, behind: number): void => {
    if (count % 2 ** 20 === 0) monitor(0);
    ends[2 * count] = from;
    ends[2 * count + 1] = to;
    forward[count] = ahead;
    backward[count++] = behind;
  };

  const height = labels - 1;
  const columns = fillColumns(energy, scratch.i32(sites * labels));
  const terminals = scratch.i32(room.nodes);
  for (let site = 0; site < sites; site++) {
    const bottom = site * height;
    terminals[bottom + height - 1] += columns[site * labels + height];
    terminals[bottom] -= columns[site * labels];
    for (let label = 1; label < height; label++)
      add(bottom + label, bottom + label - 1, columns[site * labels + label], MAX_CAPACITY);
  }
  const pairs = crossings(energy);
  edges.weights.forEach((weight, edge) => {
    const [first, second] = [edges.ends[2 * edge] * height, edges.ends[2 * edge + 1] * height];
    for (const { from, to, ahead, behind } of pairs) add(first + from, second + to, weight * ahead, weight * behind);
  });
  flow.connect(room.nodes, ends);
  flow.addEdges(forward, backward);
  flow.setTerminals(terminals);
  return flow;
}

/** The labelling of least energy, from the whole graph. Memory grows with the square of the number of labels. */
export function solveIshikawa(energy: ConvexEnergy, monitor: Monitor = unmonitored): Int32Array {
  checkConvex(energy);
  const labelling = new Int32Array(energy.sites);
  const height = energy.labels - 1;
  if (!height) return labelling;
  using arena = new Arena();
  const flow = buildNetwork(arena, energy, monitor);
  flow.solve(monitor);
  flow
    .sourceSide(arena.u8(energy.sites * height))
    .forEach((side, node) => (labelling[Math.floor(node / height)] += 1 - side));
  return labelling;
}
