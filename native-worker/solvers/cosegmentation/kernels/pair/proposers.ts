// Algorithm 2 of Taniai et al.: each visit to a node tries the candidates of every proposer on the region around it.
import { Ints } from '../../../graphcut/kernels/columns';
import { nth } from '../../../../parallel/kernels/struct';
import { threadScratch } from '../../../../parallel/kernels/thread';
import { randomBits, seedRandom } from '../../../kernels/random';
import { Floats, mix } from './floats';
import { HierarchyGraph, HISTOGRAM_VECTORS } from './hierarchy';
import { LocalMove, NEW_GROUP } from './move';

/** What one sweep over one hierarchy tries. pair/sweep.ts explains the counts and ranges. */
@unmanaged
class SweepPlan {
  graph: HierarchyGraph = changetype<HierarchyGraph>(0);
  /** The first node of the target layer. */
  firstNode: i32;
  seed: u32;
  expansions: i32;
  merges: i32;
  flips: i32;
  perturbations: i32;
  /** Each node of the layer has this many labels from outside. */
  proposalCount: i32;
  proposedSimilarities: Floats = Floats.at(0);
  proposedAlphas: Floats = Floats.at(0);
  leastAlpha: f32;
  shiftRange: f32;
  linearRange: f32;
  /** The linear part keeps within `linearLimit` of (`poseA`, `poseB`), relative to its length. */
  poseA: f32;
  poseB: f32;
  linearLimit: f32;
}

/** From -1 to 1. */
function uniform(): f32 {
  return <f32>((<i32>randomBits()) >> 8) / 8388608;
}

/** Makes the candidate a new label, `share` of the way from the target's to another node's. */
function blend(move: LocalMove, other: i32, share: f32): void {
  const graph = move.graph;
  const node = move.members[0];
  const shares = f32x4.splat(share);
  move.similarity = mix(graph.similarities.vector(node), graph.similarities.vector(other), shares);
  move.alpha = graph.alphas[node] + (graph.alphas[other] - graph.alphas[node]) * share;
  move.group = NEW_GROUP;
  if (node >= graph.groupedNodes) return;
  for (let part = 0; part < HISTOGRAM_VECTORS; part++) {
    const own = graph.colourShares.vector(node * HISTOGRAM_VECTORS + part);
    move.colourShares.setVector(part, mix(own, graph.colourShares.vector(other * HISTOGRAM_VECTORS + part), shares));
  }
}

function copyTarget(move: LocalMove): void {
  blend(move, move.members[0], 0);
}

function tryExpansion(move: LocalMove): void {
  const node = move.members[0];
  copyTarget(move);
  if (node < move.graph.groupedNodes) move.group = move.graph.groups[node];
  move.expand();
}

/** A proposed label comes with the target's own colours. */
function tryProposal(move: LocalMove, plan: SweepPlan, proposal: i32): void {
  const graph = move.graph;
  const node = move.members[0];
  move.similarity = plan.proposedSimilarities.vector(proposal);
  move.alpha = plan.proposedAlphas[proposal];
  move.group = NEW_GROUP;
  for (let part = 0; node < graph.groupedNodes && part < HISTOGRAM_VECTORS; part++) {
    const counts = graph.colourCounts.vector(node * HISTOGRAM_VECTORS + part);
    move.colourShares.setVector(part, f32x4.div(counts, f32x4.splat(graph.area(node))));
  }
  if (move.alpha > 0) move.expand();
}

function tryMerge(move: LocalMove, neighbour: i32): void {
  const area = move.graph.area(neighbour);
  blend(move, neighbour, area / (area + move.graph.area(move.members[0])));
  move.expand();
}

/** The energy is linear in alpha, so the far end of its range is worth more than any small step. */
function tryFlip(move: LocalMove, plan: SweepPlan): void {
  copyTarget(move);
  move.alpha = move.alpha * 2 > plan.leastAlpha + 1 ? plan.leastAlpha : 1;
  move.expand();
}

/** Turns and scales about the target's centroid, and shifts. */
function tryPerturbation(move: LocalMove, plan: SweepPlan, size: f32): void {
  copyTarget(move);
  const a = f32x4.extract_lane(move.similarity, 0);
  const b = f32x4.extract_lane(move.similarity, 1);
  const growth = uniform() * size * plan.linearRange;
  const turn = uniform() * size * plan.linearRange;
  let changeA = a * growth - b * turn;
  let changeB = b * growth + a * turn;
  const limit = plan.linearLimit * Mathf.hypot(plan.poseA, plan.poseB);
  if (Mathf.hypot(a + changeA - plan.poseA, b + changeB - plan.poseB) > limit) changeA = changeB = 0;
  const x = move.graph.regions[4 * move.members[0]];
  const y = move.graph.regions[4 * move.members[0] + 1];
  const shiftX = uniform() * size * plan.shiftRange - changeA * x + changeB * y;
  const shiftY = uniform() * size * plan.shiftRange - changeB * x - changeA * y;
  move.similarity = f32x4.add(move.similarity, f32x4(changeA, changeB, shiftX, shiftY));
  move.alpha = min<f32>(max(move.alpha + (uniform() * size) / 2, plan.leastAlpha), 1);
  move.expand();
}

function visit(move: LocalMove, plan: SweepPlan, region: i32): void {
  const node = plan.firstNode + region;
  seedRandom(plan.seed + <u32>node * 0x2c1b3c6d);
  move.open(plan.graph, node);
  if (plan.expansions) tryExpansion(move);
  for (let index = 0; index < plan.proposalCount; index++) tryProposal(move, plan, region * plan.proposalCount + index);
  const neighbours = move.peerCount - 1;
  const start = <i32>(abs(uniform()) * <f32>neighbours);
  for (let merge = 0; merge < min(plan.merges, neighbours); merge++) {
    tryMerge(move, move.members[1 + ((start + merge) % neighbours)]);
  }
  if (plan.flips) tryFlip(move, plan);
  for (let step = 0; step < plan.perturbations; step++) tryPerturbation(move, plan, <f32>1 / <f32>((<i32>1) << step));
  move.close();
}

/**
 * The range counts runs of visits. Each follows the plan that `owners` names, and visits `regions` from its start to
 * the next run's. `scratch` holds `moveBytes(mostNodes, mostEdges)`.
 */
export function visitRegions(
  begin: i32,
  end: i32,
  plans: SweepPlan,
  owners: Ints,
  starts: Ints,
  regions: Ints,
  mostNodes: i32,
  mostEdges: i32,
  scratch: usize,
): void {
  const move = LocalMove.at(threadScratch(scratch), mostNodes, mostEdges);
  for (let run = begin; run < end; run++)
    for (let at = starts[run]; at < starts[run + 1]; at++) visit(move, nth(plans, owners[run]), regions[at]);
}
