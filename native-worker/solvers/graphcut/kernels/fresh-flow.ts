// Filling networks that are solved once. Only the source's tree is set growing: that is enough to find the cut, and in
// most expansions few nodes have anything to gain.
import { Graph } from './graph';
import { Network, Node, SINK, SOURCE, TERMINAL } from './network';
import { intAt, offset, setInt } from '../../imaging/kernels/lanes';

export function plantRoot(network: Network, node: Node, gain: i32): void {
  if (gain == 0) return;
  node.residual = node.terminal = gain;
  node.tree = gain > 0 ? SOURCE : SINK;
  node.parent = TERMINAL;
  node.depth = 1;
  if (gain > 0) network.activate(node);
}

/** Gives a graph fresh from `initGraphFlow` its capacities. Paths of one edge are saturated at once, using up `gains`. */
export function fillFreshGraph(memory: usize, gains: usize, ends: usize, forward: usize, backward: usize): void {
  const graph = Graph.at(memory);
  for (let edge = 0; edge < graph.edgeCount; edge++) {
    const from = intAt(ends, 2 * edge);
    const to = intAt(ends, 2 * edge + 1);
    const ahead = min(min(intAt(gains, from), -intAt(gains, to)), intAt(forward, edge));
    const behind = min(min(intAt(gains, to), -intAt(gains, from)), intAt(backward, edge));
    const flow = max(ahead, 0) - max(behind, 0);
    setInt(gains, from, intAt(gains, from) - flow);
    setInt(gains, to, intAt(gains, to) + flow);
    const arc = load<usize>(offset(graph.edges, edge));
    store<i32>(arc, intAt(forward, edge) - flow);
    store<i32>(graph.sister(graph.node(from), arc), intAt(backward, edge) + flow);
  }
  for (let node = 0; node < graph.nodeCount; node++) plantRoot(graph, graph.node(node), intAt(gains, node));
}
