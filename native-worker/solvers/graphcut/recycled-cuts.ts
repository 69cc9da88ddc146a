// Expansion with a network kept for each label, after Alahari, Kohli and Torr, "Reduce, Reuse & Recycle" (2008). When a
// label comes round again, only the sites that have moved since are rewritten, and the old flow is repaired.
import type { Size } from '../../api/geometry.ts';
import { type Arena, kernels } from '../../parallel/index.ts';
import type { Monitor } from '../monitor.ts';
import { DataTable, type Energy } from './energy.ts';
import { shareOfGain } from './expansion-cut.ts';
import { GraphFlow, GridFlow } from './max-flow.ts';

interface Network {
  flow: GraphFlow | GridFlow;
  terminals: Int32Array;
  /** The labelling that the capacities stand for. */
  seen: Int32Array;
}

/** The grid of four neighbours that has all these edges, if there is one. Its network is half the size, and quicker. */
function gridOf({ sites, edges: { ends } }: Energy): Size | undefined {
  let width = 2;
  for (let end = 0; end < ends.length; end += 2) width = Math.max(width, ends[end + 1] - ends[end]);
  for (let end = 0; end < ends.length; end += 2) {
    const step = ends[end + 1] - ends[end];
    if (step !== width && (step !== 1 || ends[end + 1] % width === 0)) return undefined;
  }
  return sites % width ? undefined : { width, height: sites / width };
}

/** For energies without label costs. */
export class RecycledCuts {
  private readonly data: DataTable;
  private readonly networks: Network[];
  /** Each edge's place in `forward` and `backward`. A grid has those that go right, and then those that go down. */
  private readonly slots: Int32Array;
  private readonly forward: Int32Array;
  private readonly backward: Int32Array;
  private readonly side: Uint8Array;

  static bytesFor(energy: Energy): number {
    const { sites, labels, edges } = energy;
    const grid = gridOf(energy);
    const network = grid
      ? kernels.gridFlowBytes(grid.width, grid.height, 4)
      : kernels.graphFlowBytes(sites, edges.weights.length);
    return labels * (network + 8 * sites);
  }

  constructor(
    arena: Arena,
    private readonly energy: Energy,
  ) {
    const { sites, labels, edges } = energy;
    const grid = gridOf(energy);
    const ends = arena.share(edges.ends);
    this.data = new DataTable(energy);
    this.networks = Array.from({ length: labels }, (_, label) => {
      const flow = grid
        ? new GridFlow(arena, grid, 4)
        : new GraphFlow(arena, { nodes: sites, edges: edges.weights.length });
      if (flow instanceof GraphFlow) flow.connect(sites, ends);
      // Where every site has the label already, all capacities are zero.
      return { flow, terminals: arena.i32(sites), seen: new Int32Array(sites).fill(label) };
    });
    const gridSlot = (edge: number): number => ends[2 * edge] + (ends[2 * edge + 1] - ends[2 * edge] > 1 ? sites : 0);
    this.slots = edges.weights.map((_, edge) => (grid ? gridSlot(edge) : edge));
    this.forward = arena.i32(grid ? 2 * sites : this.slots.length);
    this.backward = arena.like(this.forward);
    this.side = arena.u8(sites);
  }

  /** Writes the sites that take the label to `moving`, and returns how many there are. */
  solve(label: number, labelling: Int32Array, moving: Int32Array, monitor: Monitor): number {
    const { flow, terminals, seen } = this.networks[label];
    this.rewriteEdges(label, labelling);
    for (let site = 0; site < labelling.length; site++) {
      if (seen[site] === labelling[site]) continue;
      terminals[site] += this.data.at(site, labelling[site]) - this.data.at(site, seen[site]);
      seen[site] = labelling[site];
    }
    this.flushEdges(flow);
    flow.setTerminals(terminals);
    flow.solve(monitor);
    const side = flow.sourceSide(this.side);
    let count = 0;
    for (let site = 0; site < side.length; site++) if (side[site]) moving[count++] = site;
    return count;
  }

  /** For each edge with an end that has moved, takes out what it put into the network and puts in what it pays now. */
  private rewriteEdges(label: number, labelling: Int32Array): void {
    const { terminals, seen } = this.networks[label];
    const { edges, penalty, labels } = this.energy;
    const { ends, weights } = edges;
    const { slots, forward, backward } = this;
    for (let edge = 0; edge < slots.length; edge++) {
      const site = ends[2 * edge];
      const neighbour = ends[2 * edge + 1];
      if (seen[site] === labelling[site] && seen[neighbour] === labelling[neighbour]) continue;
      for (let sign = -1, state = seen; sign <= 1; sign += 2, state = labelling) {
        const own = state[site];
        const other = state[neighbour];
        if (own === label && other === label) continue;
        const neither = weights[edge] * penalty[own * labels + other];
        const onlySite = weights[edge] * penalty[label * labels + other];
        const onlyNeighbour = weights[edge] * penalty[label * labels + own];
        const share = shareOfGain(neither, onlySite, onlyNeighbour);
        terminals[site] += Math.imul(sign, share);
        terminals[neighbour] += Math.imul(sign, neither - share);
        forward[slots[edge]] += Math.imul(sign, onlySite - neither + share);
        backward[slots[edge]] += Math.imul(sign, Math.max(0, onlyNeighbour - share));
      }
    }
  }

  private flushEdges(flow: Network['flow']): void {
    const { forward, backward } = this;
    if (flow instanceof GraphFlow) flow.addEdges(forward, backward);
    else {
      flow.addEdges(0, forward, backward);
      flow.addEdges(1, forward.subarray(this.energy.sites), backward.subarray(this.energy.sites));
    }
    kernels.clearBytes(0, forward.byteLength, forward);
    kernels.clearBytes(0, backward.byteLength, backward);
  }
}
