// The binary move under both expansion and swap: each candidate site keeps its base label or takes `label`. In an
// expansion the base is the site's own label. A swap first merges `label` into `other`, and offers it to those sites alone.
//
// Most candidates can be fixed without a cut, by a persistency test: they would lose by moving even if every free
// neighbour moved too. Each one that is fixed makes that likelier for its neighbours, and only the rest are cut.
import { doubleAt, fourAt, setDouble } from '../../imaging/kernels/lanes';
import { Ints } from './columns';
import { plantRoot } from './fresh-flow';
import { SINK } from './network';
import { CutGraph, CutStrip } from './parallel-cut';

@unmanaged
export class MoveState {
  graph: CutGraph;
  labelCount: i32;
  /** Each label has `kindCount` data costs. Without `kinds`, every site is a kind of its own. */
  costs: Ints;
  kinds: Ints;
  kindCount: i32;
  penalty: Ints;
  /** These four are an `Adjacency`. */
  first: Ints;
  neighbours: Ints;
  weights: Ints;
  ends: Ints;
  totalWeights: Ints;

  labelling: Ints;
  /** This is the labelling after the move. Between moves the two are equal. */
  proposal: Ints;
  /** Each strip lists its candidates from the place of its first site. */
  candidates: Ints;
  candidateCounts: Ints;
  /** A free site loses at least this much by moving. */
  losses: Ints;
  fixedStack: Ints;
  /** Each label has a byte, which is set if moving all its sites might save a label cost. */
  isRewarded: usize;
  /** A label lies in at most this many costed subsets. */
  overlap: i32;
  /** Each strip adds into `tallyStride` doubles: one for each label, and then one for the energy. */
  tallies: usize;
  tallyStride: i32;

  @inline cost(site: i32, label: i32): i32 {
    return this.costs[label * this.kindCount + (changetype<usize>(this.kinds) ? this.kinds[site] : site)];
  }

  @inline penaltiesOf(label: i32): Ints {
    return this.penalty.from(label * this.labelCount);
  }

  @inline base(site: i32, label: i32, other: i32): i32 {
    const own = this.labelling[site];
    return select(other, own, own == label);
  }

  /** What a site loses by going from `own` to `label` if all its neighbours end with `label` too. */
  @inline leastLoss(site: i32, own: i32, label: i32): i32 {
    return this.cost(site, label) - this.cost(site, own) - this.totalWeights[site] * this.penaltiesOf(label)[own];
  }

  @inline rewards(label: i32): bool {
    return load<bool>(this.isRewarded + <usize>label);
  }

  @inline tally(strip: i32, place: i32, amount: f64): void {
    const at = strip * this.tallyStride + place;
    setDouble(this.tallies, at, doubleAt(this.tallies, at) + amount);
  }

  @inline addCandidate(strip: CutStrip, place: i32, site: i32, loss: i32): void {
    this.candidates[strip.begin + place] = site;
    this.losses[site] = loss;
    strip.setFree(site, true);
  }
}

/** Tallies the least that each label's sites lose by all taking `label`. */
export function tallyLeastLosses(begin: i32, end: i32, state: MoveState, label: i32): void {
  for (let index = begin; index < end; index++) {
    for (let site = state.graph.beginOf(index), last = state.graph.beginOf(index + 1); site < last; site++) {
      const own = state.labelling[site];
      const loss = state.leastLoss(site, own, label);
      if (loss > 0) state.tally(index, own, loss);
    }
  }
}

/** Opens strips for an expansion. The candidates are the sites that could gain by it. */
export function listExpansion(begin: i32, end: i32, state: MoveState, label: i32): void {
  for (let index = begin; index < end; index++) {
    const strip = state.graph.open(index);
    let count = 0;
    for (let site = strip.begin, last = strip.end; site < last; site++) {
      const own = state.labelling[site];
      const loss = state.leastLoss(site, own, label);
      if (loss < 0 || state.rewards(own)) state.addCandidate(strip, count++, site, loss);
    }
    state.candidateCounts[index] = count;
  }
}

