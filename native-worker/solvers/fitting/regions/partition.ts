// Unsupervised segmentation: PEARL on the pixel grid, for equation 37 of Delong, Osokin, Isack and Boykov, "Fast
// Approximate Energy Minimization with Label Costs" (2012). Models are proposed from patches, and from merges.
import type { Size } from '../../../api/geometry.ts';
import type { StopReason } from '../../../api/operation.ts';
import { Arena, kernels, TaskGroup } from '../../../parallel/index.ts';
import { type Edges, perLabelCosts } from '../../graphcut/energy.ts';
import { minimise } from '../../graphcut/move-making.ts';
import { potts } from '../../graphcut/penalties.ts';
import type { Monitor } from '../../monitor.ts';
import type { Random } from '../../random.ts';
import { type RegionAppearance, regionCostsTask, type RegionSample } from './models.ts';

/** A segmentation problem at one size. Costs are in the optimiser's integers. */
export interface RegionEnergy extends RegionAppearance {
  edges: Edges;
  labelCost: number;
}

export interface RegionPartition {
  /** Labels count from 0, and none is unused. */
  labelling: Int32Array;
  /** After each round. It never rises. */
  energies: number[];
  stopReason: StopReason;
}

export interface RegionBudget {
  rounds: number;
  /** Proposals in each round. With none, the models are only refitted. */
  patches: number;
}

/** A round that gains less than this share of the energy is the last. */
const TOLERANCE = 1e-3;
const MOST_REGIONS = 100;
const MERGES = 6;

function sampleOf(arena: Arena, labelling: Int32Array, first: number, second = first): RegionSample {
  const chosen = arena.u8(labelling.length);
  kernels.maskOfLabels(0, chosen.length, labelling, first, second, chosen);
  return { chosen };
}

/** What each label's pixels would pay with these costs. */
function totalsByLabel(costs: Int32Array, labelling: Int32Array, labels: number): Float64Array {
  using scratch = new Arena();
  const totals = scratch.f64(labels);
  kernels.totalCostsByLabel(costs.length, costs, labelling, totals);
  return totals.slice();
}

function randomPatch(arena: Arena, { width, height }: Size, random: Random): RegionSample {
  const radius = Math.ceil(Math.sqrt(width * height) * 0.02 * 4 ** random.uniform());
  const [x, y] = [random.index(width), random.index(height)];
  const chosen = arena.u8(width * height);
  for (let row = Math.max(0, y - radius); row < Math.min(height, y + radius); row++)
    chosen.fill(1, row * width + Math.max(0, x - radius), row * width + Math.min(width, x + radius));
  return { chosen, isPatch: true };
}

/** The pairs of regions in which one loses least by taking the other's model. */
function likelyMerges(arena: Arena, models: Int32Array[], labelling: Int32Array): RegionSample[] {
  const totals = models.map((costs) => totalsByLabel(costs, labelling, models.length));
  const loss = (own: number, other: number): number => totals[other][own] - totals[own][own];
  return models
    .flatMap((_, a) => models.slice(0, a).map((_, b) => ({ a, b, least: Math.min(loss(a, b), loss(b, a)) })))
    .sort((first, second) => first.least - second.least)
    .slice(0, MERGES)
    .map(({ a, b }) => sampleOf(arena, labelling, a, b));
}

/** Numbers the labels in use from 0, and returns what each was. */
function compact(labelling: Int32Array): number[] {
  using scratch = new Arena();
  const [places, used] = [scratch.i32(256), scratch.i32(256)];
  return [...used.subarray(0, kernels.renumberLabels(labelling.length, labelling, places, used))];
}

function expand(arena: Arena, energy: RegionEnergy, models: Int32Array[], start: Int32Array, monitor: Monitor) {
  const [sites, labels] = [start.length, models.length];
  const costs = arena.i32(sites * labels);
  models.forEach((own, label) => costs.set(own, label * sites));
  const labelCosts = perLabelCosts(models.map(() => energy.labelCost));
  const problem = { sites, labels, data: { costs }, edges: energy.edges, penalty: potts(labels), labelCosts };
  // The models are about to change, so a second cycle would be wasted on these.
  return minimise(problem, { start, maxCycles: 1, monitor });
}

export function partition(
  energy: RegionEnergy,
  start: Int32Array,
  budget: RegionBudget,
  random: Random,
  monitor: Monitor,
): RegionPartition {
  using arena = new Arena();
  using fitters = new TaskGroup(regionCostsTask, { picture: energy.picture, errorWeight: energy.errorWeight });
  const labelling = arena.copy(start);
  let models: (Int32Array | undefined)[] = compact(labelling).map(() => undefined);
  const energies: number[] = [];
  const ended = (stopReason: StopReason): RegionPartition => ({ labelling: labelling.slice(), energies, stopReason });
  for (let round = 0; round < budget.rounds; round++) {
    using scratch = new Arena();
    const check = (): void => monitor(round / budget.rounds);
    const regions = models.map((_, label) => sampleOf(scratch, labelling, label));
    const offered = fitters.map(scratch, regions, check).map((fresh, label) => {
      const old = models[label] && scratch.copy(models[label]);
      const total = (costs: Int32Array): number => totalsByLabel(costs, labelling, models.length)[label];
      return old && total(old) < total(fresh) ? old : fresh;
    });
    const proposals = budget.patches ? likelyMerges(scratch, offered, labelling) : [];
    for (let patch = 0; patch < budget.patches && offered.length + proposals.length < MOST_REGIONS; patch++)
      proposals.push(randomPatch(scratch, energy.picture, random));
    offered.push(...fitters.map(scratch, proposals, check));

    const minimum = expand(scratch, energy, offered, labelling, check);
    labelling.set(minimum.labelling);
    models = compact(labelling).map((label) => offered[label].slice());
    energies.push(minimum.energy);
    if (energies[round - 1] - minimum.energy <= TOLERANCE * Math.abs(minimum.energy)) return ended('converged');
  }
  return ended('iteration-limit');
}
