// Unsupervised segmentation: PEARL on the pixel grid, for equation 37 of Delong, Osokin, Isack and Boykov, "Fast
// Approximate Energy Minimization with Label Costs" (2012). Models are proposed from patches, and from merges.
import type { Size } from '../../../api/geometry.ts';
import type { StopReason } from '../../../api/operation.ts';
import { type Edges, perLabelCosts } from '../../graphcut/energy.ts';
import { minimise } from '../../graphcut/move-making.ts';
import { potts } from '../../graphcut/penalties.ts';
import type { Monitor } from '../../monitor.ts';
import type { Random } from '../../random.ts';

/** A segmentation problem at one size. Costs are in the optimiser's integers. */
export interface RegionEnergy extends Size {
  /**
   * Every pixel's cost under a model of the pixels where `chosen` is 1. A model of a patch must be broad enough to
   * suit colours that the patch only nearly has.
   */
  costsFor(chosen: Uint8Array, isPatch: boolean): Int32Array;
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

function maskOf(labelling: Int32Array, first: number, second = first): Uint8Array {
  const mask = new Uint8Array(labelling.length);
  for (let pixel = 0; pixel < mask.length; pixel++)
    mask[pixel] = Number(labelling[pixel] === first || labelling[pixel] === second);
  return mask;
}

/** What each label's pixels would pay with these costs. */
function totalsByLabel(costs: Int32Array, labelling: Int32Array, labels: number): Float64Array {
  const totals = new Float64Array(labels);
  for (let pixel = 0; pixel < costs.length; pixel++) totals[labelling[pixel]] += costs[pixel];
  return totals;
}

function randomPatch({ width, height }: Size, random: Random): Uint8Array {
  const radius = Math.ceil(Math.sqrt(width * height) * 0.02 * 4 ** random.uniform());
  const [x, y] = [random.index(width), random.index(height)];
  const mask = new Uint8Array(width * height);
  for (let row = Math.max(0, y - radius); row < Math.min(height, y + radius); row++)
    mask.fill(1, row * width + Math.max(0, x - radius), row * width + Math.min(width, x + radius));
  return mask;
}

/** The pairs of regions in which one loses least by taking the other's model. */
function likelyMerges(models: Int32Array[], labelling: Int32Array): Uint8Array[] {
  const totals = models.map((costs) => totalsByLabel(costs, labelling, models.length));
  const loss = (own: number, other: number): number => totals[other][own] - totals[own][own];
  return models
    .flatMap((_, a) => models.slice(0, a).map((_, b) => ({ a, b, least: Math.min(loss(a, b), loss(b, a)) })))
    .sort((first, second) => first.least - second.least)
    .slice(0, MERGES)
    .map(({ a, b }) => maskOf(labelling, a, b));
}

/** Numbers the labels in use from 0, and returns what each was. */
function compact(labelling: Int32Array): number[] {
  const used = [...new Set(labelling)];
  const places = new Int32Array(Math.max(...used) + 1);
  used.forEach((label, place) => (places[label] = place));
  for (let pixel = 0; pixel < labelling.length; pixel++) labelling[pixel] = places[labelling[pixel]];
  return used;
}

function expand(energy: RegionEnergy, models: Int32Array[], start: Int32Array, monitor: Monitor) {
  const [sites, labels] = [start.length, models.length];
  const costs = new Int32Array(sites * labels);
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
  let labelling: Int32Array = start.slice();
  let models: (Int32Array | undefined)[] = compact(labelling).map(() => undefined);
  const energies: number[] = [];
  for (let round = 0; round < budget.rounds; round++) {
    const check = (): void => monitor(round / budget.rounds);
    const costsFor = (chosen: Uint8Array, isPatch = false): Int32Array => {
      check();
      return energy.costsFor(chosen, isPatch);
    };
    const offered = models.map((old, label) => {
      const fresh = costsFor(maskOf(labelling, label));
      const total = (costs: Int32Array): number => totalsByLabel(costs, labelling, models.length)[label];
      return old && total(old) < total(fresh) ? old : fresh;
    });
    if (budget.patches) offered.push(...likelyMerges(offered, labelling).map((merged) => costsFor(merged)));
    for (let patch = 0; patch < budget.patches && offered.length < MOST_REGIONS; patch++)
      offered.push(costsFor(randomPatch(energy, random), true));

    const minimum = expand(energy, offered, labelling, check);
    labelling = minimum.labelling;
    models = compact(labelling).map((label) => offered[label]);
    energies.push(minimum.energy);
    if (energies[round - 1] - minimum.energy <= TOLERANCE * Math.abs(minimum.energy))
      return { labelling, energies, stopReason: 'converged' };
  }
  return { labelling, energies, stopReason: 'iteration-limit' };
}