/** Opens strips for a swap. The candidates are the sites of both labels. */
export function listSwap(begin: i32, end: i32, state: MoveState, label: i32, other: i32): void {
  const labelling = changetype<usize>(state.labelling);
  for (let index = begin; index < end; index++) {
    const strip = state.graph.open(index);
    let count = 0;
    for (let four = strip.begin, last = strip.end; four < last; four += 4) {
      const own = fourAt(labelling, four);
      let lanes = i32x4.bitmask(v128.or(i32x4.eq(own, i32x4.splat(label)), i32x4.eq(own, i32x4.splat(other))));
      for (; lanes && four + ctz(lanes) < last; lanes &= lanes - 1) {
        const site = four + ctz(lanes);
        state.addCandidate(strip, count++, site, state.leastLoss(site, other, label));
      }
    }
    state.candidateCounts[index] = count;
  }
}

/** What a site loses for each unit of weight once a neighbour is known to stay. */
function lostHelp(state: MoveState, label: i32, own: i32, theirs: i32): i32 {
  const penalties = state.penaltiesOf(label);
  return penalties[own] + penalties[theirs] - state.penaltiesOf(own)[theirs];
}

/**
 * A neighbour in another strip may be fixed while this one looks. That leaves a site free that need not have been, and
 * changes no minimum of a submodular move.
 */
function fixPersistent(state: MoveState, strip: CutStrip, count: i32, label: i32, other: i32): void {
  const first = state.first;
  const neighbours = state.neighbours;
  const losses = state.losses;
  const stack = state.fixedStack.from(strip.begin);
  let stacked = 0;
  for (let i = 0; i < count; i++) {
    const site = state.candidates[strip.begin + i];
    const own = state.base(site, label, other);
    let loss = losses[site];
    for (let arc = first[site], last = first[site + 1]; arc < last; arc++) {
      const neighbour = neighbours[arc];
      if (!strip.isFree(neighbour))
        loss += state.weights[arc] * lostHelp(state, label, own, state.base(neighbour, label, other));
    }
    losses[site] = loss;
    if (loss >= 0 && !state.rewards(own)) stack[stacked++] = site;
  }
  while (stacked) {
    const site = stack[--stacked];
    const own = state.base(site, label, other);
    strip.setFree(site, false);
    for (let arc = first[site], last = first[site + 1]; arc < last; arc++) {
      const neighbour = neighbours[arc];
      if (!strip.holds(neighbour) || !strip.isFree(neighbour) || losses[neighbour] >= 0) continue;
      const theirs = state.base(neighbour, label, other);
      const loss = losses[neighbour] + state.weights[arc] * lostHelp(state, label, own, theirs);
      losses[neighbour] = loss;
      if (loss >= 0 && !state.rewards(theirs)) stack[stacked++] = neighbour;
    }
  }
}

/** Fixes the candidates that provably stay, and adds the others to the network with their data terms. */
export function addMoveSites(begin: i32, end: i32, state: MoveState, label: i32, other: i32): void {
  for (let index = begin; index < end; index++) {
    const strip = state.graph.strip(index);
    const count = state.candidateCounts[index];
    fixPersistent(state, strip, count, label, other);
    for (let i = 0; i < count; i++) {
      const site = state.candidates[strip.begin + i];
      if (!strip.isFree(site)) continue;
      const gain = state.cost(site, state.base(site, label, other)) - state.cost(site, label);
      strip.addSite(site, gain, state.first[site + 1] - state.first[site] + state.overlap);
    }
    state.graph.layOut(index);
  }
}

/** Adds the smoothness terms. That of two free sites is added by the later one. */
export function addMoveTerms(begin: i32, end: i32, state: MoveState, label: i32, other: i32, keptFlows: usize): void {
  const toLabel = state.penaltiesOf(label);
  for (let index = begin; index < end; index++) {
    const strip = state.graph.strip(index);
    strip.keptFlows = keptFlows;
    for (let i = 0; i < strip.siteCount; i++) {
      const site = strip.sites[i];
      const own = state.base(site, label, other);
      const toOwn = state.penaltiesOf(own);
      for (let arc = state.first[site], last = state.first[site + 1]; arc < last; arc++) {
        const neighbour = state.neighbours[arc];
        if (neighbour > site && strip.isFree(neighbour)) continue;
        const theirs = state.base(neighbour, label, other);
        const weight = state.weights[arc];
        const term = state.ends[arc] >> 1;
        strip.addTerm(term, site, neighbour, weight * toOwn[theirs], weight * toLabel[theirs], weight * toLabel[own]);
      }
    }
  }
}

/** Tallies the capacity to the sink that each label's sites have left. */
export function tallySinkCapacity(begin: i32, end: i32, state: MoveState): void {
  for (let index = begin; index < end; index++) {
    const strip = state.graph.strip(index);
    for (let i = 0; i < strip.siteCount; i++) {
      const node = strip.node(strip.sites[i]);
      if (node.tree == SINK && node.residual) state.tally(index, state.labelling[strip.sites[i]], -node.residual);
    }
  }
}

