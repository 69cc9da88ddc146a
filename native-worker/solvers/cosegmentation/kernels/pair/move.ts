// A local expansion move: within a region of the hierarchy, each node keeps its label or takes the candidate, as one
// minimum cut decides. The source's side takes it, so a tie changes nothing.
import { Ints } from '../../../graphcut/kernels/columns';
import { ExpansionEdge } from '../../../graphcut/kernels/expansion-edge';
import { Graph, graphFlowBytes, initGraphFlow } from '../../../graphcut/kernels/graph';
import { advance } from '../../../graphcut/kernels/search';
import { Floats } from './floats';
import { HierarchyGraph, HISTOGRAM_VECTORS } from './hierarchy';
import { DescriptorWarp, descriptorWarpBytes } from './data-term';

/** The group of a candidate that no node has yet. */
export const NEW_GROUP = -1;

/** Capacities are scaled to add up to this, so that none overflows. */
const TOTAL_CAPACITY: f32 = 5e8;
/** A smaller gain, as a share of the total capacity, may be only rounding. */
const LEAST_GAIN: f32 = 1e-7;

const HISTOGRAM_BYTES = 16 * HISTOGRAM_VECTORS;

/** For regions of up to this many nodes, and of edges that touch them. Each node may add one of each for its group. */
export function moveBytes(nodes: i32, edges: i32): f64 {
  const lists = 4 * (11 * nodes + 7 * (edges + nodes));
  const header = <i32>offsetof<LocalMove>() + descriptorWarpBytes() + HISTOGRAM_BYTES;
  return <f64>(header + lists) + graphFlowBytes(2 * nodes, edges + nodes) + 8;
}

@unmanaged
export class LocalMove {
  /** The candidate. Its colour label matters only while a layer is being built. */
  similarity: v128;
  alpha: f32;
  group: i32;
  colourShares: Floats = Floats.at(0);

  graph: HierarchyGraph = changetype<HierarchyGraph>(0);
  warp: DescriptorWarp = changetype<DescriptorWarp>(0);
  /** The region: the target, its neighbours, and then their descendants, each after its parent. */
  members: Ints = Ints.at(0);
  memberCount: i32;
  /** How many of the members are in the target's layer. */
  peerCount: i32;
  /** The edges with an end in the region. */
  edges: Ints = Ints.at(0);
  edgeCount: i32;

  mismatches: Floats = Floats.at(0);
  /** What the candidate costs each member. */
  proposedCosts: Floats = Floats.at(0);
  /** What each edge costs if only its second end takes the candidate, and if only its first does. */
  splitCosts: Floats = Floats.at(0);
  /** By node of the cut, what keeping costs less what taking does. After the members come groups that could vanish. */
  gains: Floats = Floats.at(0);
  /** These are the gains as whole capacities. */
  terminals: Ints = Ints.at(0);
  cutNodes: i32;
  cutEnds: Ints = Ints.at(0);
  capacities: Floats = Floats.at(0);
  cutEdges: i32;
  network: usize;
  free: usize;

  static at(memory: usize, nodes: i32, edges: i32): LocalMove {
    const move = changetype<LocalMove>(memory);
    move.free = memory + offsetof<LocalMove>();
    move.warp = changetype<DescriptorWarp>(move.claim(descriptorWarpBytes() / 4));
    move.colourShares = Floats.at(move.claim(4 * HISTOGRAM_VECTORS));
    move.members = Ints.at(move.claim(nodes));
    move.mismatches = Floats.at(move.claim(nodes));
    move.proposedCosts = Floats.at(move.claim(nodes));
    move.gains = Floats.at(move.claim(2 * nodes));
    move.terminals = Ints.at(move.claim(2 * nodes));
    move.edges = Ints.at(move.claim(edges));
    move.splitCosts = Floats.at(move.claim(2 * edges));
    move.cutEnds = Ints.at(move.claim(2 * (edges + nodes)));
    move.capacities = Floats.at(move.claim(2 * (edges + nodes)));
    move.network = (move.free + 7) & ~7;
    return move;
  }

