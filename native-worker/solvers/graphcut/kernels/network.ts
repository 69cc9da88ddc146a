// The state of a flow network, which lives in memory that the caller provides. Nodes and arcs are addresses:
// an arc is the address of its residual capacity. grid.ts and graph.ts add the two ways of finding a node's arcs.

export const FREE: u8 = 0;
export const SOURCE: u8 = 1;
export const SINK: u8 = 2;

/** Values of `Node.parent` that are no node. */
export const ORPHAN: usize = 0;
export const TERMINAL: usize = 1;

export const UNROOTED = i32.MAX_VALUE;

/** Room for a `Network` and whatever a topology adds to it. */
export const HEADER_BYTES: usize = 128;
export const NODE_BYTES: usize = 32;

@unmanaged
export class Node {
  /** What is left of `terminal` after the flow. */
  residual: i32;
  /** The capacity from the source, less the capacity to the sink. */
  terminal: i32;
  parent: usize;
  /** The arc from this node to its parent. */
  link: usize;
  /** The next active node; the last points to itself, and a passive node holds 0. */
  next: usize;
  /** When `depth`, the distance to the terminal, was last known to be right. */
  stamp: i32;
  depth: i32;
  tree: u8;
  changed: bool;

  @inline static at(address: usize): Node {
    return changetype<Node>(address);
  }

  @inline get address(): usize {
    return changetype<usize>(this);
  }

  @inline attach(link: usize, parent: Node): void {
    this.parent = parent.address;
    this.link = link;
    this.stamp = parent.stamp;
    this.depth = parent.depth + 1;
  }

  /** The distance to the terminal, or UNROOTED. Stamps the path, so that the next walk along it is short. */
  @inline rootedDepth(time: i32): i32 {
    let depth = 0;
    let node = Node.at(this.address);
    for (; node.stamp != time; node = Node.at(node.parent), depth++) {
      if (node.parent == ORPHAN) return UNROOTED;
      if (node.parent != TERMINAL) continue;
      node.stamp = time;
      node.depth = 1;
      break;
    }
    depth += node.depth;
    let left = depth;
    for (node = Node.at(this.address); node.stamp != time; node = Node.at(node.parent)) {
      node.stamp = time;
      node.depth = left--;
    }
    return depth;
  }
}

@unmanaged
export class Network {
  nodeCount: i32;
  nodes: usize;
  nodeBytes: usize;
  firstActive: usize;
  lastActive: usize;
  /** A ring with room for every node. */
  orphans: usize;
  orphanFront: i32;
  orphanBack: i32;
  time: i32;
  /** This is set if any capacity has changed since the trees were last valid. */
  stale: bool;

  @inline node(index: i32): Node {
    return Node.at(this.nodes + <usize>index * this.nodeBytes);
  }

  @inline activate(node: Node): void {
    if (node.next) return;
    node.next = node.address;
    if (this.firstActive) Node.at(this.lastActive).next = node.address;
    else this.firstActive = node.address;
    this.lastActive = node.address;
  }

  @inline retireFirstActive(): void {
    const node = Node.at(this.firstActive);
    this.firstActive = node.next == node.address ? 0 : node.next;
    node.next = 0;
  }

  @inline orphan(node: Node): void {
    node.parent = ORPHAN;
    store<usize>(this.orphans + ((<usize>this.orphanBack) << 2), node.address);
    this.orphanBack = this.orphanBack == this.nodeCount ? 0 : this.orphanBack + 1;
  }

  @inline nextOrphan(): Node {
    const node = Node.at(load<usize>(this.orphans + ((<usize>this.orphanFront) << 2)));
    this.orphanFront = this.orphanFront == this.nodeCount ? 0 : this.orphanFront + 1;
    return node;
  }

  @inline touch(node: Node): void {
    node.changed = this.stale = true;
    this.activate(node);
  }

  /** Sets what the node pays for lying on the sink's side, less what it pays on the source's. */
  @inline setTerminal(index: i32, capacity: i32): void {
    const node = this.node(index);
    const before = node.residual;
    const after = before + capacity - node.terminal;
    node.terminal = capacity;
    node.residual = after;
    const staysRoot = (before > 0 && after > 0) || (before < 0 && after < 0);
    if (after != before && !staysRoot) this.touch(node);
  }

  /** Adds to the capacities of an edge. Either amount may be negative, so long as no capacity becomes so. */
  @inline addCapacity(from: Node, to: Node, arc: usize, sister: usize, forward: i32, backward: i32): void {
    const ahead = load<i32>(arc) + forward;
    const behind = load<i32>(sister) + backward;
    // Flow that no longer fits goes back to the terminals (Kohli and Torr).
    const returned = min(behind, 0) - min(ahead, 0);
    store<i32>(arc, ahead + returned);
    store<i32>(sister, behind - returned);
    from.residual += returned;
    to.residual -= returned;
    this.touch(from);
    this.touch(to);
  }

  /** Sends flow along an arc, and returns whether that saturates it. */
  @inline push(arc: usize, sister: usize, amount: i32): bool {
    const left = load<i32>(arc) - amount;
    store<i32>(arc, left);
    store<i32>(sister, load<i32>(sister) + amount);
    return left == 0;
  }

  @inline onSourceSide(index: i32): bool {
    return this.node(index).tree == SOURCE;
  }
}

export function orphanRingBytes(nodeCount: i32): usize {
  return <usize>(nodeCount + 1) * 4;
}

export function setTerminals(network: usize, capacities: usize): void {
  const state = changetype<Network>(network);
  for (let i = 0; i < state.nodeCount; i++) state.setTerminal(i, load<i32>(capacities + ((<usize>i) << 2)));
}

export function setTerminal(network: usize, node: i32, capacity: i32): void {
  changetype<Network>(network).setTerminal(node, capacity);
}

export function readSourceSide(network: usize, side: usize): void {
  const state = changetype<Network>(network);
  for (let i = 0; i < state.nodeCount; i++) store<u8>(side + <usize>i, <u8>state.onSourceSide(i));
}

/** All that the source offered, less what it has left. */
export function flowValue(network: usize): f64 {
  const state = changetype<Network>(network);
  let flow: i64 = 0;
  for (let i = 0; i < state.nodeCount; i++) {
    const node = state.node(i);
    flow += max(node.terminal, 0) - max(node.residual, 0);
  }
  return <f64>flow;
}
