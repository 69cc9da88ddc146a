// Minimum cuts by Boykov and Kolmogorov, "An Experimental Comparison of Min-Cut/Max-Flow Algorithms for Energy
// Minimization in Vision" (2004), with the reuse of flow and trees of Kohli and Torr, "Dynamic Graph Cuts" (2007).
//
// Capacities are integers, so the arithmetic is exact. Of all minimum cuts the one with the smallest source side is
// returned, and that one is unique: the answer never depends on what the network solved before.
import type { Size } from '../../api/geometry.ts';
import { type Arena, kernels } from '../../parallel/index.ts';
import { type Monitor, unmonitored } from '../monitor.ts';

/** Nothing overflows while each node's terminal and edge capacities add up to no more than this in magnitude. */
export const MAX_CAPACITY = 2 ** 30 - 1;

const STEPS_BETWEEN_CHECKS = 1 << 15;

/** A flow network in memory allocated once. Change any capacities and solve again: only the difference is worked. */
abstract class MaxFlow {
  protected readonly memory: Uint8Array;

  constructor(arena: Arena, bytes: number) {
    this.memory = arena.u8(bytes);
  }

  protected abstract advance(steps: number): number;

  /** Sets, for each node, its capacity from the source less its capacity to the sink. */
  setTerminals(capacities: Int32Array): void {
    kernels.setTerminals(this.memory, capacities);
  }

  setTerminal(node: number, capacity: number): void {
    kernels.setTerminal(this.memory, node, capacity);
  }

  /** Reaches the maximum flow. If the monitor throws, the network stays valid and a later call carries on. */
  solve(monitor: Monitor = unmonitored): void {
    // V8 replaces baseline code only between calls, so the first calls are short.
    for (let steps = 256; !this.advance(steps); steps = Math.min(2 * steps, STEPS_BETWEEN_CHECKS)) monitor(0);
  }

  /** The value of the flow, which after `solve` is the cost of the minimum cut. */
  get flow(): number {
    return kernels.flowValue(this.memory);
  }

  /** Writes 1 for each node on the source's side of the cut, and 0 for the others. */
  sourceSide(side: Uint8Array): Uint8Array {
    kernels.readSourceSide(this.memory, side);
    return side;
  }
}

/** These steps lead from a pixel to its neighbours. A grid of four neighbours has the first two. */
export const GRID_STEPS = [
  [1, 0],
  [0, 1],
  [1, 1],
  [-1, 1],
] as const;

/** A network with a node for each pixel, row by row. */
export class GridFlow extends MaxFlow {
  constructor(
    arena: Arena,
    private readonly size: Size,
    private readonly neighbours: 4 | 8,
  ) {
    super(arena, kernels.gridFlowBytes(size.width, size.height, neighbours));
    this.clear();
  }

  /** Sets every capacity to zero and forgets the flow. */
  clear(): void {
    kernels.initGridFlow(this.memory, this.size.width, this.size.height, this.neighbours);
  }

  /**
   * Adds to the capacities from each pixel to its neighbour at `GRID_STEPS[direction]`, and back. Amounts may be
   * negative so long as no capacity becomes so. Those of edges that would leave the grid are ignored.
   */
  addEdges(direction: number, forward: Int32Array, backward = forward): void {
    if (2 * direction >= this.neighbours) throw new RangeError(`this grid has no direction ${direction}`);
    kernels.addGridEdges(this.memory, direction, forward, backward);
  }

  protected advance(steps: number): number {
    return kernels.advanceGridFlow(this.memory, steps);
  }
}

/** A network of any shape, up to the size that it was made for. */
export class GraphFlow extends MaxFlow {
  constructor(
    arena: Arena,
    private readonly room: { nodes: number; edges: number },
  ) {
    super(arena, kernels.graphFlowBytes(room.nodes, room.edges));
  }

  /** Starts afresh, with no capacities. Edge e runs from node `ends[2e]` to a different node, `ends[2e + 1]`. */
  connect(nodes: number, ends: Int32Array): void {
    const edges = ends.length / 2;
    if (nodes > this.room.nodes || edges > this.room.edges) throw new RangeError('the graph has outgrown its memory');
    kernels.initGraphFlow(this.memory, nodes, edges, ends);
  }

  /** Adds to each edge's capacity, and to that of its reverse. Amounts may be negative so long as no capacity becomes so. */
  addEdges(forward: Int32Array, backward = forward): void {
    kernels.addGraphEdges(this.memory, forward, backward);
  }

  protected advance(steps: number): number {
    return kernels.advanceGraphFlow(this.memory, steps);
  }
}
