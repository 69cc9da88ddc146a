// Boykov and Kolmogorov's search, compiled once for each topology. A topology extends Network with
// `firstArc(node)`, `endArc(node)`, `arcBytes`, `head(node, arc)` and `sister(node, arc)`.
import { FREE, Network, Node, ORPHAN, SINK, SOURCE, TERMINAL, UNROOTED } from './network';

/** Saturates the path from the source through `tail`, the bridge and `head` to the sink. */
function augment<T extends Network>(network: T, tail: Node, head: Node, bridge: usize): void {
  let amount = load<i32>(bridge);
  let node = tail;
  for (; node.parent != TERMINAL; node = Node.at(node.parent)) {
    amount = min(amount, load<i32>(network.sister(node, node.link)));
  }
  amount = min(amount, node.residual);
  for (node = head; node.parent != TERMINAL; node = Node.at(node.parent)) amount = min(amount, load<i32>(node.link));
  amount = min(amount, -node.residual);

  network.push(bridge, network.sister(tail, bridge), amount);
  for (node = tail; node.parent != TERMINAL;) {
    const parent = Node.at(node.parent);
    if (network.push(network.sister(node, node.link), node.link, amount)) network.orphan(node);
    node = parent;
  }
  node.residual -= amount;
  if (node.residual == 0) network.orphan(node);
  for (node = head; node.parent != TERMINAL;) {
    const parent = Node.at(node.parent);
    if (network.push(node.link, network.sister(node, node.link), amount)) network.orphan(node);
    node = parent;
  }
  node.residual += amount;
  if (node.residual == 0) network.orphan(node);
}

/** Takes a node out of its tree: its children become orphans, and neighbours that could reclaim it wake up. */
function uproot<T extends Network>(network: T, node: Node): void {
  const tree = node.tree;
  node.tree = FREE;
  for (let arc = network.firstArc(node), end = network.endArc(node); arc < end; arc += network.arcBytes) {
    const other = network.head(node, arc);
    if (other.tree != tree) continue;
    if (load<i32>(tree == SOURCE ? network.sister(node, arc) : arc)) network.activate(other);
    if (other.parent == node.address) network.orphan(other);
  }
}

/** Gives each orphan the valid parent nearest to the terminal, or frees it. */
function adoptOrphans<T extends Network>(network: T): void {
  const time = network.time;
  while (network.orphanFront != network.orphanBack) {
    const node = network.nextOrphan();
    if (node.parent != ORPHAN) continue;
    const tree = node.tree;
    let nearest = UNROOTED;
    let link: usize = 0;
    for (let arc = network.firstArc(node), end = network.endArc(node); arc < end; arc += network.arcBytes) {
      const other = network.head(node, arc);
      if (other.tree != tree || !load<i32>(tree == SOURCE ? network.sister(node, arc) : arc)) continue;
      const depth = other.rootedDepth(time);
      if (depth >= nearest) continue;
      nearest = depth;
      link = arc;
    }
    if (link) node.attach(link, network.head(node, link));
    else uproot(network, node);
  }
}

/**
 * Extends the node's tree to its neighbours, and augments wherever it meets the other tree. The node has left the queue,
 * so a neighbour that is freed behind the scan puts it back, and the scan never has to start again.
 */
function grow<T extends Network>(network: T, node: Node): void {
  const tree = node.tree;
  for (let arc = network.firstArc(node), end = network.endArc(node); arc < end; arc += network.arcBytes) {
    const sister = network.sister(node, arc);
    if (!load<i32>(tree == SOURCE ? arc : sister)) continue;
    const other = network.head(node, arc);
    if (other.tree == FREE) {
      other.tree = tree;
      other.attach(sister, node);
      network.activate(other);
    } else if (other.tree != tree) {
      if (tree == SOURCE) augment(network, node, other, arc);
      else augment(network, other, node, sister);
      network.time++;
      adoptOrphans(network);
      if (node.tree == FREE) return;
      // The same arc may have more to give.
      arc -= network.arcBytes;
    } else if (other.stamp <= node.stamp && other.depth > node.depth) {
      other.attach(sister, node);
    }
  }
}

/** Makes the trees valid again around the nodes whose capacities changed, all of which are active. */
function replant<T extends Network>(network: T): void {
  network.stale = false;
  network.time++;
  for (let node = Node.at(network.firstActive); ; node = Node.at(node.next)) {
    if (node.changed && node.residual != 0) {
      const tree = node.residual > 0 ? SOURCE : SINK;
      if (node.tree != FREE && node.tree != tree) uproot(network, node);
      node.tree = tree;
      node.parent = TERMINAL;
      node.stamp = network.time;
      node.depth = 1;
    } else if (node.changed && node.tree != FREE && node.parent != ORPHAN) {
      network.orphan(node);
    }
    node.changed = false;
    if (node.next == node.address) break;
  }
  adoptOrphans(network);
}

/** Works towards the maximum flow for at most `steps` steps, and returns whether it is reached. */
export function advance<T extends Network>(network: T, steps: i32): bool {
  if (network.stale) replant(network);
  for (; network.firstActive && steps > 0; steps--) {
    const node = Node.at(network.firstActive);
    network.retireFirstActive();
    if (node.tree != FREE) grow(network, node);
  }
  return !network.firstActive;
}
