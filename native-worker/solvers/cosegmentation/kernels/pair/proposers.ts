// Algorithm 2 of Taniai et al.: each visit to a node tries the candidates of every proposer on the region around it.
import { Ints } from '../../../graphcut/kernels/columns';
import { threadScratch } from '../../../../parallel/kernels/thread';
import { randomBits, seedRandom } from '../../../kernels/random';
import { Floats, mix } from './floats';
import { HISTOGRAM_VECTORS } from './hierarchy';
import { LocalMove, NEW_GROUP } from './move';

/** What one sweep over one hierarchy tries. All fields are four bytes, in the order that sweep.ts writes them. */
@unmanaged
class SweepPlan {
  hierarchy: usize;
  /** The first node of the target layer. */
  first: i32;
  seed: u32;
  expansions: i32;
  merges: i32;
  flips: i32;
  perturbations: i32;
  /** Labels from outside, `proposalCount` for each node of the layer: a similarity, then an alpha, which is 0 for none. */
  proposalCount: i32;
  proposals: usize;
  leastAlpha: f32;
  /** The largest perturbations: in pixels, and as a relative change in a similarity's linear part. */
  shiftRange: f32;
  linearRange: f32;
  /** The linear part keeps within `linearLimit` of (`poseA`, `poseB`), relative to its length. */
  poseA: f32;
  poseB: f32;
  linearLimit: f32;
}

const PLAN_BYTES = 64;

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

/** An offered label comes with the target's own colours. */
function tryProposal(move: LocalMove, offer: usize): void {
  const graph = move.graph;
  const node = move.members[0];
  move.similarity = v128.load(offer);
  move.alpha = Floats.at(offer)[4];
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

function visit(move: LocalMove, plan: SweepPlan, node: i32): void {
  seedRandom(plan.seed + <u32>node * 0x2c1b3c6d);
  move.open(plan.hierarchy, node);
  if (plan.expansions) tryExpansion(move);
  for (let offer = 0; offer < plan.proposalCount; offer++) {
    tryProposal(move, plan.proposals + <usize>((node - plan.first) * plan.proposalCount + offer) * 20);
  }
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
 * Runs tasks, each of which makes the visits from its start to the next task's, in order. A visit is the number of a
 * plan and of a node. `scratch` holds `moveBytes(mostNodes, mostEdges)`.
 */
export function visitNodes(
  begin: i32,
  end: i32,
  taskStarts: usize,
  visits: usize,
  plans: usize,
  mostNodes: i32,
  mostEdges: i32,
  scratch: usize,
): void {
  const move = LocalMove.at(threadScratch(scratch), mostNodes, mostEdges);
  for (let at = Ints.at(taskStarts)[begin]; at < Ints.at(taskStarts)[end]; at++) {
    visit(move, changetype<SweepPlan>(plans + Ints.at(visits)[2 * at] * PLAN_BYTES), Ints.at(visits)[2 * at + 1]);
  }
}
