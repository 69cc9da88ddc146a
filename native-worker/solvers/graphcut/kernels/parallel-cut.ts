// The minimum cut of a binary move, found on all threads by the bottom-up merging of Liu and Sun, "Parallel Graph-cuts
// by Adaptive Bottom-up Merging" (2010). Sites are divided into strips, and each thread builds and solves the network of
// a strip alone. Edges between strips wait in a list of seams. Strips are then joined in pairs, which adds their seams
// and keeps their flow and search trees, until one network is left.
//
// A move opens each strip, adds the sites that are free to move and lays them out. Once all strips have done so, it adds
// its terms. The source's side of the cut moves.
import { Ints } from './columns';
import { ExpansionEdge } from './expansion-edge';
import { drain, plantRoot } from './fresh-flow';
import { ARC_BYTES, Graph, GRAPH_NODE_BYTES } from './graph';
import { HEADER_BYTES, Node, SOURCE } from './network';
import { advance } from './search';

/** A term whose second site lies in another strip. */
@unmanaged
class Seam {
  first: i32;
  second: i32;
  secondGain: i32;
  forward: i32;
  backward: i32;
  keptFlow: usize;
}

/** An edge whose flow is to be kept. That flow is its capacity less what is left of its arc. */
@unmanaged
class KeptEdge {
  arc: usize;
  capacity: i32;
  keptFlow: usize;
}

@unmanaged
export class CutGraph {
  siteCount: i32;
  /** Auxiliary nodes follow the sites, and may be added once all strips are joined. */
  nodeCount: i32;
  stripCount: i32;
  /** A strip has at most so many sites, edges that begin in it, and seams. */
  stripSites: i32;
  stripEdges: i32;
  stripSeams: i32;

  strips: usize;
  nodes: usize;
  arcs: usize;
  arcsClaimed: i32 = 0;
  orphans: usize;
  freeSites: Ints;
  /** Each site has a byte, which is zero between moves. */
  isFree: usize;
  seams: usize;
  keptEdges: usize;
  /** Here each strip tells TypeScript how many of its sites are free, and later whether it has work left. */
  reports: Ints;

  @inline strip(index: i32): CutStrip {
    return changetype<CutStrip>(this.strips + <usize>index * HEADER_BYTES);
  }

  @inline beginOf(strip: i32): i32 {
    return min(strip * this.stripSites, this.siteCount);
  }

  /** Takes arcs from the pool that all strips share, and returns the first. */
  claimArcs(count: i32): usize {
    const claimed = atomic.add<i32>(changetype<usize>(this) + offsetof<CutGraph>('arcsClaimed'), count);
    return this.arcs + <usize>claimed * ARC_BYTES;
  }

  open(index: i32): CutStrip {
    const strip = this.strip(index);
    memory.fill(changetype<usize>(strip), 0, HEADER_BYTES);
    strip.begin = this.beginOf(index);
    strip.end = this.beginOf(index + 1);
    strip.nodes = this.nodes;
    strip.nodeBytes = GRAPH_NODE_BYTES;
    strip.orphans = this.orphans + 4 * <usize>(strip.begin + index);
    strip.sites = this.freeSites.from(strip.begin);
    strip.freeBytes = this.isFree;
    strip.firstSeam = strip.endSeam = this.seams + <usize>(index * this.stripSeams) * offsetof<Seam>();
    strip.firstKept = strip.endKept = this.keptEdges + <usize>(index * this.stripEdges) * offsetof<KeptEdge>();
    return strip;
  }

  /** Gives the sites that were added to a strip the arcs that they asked for. */
  layOut(index: i32): void {
    const strip = this.strip(index);
    const arcs = this.claimArcs(strip.arcCount);
    for (let i = 0; i < strip.siteCount; i++) {
      const node = strip.node(strip.sites[i]);
      strip.placeArcs(node, arcs + strip.firstArc(node));
    }
    this.reports[index] = strip.siteCount;
  }