/**
 * Adds Delong et al.'s auxiliary node for a subset of labels, which are marked in `members` and have `sites` between
 * them. It earns the subset's cost on the source's side, and pays it back for any of those sites that stays.
 */
export function addSubsetNode(state: MoveState, subset: i32, cost: i32, members: usize, sites: i32): void {
  const graph = state.graph;
  const network = graph.strip(0);
  const node = network.clearNode(graph.siteCount + subset, graph.claimArcs(sites));
  for (let index = 0; index < graph.stripCount; index++) {
    const strip = graph.strip(index);
    for (let i = 0; i < strip.siteCount; i++) {
      const site = strip.sites[i];
      if (load<bool>(members + <usize>state.labelling[site])) network.connect(node, network.node(site), cost, 0);
    }
  }
  plantRoot(network, node, cost);
}

/** Proposes `label` for the candidates that the cut moves and their base for the others, and closes the strips. */
export function proposeCut(begin: i32, end: i32, state: MoveState, label: i32, other: i32): void {
  for (let index = begin; index < end; index++) {
    const strip = state.graph.strip(index);
    for (let i = 0; i < state.candidateCounts[index]; i++) {
      const site = state.candidates[strip.begin + i];
      state.proposal[site] = strip.moves(site) ? label : state.base(site, label, other);
    }
    state.graph.close(index);
  }
}

export function proposeMerge(begin: i32, end: i32, state: MoveState, label: i32): void {
  for (let index = begin; index < end; index++) {
    const candidates = state.candidates.from(state.graph.beginOf(index));
    for (let i = 0; i < state.candidateCounts[index]; i++) state.proposal[candidates[i]] = label;
  }
}

/** Tallies the sites that each label gains by the proposal, and the change in the data and smoothness terms. */
export function tallyProposal(begin: i32, end: i32, state: MoveState): void {
  const labelling = state.labelling;
  const proposal = state.proposal;
  for (let index = begin; index < end; index++) {
    const candidates = state.candidates.from(state.graph.beginOf(index));
    let change: i64 = 0;
    for (let i = 0, count = state.candidateCounts[index]; i < count; i++) {
      const site = candidates[i];
      if (proposal[site] == labelling[site]) continue;
      const before = state.penaltiesOf(labelling[site]);
      const after = state.penaltiesOf(proposal[site]);
      change += state.cost(site, proposal[site]) - state.cost(site, labelling[site]);
      for (let arc = state.first[site], last = state.first[site + 1]; arc < last; arc++) {
        const neighbour = state.neighbours[arc];
        if (neighbour > site && proposal[neighbour] != labelling[neighbour]) continue;
        change += state.weights[arc] * (after[proposal[neighbour]] - before[labelling[neighbour]]);
      }
      state.tally(index, labelling[site], -1);
      state.tally(index, proposal[site], 1);
    }
    state.tally(index, state.labelCount, <f64>change);
  }
}

/** Copies the candidates' labels, which accepts a proposal or withdraws it. */
export function copyCandidates(begin: i32, end: i32, state: MoveState, from: Ints, to: Ints): void {
  for (let index = begin; index < end; index++) {
    const candidates = state.candidates.from(state.graph.beginOf(index));
    for (let i = 0, count = state.candidateCounts[index]; i < count; i++) to[candidates[i]] = from[candidates[i]];
  }
}

/** Tallies the sites of each label, and the data and smoothness terms. It also adds up each site's weights. */
export function tallyLabelling(begin: i32, end: i32, state: MoveState): void {
  for (let index = begin; index < end; index++) {
    let energy: i64 = 0;
    for (let site = state.graph.beginOf(index), last = state.graph.beginOf(index + 1); site < last; site++) {
      const own = state.labelling[site];
      let totalWeight = 0;
      energy += state.cost(site, own);
      for (let arc = state.first[site]; arc < state.first[site + 1]; arc++) {
        const neighbour = state.neighbours[arc];
        totalWeight += state.weights[arc];
        if (neighbour < site) energy += state.weights[arc] * state.penaltiesOf(own)[state.labelling[neighbour]];
      }
      state.totalWeights[site] = totalWeight;
      state.tally(index, own, 1);
    }
    state.tally(index, state.labelCount, <f64>energy);
  }
}
