// One sweep of local expansion moves (Taniai et al., algorithm 2) over a layer of each of several hierarchies, on all
// threads. Moves that run side by side touch nothing in common, so the result is that of making them one after another.
import { Arena, kernels, parallel } from '../../../parallel/index.ts';
import type { Monitor } from '../../monitor.ts';
import type { Random } from '../../random.ts';
import { LEAST_ALPHA } from './energy.ts';
import type { Hierarchy } from './hierarchy.ts';
import { isSubject, neighboursOf, type RegionLabels, type RegionLayer, sumsOver } from './layer.ts';
import type { Similarity } from './similarity.ts';

/** How many labels each proposer puts forward at a visit to a region. */
export interface Proposers {
  expansions: 0 | 1;
  merges: number;
  flips: 0 | 1;
  perturbations: number;
  /** The first perturbation's largest shift, in pixels. Each later one has half the range of the one before. */
  shiftRange: number;
  /** Its largest change of scale, as a share, and of angle, in radians. */
  linearRange: number;
}

export interface LayerSweep {
  hierarchy: Hierarchy;
  /** The target layer. Those above it stay as they are. */
  level: number;
  /** Perturbations keep a label's scale and angle near this one's. */
  pose: Similarity;
  /** Labels to try from elsewhere, the same number for each region. An alpha of 0 stands for none. */
  proposals: RegionLabels;
  /** Label costs tie every move to every other, so the moves are then made in turn. */
  hasLabelCosts: boolean;
  /** Whether to pass over the regions that are background, and have only background beside them. */
  nearSubjectOnly?: boolean;
}

/** How far a perturbation may take a label's linear part from the pose's, relative to its length. */
const LINEAR_LIMIT = 0.4;
/** Visits that must follow each other come in runs of this many, so that the monitor is called. */
const VISITS_IN_A_RUN = 64;

/** Regions of one sweep's layer that one thread visits in order. */
interface VisitRun {
  sweep: number;
  regions: number[];
}

/** Fisher and Yates' shuffle, inside out. */
function shuffled(count: number, random: Random): number[] {
  const order: number[] = [];
  for (let item = 0; item < count; item++) {
    const place = random.index(item + 1);
    order.push(order[place] ?? item);
    order[place] = item;
  }
  return order;
}

/** Colours the regions greedily, in the given order, so that no two moves of one set share a region or an edge. */
export function independentSets(neighbours: number[][], order: number[]): number[][] {
  const sets: { regions: number[]; touched: Uint8Array }[] = [];
  for (const region of order) {
    const moved = [region, ...neighbours[region]];
    let set = sets.find(({ touched }) => moved.every((member) => !touched[member]));
    if (!set) sets.push((set = { regions: [], touched: new Uint8Array(neighbours.length) }));
    set.regions.push(region);
    for (const member of moved) for (const other of [member, ...neighbours[member]]) set.touched[other] = 1;
  }
  return sets.map(({ regions }) => regions);
}

/** A sweep's visits, as steps that follow each other. The runs of one step may be made side by side. */
function scheduleOf(
  { hierarchy, level, hasLabelCosts, nearSubjectOnly }: LayerSweep,
  neighbours: number[][],
  random: Random,
): number[][][] {
  const { count, alphas } = hierarchy.layers[level];
  const isNearSubject = (region: number): boolean =>
    [region, ...neighbours[region]].some((member) => isSubject(alphas[member]));
  const order = shuffled(count, random).filter((region) => !nearSubjectOnly || isNearSubject(region));
  if (!hasLabelCosts) return independentSets(neighbours, order).map((set) => set.map((region) => [region]));
  return Array.from({ length: Math.ceil(order.length / VISITS_IN_A_RUN) }, (_, step) => [
    order.slice(step * VISITS_IN_A_RUN, (step + 1) * VISITS_IN_A_RUN),
  ]);
}

/** The most nodes, and a bound on the edges, in any move on the last of these layers. */
function largestMove(layers: RegionLayer[], neighbours: number[][]): { nodes: number; edges: number } {
  // These count, for each region, itself and all its descendants. Each node also has an edge to its parent.
  let [nodes, edges]: Float32Array[] = [0, 1].map(() => new Float32Array(layers[0].count));
  layers.forEach(({ count, borders: { ends } }, level) => {
    const owners = layers[level - 1]?.parents;
    if (owners) [nodes, edges] = [nodes, edges].map((sizes) => sumsOver(sizes, { count, owners }));
    for (let region = 0; region < count; region++) nodes[region]++;
    for (let end = 0; end < ends.length; end++) edges[ends[end]]++;
  });
  const most = (sizes: Float32Array): number =>
    Math.max(...neighbours.map((others, region) => others.reduce((sum, other) => sum + sizes[other], sizes[region])));
  return { nodes: most(nodes), edges: most(nodes) + most(edges) };
}

/** Visits every region of each sweep's layer once, in a random order, and stores the labels in the layers. */
export function runSweeps(sweeps: LayerSweep[], proposers: Proposers, random: Random, monitor: Monitor): void {
  using scratch = new Arena();
  const plans = scratch.struct(
    'SweepPlan',
    sweeps.map(({ hierarchy, level, pose: [poseA, poseB], proposals }) => ({
      ...proposers,
      graph: hierarchy.graph,
      firstNode: hierarchy.firstNode(level),
      seed: random.index(2 ** 31),
      proposalCount: proposals.alphas.length / hierarchy.layers[level].count,
      proposedSimilarities: scratch.copy(proposals.similarities),
      proposedAlphas: scratch.copy(proposals.alphas),
      leastAlpha: LEAST_ALPHA,
      poseA,
      poseB,
      linearLimit: LINEAR_LIMIT,
    })),
  );
  const steps: VisitRun[][] = [];
  let [nodes, edges] = [0, 0];
  sweeps.forEach((own, sweep) => {
    const layers = own.hierarchy.layers.slice(0, own.level + 1);
    const neighbours = neighboursOf(layers[own.level]);
    scheduleOf(own, neighbours, random).forEach((runs, step) =>
      (steps[step] ??= []).push(...runs.map((regions) => ({ sweep, regions }))),
    );
    const largest = largestMove(layers, neighbours);
    [nodes, edges] = [Math.max(nodes, largest.nodes), Math.max(edges, largest.edges)];
  });

  const moves = scratch.perThread(kernels.moveBytes(nodes, edges));
  steps.forEach((runs, step) => {
    monitor(step / steps.length);
    const starts = scratch.i32(runs.length + 1);
    runs.forEach(({ regions }, run) => (starts[run + 1] = starts[run] + regions.length));
    const owners = scratch.copy(Int32Array.from(runs, ({ sweep }) => sweep));
    const visited = scratch.copy(Int32Array.from(runs.flatMap(({ regions }) => regions)));
    parallel.visitRegions(runs.length, 1, plans, owners, starts, visited, nodes, edges, moves);
  });
  for (const { hierarchy } of sweeps) hierarchy.storeLabels();
}