  /** Keeps a strip's flow, if that was asked for, and leaves it ready for the next move. */
  close(index: i32): void {
    const strip = this.strip(index);
    for (let at = strip.firstKept; at < strip.endKept; at += offsetof<KeptEdge>()) {
      const edge = changetype<KeptEdge>(at);
      store<i16>(edge.keptFlow, <i16>min(max(edge.capacity - load<i32>(edge.arc), -0x7fff), 0x7fff));
    }
    for (let i = 0; i < strip.siteCount; i++) strip.setFree(strip.sites[i], false);
    if (index == 0) this.arcsClaimed = 0;
  }
}

/** The network of one strip. After a join, the first strip's is that of them all. */
@unmanaged
export class CutStrip extends Graph {
  begin: i32;
  end: i32;
  /** These are the free sites. */
  sites: Ints;
  siteCount: i32;
  arcCount: i32;
  freeBytes: usize;
  /** If this is set, each term has 16 bits here for its flow, which the move starts from and leaves for the next. */
  keptFlows: usize;
  firstSeam: usize;
  endSeam: usize;
  firstKept: usize;
  endKept: usize;

  @inline holds(site: i32): bool {
    return <u32>(site - this.begin) < <u32>(this.end - this.begin);
  }

  @inline isFree(site: i32): bool {
    return load<bool>(this.freeBytes + <usize>site);
  }

  @inline setFree(site: i32, isFree: bool): void {
    store<bool>(this.freeBytes + <usize>site, isFree);
  }

  @inline moves(site: i32): bool {
    return this.isFree(site) && this.onSourceSide(site);
  }

  @inline clearNode(index: i32, arcs: usize): Node {
    const node = this.node(index);
    v128.store(node.address, i32x4.splat(0));
    v128.store(node.address, i32x4.splat(0), 16);
    this.placeArcs(node, arcs);
    return node;
  }

  /** Adds a free site, which gains so much by moving and will have at most `degree` terms. */
  @inline addSite(site: i32, gain: i32, degree: i32): void {
    this.sites[this.siteCount++] = site;
    this.clearNode(site, <usize>this.arcCount * ARC_BYTES).residual = gain;
    this.arcCount += degree;
  }

  /** Adds an edge between two nodes of the network, given its residual capacities. */
  @inline link(first: Node, second: Node, forward: i32, backward: i32, keptFlow: usize): void {
    const arc = this.connect(first, second, forward, backward);
    if (!keptFlow) return;
    const edge = changetype<KeptEdge>(this.endKept);
    this.endKept += offsetof<KeptEdge>();
    edge.arc = arc;
    edge.capacity = forward + load<i16>(keptFlow);
    edge.keptFlow = keptFlow;
  }

  /**
   * Adds pairwise term number `term`, with its costs as `ExpansionEdge` takes them. The first site lies in this strip.
   * Either may be fixed.
   */
  @inline addTerm(term: i32, first: i32, second: i32, neither: i32, onlyFirst: i32, onlySecond: i32): void {
    if (!this.isFree(second)) {
      if (this.isFree(first)) this.node(first).residual += neither - onlyFirst;
      return;
    }
    let secondGain = neither - onlySecond;
    let forward = 0;
    let backward = 0;
    const keptFlow = this.keptFlows ? this.keptFlows + 2 * <usize>term : 0;
    if (this.isFree(first)) {
      secondGain = ExpansionEdge.share(neither, onlyFirst, onlySecond);
      forward = ExpansionEdge.forward(onlyFirst, secondGain);
      backward = max(ExpansionEdge.backward(neither, onlySecond, secondGain), 0);
      if (keptFlow) {
        // Any flow that fits the edge only moves gain from one end to the other, so it changes no cut (Kohli and Torr).
        const flow = min(max(<i32>load<i16>(keptFlow), -backward), forward);
        store<i16>(keptFlow, <i16>flow);
        secondGain += flow;
        forward -= flow;
        backward += flow;
      }
      this.node(first).residual += neither - secondGain;
    }
    if (this.holds(second)) {
      this.node(second).residual += secondGain;
      if (forward | backward) this.link(this.node(first), this.node(second), forward, backward, keptFlow);
      return;
    }
    const seam = changetype<Seam>(this.endSeam);
    this.endSeam += offsetof<Seam>();
    seam.first = first;
    seam.second = second;
    seam.secondGain = secondGain;
    seam.forward = forward;
    seam.backward = backward;
    seam.keptFlow = keptFlow;
  }
}