  /** Takes hold of the region around a node. No other move may hold any of it, or anything beside it. */
  open(graph: HierarchyGraph, target: i32): void {
    this.graph = graph;
    this.memberCount = this.edgeCount = 0;
    this.addMember(target);
    for (let link = graph.linkStarts[target]; link < graph.linkStarts[target + 1]; link++) {
      const other = graph.across(link, target);
      if (graph.parents[other] != target && graph.parents[target] != other) this.addMember(other);
    }
    this.peerCount = this.memberCount;
    for (let slot = 0; slot < this.memberCount; slot++) {
      const node = this.members[slot];
      for (let link = graph.linkStarts[node]; link < graph.linkStarts[node + 1]; link++) {
        const other = graph.across(link, node);
        if (graph.parents[other] == node) this.addMember(other);
        // An edge to a member that came earlier is listed already.
        if (<u32>(graph.slots[other] - 1) > <u32>slot) this.edges[this.edgeCount++] = graph.links[link];
      }
    }
  }

  close(): void {
    for (let slot = 0; slot < this.memberCount; slot++) this.graph.slots[this.members[slot]] = 0;
  }

  /** Gives the candidate to whichever members lower the energy most by taking it. */
  expand(): void {
    this.evaluateMembers();
    this.evaluateEdges();
    const hasLabelCosts = this.members[0] < this.graph.groupedNodes;
    if (hasLabelCosts) this.addLabelCosts();
    const totalCapacity = this.cut();
    if (totalCapacity == 0) return;
    const newCost = hasLabelCosts && this.group == NEW_GROUP ? this.graph.groupCost : 0;
    if (this.gain() > <f64>(newCost + LEAST_GAIN * totalCapacity)) this.accept();
  }

  private claim(words: i32): usize {
    const start = this.free;
    this.free += <usize>words * 4;
    return start;
  }

  @inline private addMember(node: i32): void {
    this.members[this.memberCount++] = node;
    this.graph.slots[node] = this.memberCount;
  }

  @inline private connect(from: i32, to: i32, forward: f32, backward: f32): void {
    const edge = this.cutEdges++;
    this.cutEnds[2 * edge] = from;
    this.cutEnds[2 * edge + 1] = to;
    this.capacities[2 * edge] = forward;
    this.capacities[2 * edge + 1] = backward;
  }

  @inline private takes(slot: i32): bool {
    return slot >= 0 && Graph.at(this.network).onSourceSide(slot);
  }

  /** Mismatches are measured in the lowest layer only, and summed up the tree. */
  private evaluateMembers(): void {
    const graph = this.graph;
    const warp = this.warp;
    warp.prepare(graph.dataTerm, this.similarity);
    for (let slot = 0; slot < this.memberCount; slot++) this.mismatches[slot] = 0;
    for (let slot = this.memberCount - 1; slot >= 0; slot--) {
      const node = this.members[slot];
      const mismatch = this.mismatches[slot] + graph.ownMismatch(node, warp);
      if (slot >= this.peerCount) this.mismatches[graph.slots[graph.parents[node]] - 1] += mismatch;
      let cost = graph.nodeCost(node, this.alpha, mismatch);
      if (node < graph.groupedNodes) cost += graph.colourCost(node, this.colourShares, 0);
      this.proposedCosts[slot] = cost;
      this.gains[slot] = graph.costs[node] - cost;
    }
    this.cutNodes = this.memberCount;
  }

  private evaluateEdges(): void {
    const graph = this.graph;
    this.cutEdges = 0;
    for (let index = 0; index < this.edgeCount; index++) {
      const edge = this.edges[index];
      const costs = graph.edgeCosts(edge, this.similarity, this.alpha);
      const secondTakes = f32x4.extract_lane(costs, 0);
      const firstTakes = f32x4.extract_lane(costs, 2);
      this.splitCosts[2 * index] = secondTakes;
      this.splitCosts[2 * index + 1] = firstTakes;
      const present = graph.terms[4 * edge + 3];
      const first = graph.slots[graph.ends[2 * edge]] - 1;
      const second = graph.slots[graph.ends[2 * edge + 1]] - 1;
      if (second < 0) this.gains[first] += present - firstTakes;
      else if (first < 0) this.gains[second] += present - secondTakes;
      else {
        const share = ExpansionEdge.share(present, firstTakes, secondTakes);
        this.gains[first] += present - share;
        this.gains[second] += share;
        const backward = ExpansionEdge.backward(present, secondTakes, share);
        this.connect(first, second, ExpansionEdge.forward(firstTakes, share), backward);
      }
    }
  }

