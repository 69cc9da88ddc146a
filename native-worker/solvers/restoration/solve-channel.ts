// One channel as a labelling problem. A pixel pays half the square of its change, in units of the noise, and each pair
// of neighbours pays a prior on their difference: section 8.6 of Boykov, Veksler and Zabih (2001), and chapter 4 of
// Ajanthan's thesis (2017).
import type { EnergyTrace, RestoredPart, RestoreOptions, RestorePrior } from '../../tools/restore/api/restore.ts';
import { threadCount } from '../../parallel/index.ts';
import { type Edges, energyOf, MAX_COST } from '../graphcut/energy.ts';
import type { ConvexEnergy } from '../graphcut/ishikawa.ts';
import { solveMemoryEfficient } from '../graphcut/memory-efficient-flow.ts';
import { minimise, type Minimum } from '../graphcut/move-making.ts';
import { convexTable, PRIORS, scaled } from '../graphcut/priors.ts';
import { minimiseReweighted, type OrderedEnergy, tabulated } from '../graphcut/reweighted.ts';
import type { Monitor } from '../monitor.ts';

export interface RestoreSettings extends RestoreOptions {
  prior: RestorePrior;
  seed: number;
}

/** All values are in levels. */
export interface LevelScales {
  levels: number;
  /** The unit in which the prior measures differences. */
  unit: number;
  /** How far observations may be out. */
  noise: number;
  /** What a difference of two units costs on an edge of weight 1, in nats. */
  smoothness: number;
}

export interface ChannelProblem extends LevelScales {
  /** It is by site, and NaN where nothing was observed. */
  observed: Float32Array;
  /** Where moves start from. */
  guess: Float32Array;
  edges: Edges;
}

/** Each prior changes its behaviour at this multiple of the noise. */
const KNEES: Record<RestorePrior, number> = {
  'truncated-linear': 12,
  'truncated-quadratic': 4,
  cauchy: 1,
  'corrupted-gaussian': 2,
  huber: 0.5,
  linear: 1,
  quadratic: 1,
};

/** What a difference of one level costs. It is whole, so that rounding leaves the linear priors metrics. */
const FIRST_STEP = 32;
/** Observations are told apart to this fraction of a level. */
const KINDS_PER_LEVEL = 8;
const DEFAULT_CYCLES = 3;
export const TOLERANCE = 0.002;
/** Thinner strips spend more on their seams than they save. */
const LEAST_STRIP = 1 << 14;

/** The costs are by label and kind of site. The last kind is the one that was not observed. */
export function modelOf({ levels, unit, noise, smoothness }: LevelScales, settings: RestoreSettings) {
  const shape = PRIORS[settings.prior](Math.max(1, unit * (settings.knee ?? KNEES[settings.prior])));
  const prior = scaled(shape, FIRST_STEP / shape.convex(1));
  const perNat = prior.convex(2 * unit) / smoothness;
  const unobserved = levels * KINDS_PER_LEVEL;
  const costs = new Int32Array(levels * (unobserved + 1));
  // A cost depends only on the difference, so each label's row is a window on one table.
  const byDifference = new Int32Array(2 * unobserved).map((_, index) => {
    const nats = ((index - unobserved) / KINDS_PER_LEVEL / noise) ** 2 / 2;
    return Math.min(Math.round(perNat * nats), MAX_COST);
  });
  for (let label = 0; label < levels; label++) {
    const first = unobserved - label * KINDS_PER_LEVEL;
    costs.set(byDifference.subarray(first, first + unobserved), label * (unobserved + 1));
  }
  return { costs, prior, perNat };
}

function descend(
  energy: OrderedEnergy,
  guess: Float32Array,
  settings: RestoreSettings,
  monitor: Monitor,
): Pick<Minimum, 'labelling' | 'trace' | 'stop'> {
  const { method, seed } = settings;
  const limits = { maxCycles: settings.cycles ?? DEFAULT_CYCLES, tolerance: TOLERANCE, seed, monitor };
  const strips = Math.min(threadCount(), Math.ceil(energy.sites / LEAST_STRIP));
  const solveConvex = (convex: ConvexEnergy, monitor: Monitor): Int32Array =>
    solveMemoryEfficient(convex, { strips, monitor }).labelling;
  if (method === 'irgc') return minimiseReweighted(energy, { ...limits, expansion: settings.hybrid, solveConvex });
  if (method === 'exact') {
    const labelling = solveConvex({ ...energy, prior: convexTable(energy.labels, energy.prior) }, monitor);
    return { labelling, trace: [energyOf(tabulated(energy), labelling).total], stop: 'converged' };
  }
  const start = new Int32Array(guess.length).map((_, site) => Math.round(guess[site]));
  // There are few cycles, and each level concerns few pixels, so flows are not worth keeping.
  return minimise(tabulated(energy), { ...limits, moves: method, start, recyclingBytes: 0 });
}

export function solveChannel(
  problem: ChannelProblem,
  settings: RestoreSettings,
  monitor: Monitor,
): { labelling: Int32Array } & EnergyTrace & Pick<RestoredPart, 'levels'> {
  const { levels, observed, edges } = problem;
  const { costs, prior, perNat } = modelOf(problem, settings);
  const kindOf = (value: number): number => Math.round((Number.isNaN(value) ? levels : value) * KINDS_PER_LEVEL);
  const kinds = new Int32Array(observed.length).map((_, site) => kindOf(observed[site]));
  const energy = { sites: observed.length, labels: levels, data: { costs, kinds }, edges, prior };
  const { labelling, trace, stop } = descend(energy, problem.guess, settings, monitor);
  const energies = trace.map((total) => total / perNat);
  return { labelling, levels, energies, stopReason: stop === 'cycles' ? 'iteration-limit' : 'converged' };
}