/** Gives the far end of every seam its part of the term. */
export function addSeamGains(graph: CutGraph): void {
  for (let index = 0; index < graph.stripCount; index++) {
    const strip = graph.strip(index);
    for (let at = strip.firstSeam; at < strip.endSeam; at += offsetof<Seam>()) {
      const seam = changetype<Seam>(at);
      strip.node(seam.second).residual += seam.secondGain;
    }
  }
}

/** Passes each node's excess on to the neighbours that follow it in the sweep, as far as their arcs have room. */
function sweepExcess(strip: CutStrip, step: i32): void {
  for (let i = step > 0 ? 0 : strip.siteCount - 1; <u32>i < <u32>strip.siteCount; i += step) {
    const node = strip.node(strip.sites[i]);
    if (node.residual <= 0) continue;
    drain<Graph>(strip, node);
    for (let arc = strip.firstArc(node); arc < strip.endArc(node) && node.residual > 0; arc += ARC_BYTES) {
      const other = strip.head(node, arc);
      if (step > 0 ? other.address < node.address : other.address > node.address) continue;
      const flow = min(node.residual, load<i32>(arc));
      strip.push(arc, strip.sister(node, arc), flow);
      node.residual -= flow;
      other.residual += flow;
    }
  }
}

function plantTrees(strip: CutStrip): void {
  // Two sweeps cancel much of the excess over long distances, where the search would need a path for each small amount.
  sweepExcess(strip, 1);
  sweepExcess(strip, -1);
  for (let i = 0; i < strip.siteCount; i++) drain<Graph>(strip, strip.node(strip.sites[i]));
  for (let i = 0; i < strip.siteCount; i++) {
    const node = strip.node(strip.sites[i]);
    plantRoot(strip, node, node.residual);
  }
}

/** Adds those of a strip's seams that now lie within the network, and has the source's tree grow across them. */
function closeSeams(network: CutStrip, strip: CutStrip, end: i32): void {
  for (let at = strip.firstSeam; at < strip.endSeam; at += offsetof<Seam>()) {
    const seam = changetype<Seam>(at);
    if (!(seam.forward | seam.backward) || seam.second < network.begin || seam.second >= end) continue;
    const first = strip.node(seam.first);
    const second = strip.node(seam.second);
    strip.link(first, second, seam.forward, seam.backward, seam.keptFlow);
    seam.forward = seam.backward = 0;
    if (first.tree != second.tree) network.activate(first.tree == SOURCE ? first : second);
  }
}

/** Makes one network of `span` strips from `first`, each half of which has been solved. */
function join(graph: CutGraph, first: i32, span: i32): void {
  const network = graph.strip(first);
  const last = min(first + span, graph.stripCount);
  // The ring of orphans is empty, and grows over those of the other strips.
  network.nodeCount = (last == graph.stripCount ? graph.nodeCount : graph.beginOf(last)) - network.begin;
  network.orphanFront = network.orphanBack = 0;
  if (span == 1) return plantTrees(network);
  for (let index = first; index < last; index++) {
    network.time = max(network.time, graph.strip(index).time) + 1;
    closeSeams(network, graph.strip(index), graph.beginOf(last));
  }
}

/** The search returns this often, so that V8 can replace its baseline code. */
const STEPS_PER_CALL = 1 << 10;
const CALLS_BETWEEN_CHECKS = 1 << 8;

/** Works on some of the networks of `span` strips each, after joining them if they are `fresh`. */
export function advanceCut(begin: i32, end: i32, graph: CutGraph, span: i32, fresh: bool): void {
  for (let group = begin; group < end; group++) {
    if (fresh) join(graph, group * span, span);
    const network = graph.strip(group * span);
    for (let call = 0; call < CALLS_BETWEEN_CHECKS && network.firstActive; call++)
      advance<Graph>(network, STEPS_PER_CALL);
    graph.reports[group] = <i32>(network.firstActive != 0);
  }
}
