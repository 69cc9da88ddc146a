import { describe, expect, it } from 'vitest';
import { Arena } from '../../../../native-worker/parallel/index.ts';
import { GraphFlow, GRID_STEPS, GridFlow, MAX_CAPACITY } from '../../../../native-worker/solvers/graphcut/max-flow.ts';
import { Random } from '../../../../native-worker/solvers/random.ts';

function cutCost({ terminals, edges }, inSource) {
  let cost = 0;
  terminals.forEach((capacity, node) => (cost += Math.max(inSource(node) ? -capacity : capacity, 0)));
  for (const { from, to, forward, backward } of edges) {
    if (inSource(from) !== inSource(to)) cost += inSource(from) ? forward : backward;
  }
  return cost;
}

/** The least cost, and the nodes that are on the source's side in every cut of that cost. */
function bruteForce(problem) {
  let [flow, common] = [Infinity, 0];
  for (let set = 0; set < 1 << problem.terminals.length; set++) {
    const cost = cutCost(problem, (node) => (set >> node) & 1);
    if (cost <= flow) [flow, common] = [cost, cost < flow ? set : common & set];
  }
  return { flow, side: Array.from(problem.terminals, (_, node) => (common >> node) & 1) };
}

const emptyEdge = (from, to, more = {}) => ({ from, to, forward: 0, backward: 0, ...more });

function graphOf(arena, nodes, edges) {
  const network = new GraphFlow(arena, { nodes, edges: edges.length });
  network.connect(nodes, arena.copy(Int32Array.from(edges.flatMap(({ from, to }) => [from, to]))));
  const add = (...amounts) => network.addEdges(...amounts.map((list) => arena.copy(Int32Array.from(list))));
  return { network, add, edges, terminals: arena.i32(nodes) };
}

function randomGraph(arena, random) {
  const nodes = 2 + random.index(9);
  const edges = Array.from({ length: random.index(3 * nodes) }, () => {
    const from = random.index(nodes);
    return emptyEdge(from, (from + 1 + random.index(nodes - 1)) % nodes);
  });
  return graphOf(arena, nodes, edges);
}

function gridOf(arena, width, height, neighbours) {
  const network = new GridFlow(arena, { width, height }, neighbours);
  const steps = GRID_STEPS.slice(0, neighbours / 2);
  const edges = steps.flatMap(([dx, dy], direction) =>
    Array.from({ length: width * height }, (_, pixel) => pixel)
      .filter((pixel) => (pixel % width) + dx >= 0 && (pixel % width) + dx < width && pixel < width * (height - dy))
      .map((pixel) => emptyEdge(pixel, pixel + dy * width + dx, { direction })),
  );
  const add = (...amounts) =>
    steps.forEach((_, direction) => {
      // Edges that leave the grid keep the 7, which must be ignored.
      const planes = amounts.map(() => arena.i32(width * height).fill(7));
      edges.forEach((edge, index) => {
        if (edge.direction === direction) planes.forEach((plane, way) => (plane[edge.from] = amounts[way][index]));
      });
      network.addEdges(direction, ...planes);
    });
  return { network, add, edges, terminals: arena.i32(width * height) };
}

/** Draws new capacities for a share of the terminals and edges. */
function change({ network, add, edges, terminals }, random, share, largest) {
  const draw = (old, least) => (random.uniform() < share ? least + random.index(largest - least + 1) : old);
  terminals.forEach((old, node) => (terminals[node] = draw(old, -largest)));
  network.setTerminals(terminals);
  const differences = (way) => edges.map((edge) => -edge[way] + (edge[way] = draw(edge[way], 0)));
  add(differences('forward'), differences('backward'));
}

function solved(arena, { network, terminals }) {
  network.solve();
  return { flow: network.flow, side: [...network.sourceSide(arena.u8(terminals.length))] };
}

describe.each([
  ['a general graph', randomGraph],
  ['a grid of four neighbours', (arena, random) => gridOf(arena, 1 + random.index(4), 1 + random.index(3), 4)],
  ['a grid of eight neighbours', (arena, random) => gridOf(arena, 1 + random.index(3), 1 + random.index(4), 8)],
])('%s', (_, make) => {
  it('equals brute force, afresh and after each change of capacities', () => {
    for (let seed = 0; seed < 300; seed++) {
      using arena = new Arena();
      const random = new Random(seed);
      const problem = make(arena, random);
      const largest = [2, 20, Math.floor(MAX_CAPACITY / 64)][seed % 3];
      for (const share of [1, 0.1, 0.5, 0.2]) {
        change(problem, random, share, largest);
        expect(solved(arena, problem), `seed ${seed}`).toEqual(bruteForce(problem));
      }
    }
  });
});

describe('a large grid', () => {
  it('reuses its flow to reach the cut of a fresh general graph, whose cost is the flow', () => {
    using arena = new Arena();
    const random = new Random(1);
    const grid = gridOf(arena, 60, 45, 8);
    for (const share of [1, 0.01, 0.3, 0.001, 0.05]) {
      change(grid, random, share, 6);
      grid.terminals.forEach((capacity, node) => grid.network.setTerminal(node, (grid.terminals[node] = capacity * 2)));
      const graph = graphOf(arena, grid.terminals.length, grid.edges);
      graph.network.setTerminals(grid.terminals);
      graph.add(...['forward', 'backward'].map((way) => grid.edges.map((edge) => edge[way])));
      const cut = solved(arena, grid);
      expect(cut).toEqual(solved(arena, graph));
      expect(cutCost(grid, (node) => cut.side[node])).toBe(cut.flow);
    }
  });

  it('can be interrupted, changed and resumed', () => {
    using arena = new Arena();
    const random = new Random(2);
    const grid = gridOf(arena, 220, 200, 4);
    change(grid, random, 1, 50);
    const cancel = () => {
      throw new Error('cancelled');
    };
    expect(() => grid.network.solve(cancel)).toThrow('cancelled');
    change(grid, random, 0.1, 50);
    const { flow, side } = solved(arena, grid);
    expect(cutCost(grid, (node) => side[node])).toBe(flow);
  });
});

it('refuses a graph larger than its memory', () => {
  using arena = new Arena();
  expect(() => new GraphFlow(arena, { nodes: 2, edges: 1 }).connect(2, arena.i32(4))).toThrow(RangeError);
});