  /** Delong et al.'s label costs: a group that lies wholly in the region is refunded if all its nodes leave it. */
  private addLabelCosts(): void {
    const graph = this.graph;
    for (let first = 0; first < this.peerCount; first++) {
      const group = graph.groups[this.members[first]];
      let fromHere = 0;
      for (let slot = first; slot < this.peerCount; slot++)
        fromHere += <i32>(graph.groups[this.members[slot]] == group);
      if (group == this.group || fromHere < graph.groupSizes[group]) continue;
      const refund = this.cutNodes++;
      this.gains[refund] = graph.groupCost;
      for (let slot = first; slot < this.peerCount; slot++) {
        if (graph.groups[this.members[slot]] == group) this.connect(refund, slot, graph.groupCost, 0);
      }
    }
  }

  /** Returns the sum of all capacities, or 0 with no cut made if no node has anything to gain. */
  private cut(): f32 {
    let totalCapacity: f32 = 0;
    let anyGain = false;
    for (let node = 0; node < this.cutNodes; node++) {
      totalCapacity += abs(this.gains[node]);
      anyGain = anyGain || this.gains[node] > 0;
    }
    if (!anyGain) return 0;
    for (let arc = 0; arc < 2 * this.cutEdges; arc++) totalCapacity += this.capacities[arc];
    const scale = TOTAL_CAPACITY / (totalCapacity + 1);
    const network = Graph.at(this.network);
    initGraphFlow(this.network, this.cutNodes, this.cutEdges, changetype<usize>(this.cutEnds));
    const terminals = this.terminals;
    for (let node = 0; node < this.cutNodes; node++) terminals[node] = <i32>(scale * this.gains[node]);
    for (let edge = 0; edge < this.cutEdges; edge++) {
      const first = this.cutEnds[2 * edge];
      const second = this.cutEnds[2 * edge + 1];
      const forward = max(<i32>(scale * this.capacities[2 * edge]), 0);
      const backward = max(<i32>(scale * this.capacities[2 * edge + 1]), 0);
      // Paths of one edge are saturated here, since the search would scan all of a parent's children for each.
      const ahead = max(min(min(terminals[first], -terminals[second]), forward), 0);
      const flow = ahead - max(min(min(terminals[second], -terminals[first]), backward), 0);
      terminals[first] -= flow;
      terminals[second] += flow;
      const arc = Ints.at(network.edges)[edge];
      store<i32>(arc, forward - flow);
      store<i32>(network.sister(network.node(0), arc), backward + flow);
    }
    for (let node = 0; node < this.cutNodes; node++) network.setTerminal(node, terminals[node]);
    advance(network, i32.MAX_VALUE);
    return totalCapacity;
  }

  /** What the cut saves, from the capacities before they were rounded. */
  private gain(): f64 {
    let gain: f64 = 0;
    for (let node = 0; node < this.cutNodes; node++) if (this.takes(node)) gain += this.gains[node];
    if (gain == 0) return 0;
    for (let edge = 0; edge < this.cutEdges; edge++) {
      const second = this.takes(this.cutEnds[2 * edge + 1]);
      if (this.takes(this.cutEnds[2 * edge]) != second) gain -= this.capacities[2 * edge + <i32>second];
    }
    return gain;
  }

  private accept(): void {
    const graph = this.graph;
    for (let index = 0; index < this.edgeCount; index++) {
      const edge = this.edges[index];
      const first = this.takes(graph.slots[graph.ends[2 * edge]] - 1);
      const second = this.takes(graph.slots[graph.ends[2 * edge + 1]] - 1);
      if (first || second) graph.terms[4 * edge + 3] = first && second ? 0 : this.splitCosts[2 * index + <i32>first];
    }
    for (let slot = 0; slot < this.memberCount; slot++) {
      if (!this.takes(slot)) continue;
      const node = this.members[slot];
      graph.similarities.setVector(node, this.similarity);
      graph.alphas[node] = this.alpha;
      graph.costs[node] = this.proposedCosts[slot];
      if (node < graph.groupedNodes) this.join(node);
    }
  }

  private join(node: i32): void {
    const graph = this.graph;
    // There is one more number than there are nodes, so some number is free.
    if (this.group == NEW_GROUP) for (this.group = 0; graph.groupSizes[this.group] > 0;) this.group++;
    graph.groupSizes[graph.groups[node]] -= 1;
    graph.groupSizes[this.group] += 1;
    graph.groups[node] = this.group;
    for (let part = 0; part < HISTOGRAM_VECTORS; part++) {
      graph.colourShares.setVector(node * HISTOGRAM_VECTORS + part, this.colourShares.vector(part));
    }
  }
}
