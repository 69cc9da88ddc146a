// Filling networks that are solved once. Only the source's tree is set growing: that is enough to find the cut, and in
// most expansions few nodes have anything to gain.
import { Network, Node, SINK, SOURCE, TERMINAL } from './network';

export function plantRoot(network: Network, node: Node, gain: i32): void {
  if (gain == 0) return;
  node.residual = node.terminal = gain;
  node.tree = gain > 0 ? SOURCE : SINK;
  node.parent = TERMINAL;
  node.depth = 1;
  if (gain > 0) network.activate(node);
}

/** Before any root is planted, saturates the paths of one edge that leave a node. That spares the search most of its work. */
export function drain<T extends Network>(network: T, node: Node): void {
  for (let arc = network.firstArc(node); arc < network.endArc(node) && node.residual > 0; arc += network.arcBytes) {
    const other = network.head(node, arc);
    const flow = min(min(node.residual, -other.residual), load<i32>(arc));
    if (flow <= 0) continue;
    network.push(arc, network.sister(node, arc), flow);
    node.residual -= flow;
    other.residual += flow;
  }
}
