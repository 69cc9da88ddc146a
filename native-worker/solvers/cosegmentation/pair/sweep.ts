// One round of local expansion moves over a layer of each of several hierarchies, on all threads. Moves that run side
// by side touch nothing in common, so the result is that of making them one after another.
import { Arena, kernels, parallel } from '../../../parallel/index.ts';
import type { Monitor } from '../../monitor.ts';
import type { Random } from '../../random.ts';
import { LEAST_ALPHA } from './energy.ts';
import type { Hierarchy } from './hierarchy.ts';
import { isSubject, type RegionLayer, neighboursOf, sumsOver } from './layer.ts';
import type { Similarity } from './similarity.ts';

/** How many candidates each proposer makes at a visit. */
export interface Proposers {
  expansions: 0 | 1;
  merges: number;
  flips: 0 | 1;
  perturbations: number;
  /** Of the first perturbation: a shift in pixels, and a change of scale and angle as a share and in radians. */
  shiftRange: number;
  linearRange: number;
}

/** A similarity and an alpha. An alpha of 0 stands for no offer. */
export const PROPOSAL_FLOATS = 5;

export interface LayerSweep {
  hierarchy: Hierarchy;
  /** The target layer. Those above it stay as they are. */
  level: number;
  /** Perturbations keep a label's scale and angle near this one's. */
  pose: Similarity;
  /** Labels to try from elsewhere: the same number for each region of the layer. */
  proposals: Float32Array;
  /** Whether labels have costs, which tie every move to every other. */
  hasLabelCosts: boolean;
  /** Whether to pass over the regions that are background, and have only background beside them. */
  nearSubjectOnly?: boolean;
}

const PLAN_WORDS = 16;
/** How far a perturbation may take a label's linear part from the pose's, relative to its length. */
const LINEAR_LIMIT = 0.4;
/** Visits that must follow each other come in runs of this many, so that the monitor is called. */
const VISITS_IN_A_RUN = 64;

/** The number of a sweep, and of a node in its hierarchy. */
type Visit = [sweep: number, node: number];

function shuffled(count: number, random: Random): number[] {
  const order: number[] = [];
  for (let item = 0; item < count; item++) {
    const place = random.index(item + 1);
    order.push(order[place] ?? item);
    order[place] = item;
  }
  return order;
}

/** Deals the regions into waves, within which no move's region touches another's. */
export function independentSets(neighbours: number[][], order: number[]): number[][] {
  const waves: { regions: number[]; touched: Uint8Array }[] = [];
  for (const region of order) {
    const moved = [region, ...neighbours[region]];
    const free = waves.findIndex(({ touched }) => moved.every((member) => !touched[member]));
    const wave = (waves[free < 0 ? waves.length : free] ??= {
      regions: [],
      touched: new Uint8Array(neighbours.length),
    });
    wave.regions.push(region);
    for (const member of moved) for (const other of [member, ...neighbours[member]]) wave.touched[other] = 1;
  }
  return waves.map(({ regions }) => regions);
}

/** The most nodes, and a bound on the edges, in any move on the last of these layers. */
function largestMove(layers: RegionLayer[], neighbours: number[][]): [nodes: number, edges: number] {
  let sizes: Float32Array = new Float32Array(2 * layers[0].count);
  layers.forEach(({ count, borders: { ends } }, level) => {
    if (level > 0) sizes = sumsOver(sizes, { count, owners: layers[level - 1].parents as Int32Array });
    for (let at = 0; at < sizes.length; at++) sizes[at]++;
    for (let end = 0; end < ends.length; end++) sizes[2 * ends[end] + 1]++;
  });
  const most = (kind: number): number =>
    Math.max(
      ...neighbours.map((others, region) =>
        [region, ...others].reduce((sum, member) => sum + sizes[2 * member + kind], 0),
      ),
    );
  return [most(0), most(1)];
}

function writePlans(arena: Arena, sweeps: LayerSweep[], proposers: Proposers, random: Random): Int32Array {
  const { expansions, merges, flips, perturbations, shiftRange, linearRange } = proposers;
  const words = arena.i32(PLAN_WORDS * sweeps.length);
  const floats = new Float32Array(words.buffer, words.byteOffset, words.length);
  sweeps.forEach(({ hierarchy, level, pose: [a, b], proposals }, index) => {
    const offered = [
      proposals.length / PROPOSAL_FLOATS / hierarchy.layers[level].count,
      arena.copy(proposals).byteOffset,
    ];
    const target = [hierarchy.memory.byteOffset, hierarchy.firstNode(level), random.index(2 ** 31)];
    const whole = [...target, expansions, merges, flips, perturbations, ...offered];
    words.set(whole, index * PLAN_WORDS);
    floats.set([LEAST_ALPHA, shiftRange, linearRange, a, b, LINEAR_LIMIT], index * PLAN_WORDS + whole.length);
  });
  return words;
}

/** Visits every region of each sweep's layer once, in a random order, and stores the labels in the layers. */
export function runSweeps(sweeps: LayerSweep[], proposers: Proposers, random: Random, monitor: Monitor): void {
  using scratch = new Arena();
  const plans = writePlans(scratch, sweeps, proposers, random);
  /** Each batch is a list of tasks that may run side by side, and each task a list of visits. */
  const batches: Visit[][][] = [];
  let [nodes, edges] = [0, 0];
  sweeps.forEach(({ hierarchy, level, hasLabelCosts, nearSubjectOnly }, index) => {
    const neighbours = neighboursOf(hierarchy.layers[level]);
    const { alphas } = hierarchy.layers[level];
    const isNear = (region: number): boolean =>
      [region, ...neighbours[region]].some((member) => isSubject(alphas[member]));
    const order = shuffled(neighbours.length, random).filter((region) => !nearSubjectOnly || isNear(region));
    const visit = (region: number): Visit => [index, hierarchy.firstNode(level) + region];
    if (hasLabelCosts) {
      for (let at = 0; at * VISITS_IN_A_RUN < order.length; at++)
        (batches[at] ??= []).push(order.slice(at * VISITS_IN_A_RUN, (at + 1) * VISITS_IN_A_RUN).map(visit));
    } else {
      independentSets(neighbours, order).forEach((wave, at) =>
        (batches[at] ??= []).push(...wave.map((region) => [visit(region)])),
      );
    }
    const [ownNodes, ownEdges] = largestMove(hierarchy.layers.slice(0, level + 1), neighbours);
    [nodes, edges] = [Math.max(nodes, ownNodes), Math.max(edges, ownEdges)];
  });
  const room = scratch.perThread(kernels.moveBytes(nodes, edges));
  batches.forEach((tasks, done) => {
    monitor(done / batches.length);
    const starts = scratch.i32(tasks.length + 1);
    tasks.forEach((task, index) => (starts[index + 1] = starts[index] + task.length));
    parallel.visitNodes(
      tasks.length,
      1,
      starts,
      scratch.copy(Int32Array.from(tasks.flat(2))),
      plans,
      nodes,
      edges,
      room,
    );
  });
  for (const { hierarchy } of sweeps) hierarchy.storeLabels();
}
