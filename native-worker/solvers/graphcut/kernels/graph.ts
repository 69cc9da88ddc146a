// A general graph keeps each node's arcs side by side, so that a scan of its neighbours reads memory in order.
import { HEADER_BYTES, Network, Node, NODE_BYTES, orphanRingBytes } from './network';
import { advance } from './search';

/** After a node come the addresses of its first arc and of the end of its arcs. */
const FIRST_ARC = NODE_BYTES;
const END_ARC = NODE_BYTES + 4;
export const GRAPH_NODE_BYTES = NODE_BYTES + 8;

/** After an arc's residual come the addresses of its head and of its sister. */
const HEAD: usize = 4;
const SISTER: usize = 8;
export const ARC_BYTES: usize = 12;

@unmanaged
export class Graph extends Network {
  edgeCount: i32;
  /** The forward arc of each edge. */
  edges: usize;

  @inline static at(memory: usize): Graph {
    return changetype<Graph>(memory);
  }

  @inline get arcBytes(): usize {
    return ARC_BYTES;
  }

  @inline firstArc(node: Node): usize {
    return load<usize>(node.address, FIRST_ARC);
  }

  @inline endArc(node: Node): usize {
    return load<usize>(node.address, END_ARC);
  }

  @inline head(_: Node, arc: usize): Node {
    return Node.at(load<usize>(arc, HEAD));
  }

  @inline sister(_: Node, arc: usize): usize {
    return load<usize>(arc, SISTER);
  }

  @inline addEdge(edge: i32, forward: i32, backward: i32): void {
    const arc = load<usize>(this.edges + ((<usize>edge) << 2));
    const sister = load<usize>(arc, SISTER);
    const from = Node.at(load<usize>(sister, HEAD));
    this.addCapacity(from, this.head(from, arc), arc, sister, forward, backward);
  }

  /** Returns the node's end of arcs, and moves it on by one arc. */
  @inline claimArc(node: Node): usize {
    const arc = this.endArc(node);
    store<usize>(node.address, arc + ARC_BYTES, END_ARC);
    return arc;
  }

  /** Leaves the node with no arcs, and room for them from `arcs` on. */
  @inline placeArcs(node: Node, arcs: usize): void {
    store<usize>(node.address, arcs, FIRST_ARC);
    store<usize>(node.address, arcs, END_ARC);
  }

  /** Makes an edge between nodes that have room for it, and returns its forward arc. */
  @inline connect(from: Node, to: Node, forward: i32, backward: i32): usize {
    const arc = this.claimArc(from);
    const sister = this.claimArc(to);
    writeArc(arc, forward, to, sister);
    writeArc(sister, backward, from, arc);
    return arc;
  }
}

export function graphFlowBytes(nodeCount: i32, edgeCount: i32): f64 {
  const nodes = <f64>nodeCount * <f64>GRAPH_NODE_BYTES + <f64>orphanRingBytes(nodeCount);
  return <f64>HEADER_BYTES + nodes + <f64>edgeCount * <f64>(2 * ARC_BYTES + 4);
}

function writeArc(arc: usize, capacity: i32, head: Node, sister: usize): void {
  store<i32>(arc, capacity);
  store<usize>(arc, head.address, HEAD);
  store<usize>(arc, sister, SISTER);
}

/** Makes a graph with no capacities in `graphFlowBytes` of memory. `ends` holds two node numbers for each edge. */
export function initGraphFlow(memory: usize, nodeCount: i32, edgeCount: i32, ends: usize): void {
  const graph = Graph.at(memory);
  const cleared = HEADER_BYTES + <usize>nodeCount * GRAPH_NODE_BYTES;
  for (let byte: usize = 0; byte < cleared; byte += 8) store<i64>(memory + byte, 0);
  graph.nodeCount = nodeCount;
  graph.edgeCount = edgeCount;
  graph.nodeBytes = GRAPH_NODE_BYTES;
  graph.nodes = memory + HEADER_BYTES;
  graph.orphans = memory + cleared;
  graph.edges = graph.orphans + orphanRingBytes(nodeCount);

  for (let end = 0; end < 2 * edgeCount; end++) graph.claimArc(graph.node(load<i32>(ends + ((<usize>end) << 2))));
  let arcs = graph.edges + ((<usize>edgeCount) << 2);
  for (let i = 0; i < nodeCount; i++) {
    const node = graph.node(i);
    const bytes = graph.endArc(node);
    graph.placeArcs(node, arcs);
    arcs += bytes;
  }
  for (let edge: usize = 0; edge < <usize>edgeCount; edge++) {
    const from = graph.node(load<i32>(ends + (edge << 3)));
    const to = graph.node(load<i32>(ends + (edge << 3), 4));
    store<usize>(graph.edges + (edge << 2), graph.connect(from, to, 0, 0));
  }
}

export function addGraphEdges(memory: usize, forward: usize, backward: usize): void {
  const graph = Graph.at(memory);
  for (let edge = 0; edge < graph.edgeCount; edge++) {
    const ahead = load<i32>(forward + ((<usize>edge) << 2));
    const behind = load<i32>(backward + ((<usize>edge) << 2));
    if (ahead | behind) graph.addEdge(edge, ahead, behind);
  }
}

export function advanceGraphFlow(memory: usize, steps: i32): i32 {
  return <i32>advance(Graph.at(memory), steps);
}
