// Disparity or motion in whole pixels, as a plain labelling of the first view: section 8 of Boykov, Veksler and Zabih
// (2001), and chapters 3 and 4 of Ajanthan's thesis (2017).
import type { DepthMethod, DepthPrior } from '../../tools/depth/api/depth.ts';
import type { Point } from '../../api/geometry.ts';
import { Arena, parallel, threadCount } from '../../parallel/index.ts';
import { type Energy, energyOf } from '../graphcut/energy.ts';
import { contrastCue, gridEdges } from '../graphcut/grid-edges.ts';
import type { ConvexEnergy } from '../graphcut/ishikawa.ts';
import { Labeller } from '../graphcut/labeller.ts';
import { solveMemoryEfficient } from '../graphcut/memory-efficient-flow.ts';
import { cycleMoves, minimise, type Minimum } from '../graphcut/move-making.ts';
import { RECYCLING_BYTES } from '../graphcut/parallel-cut.ts';
import { potts } from '../graphcut/penalties.ts';
import { convexTable, type Prior, PRIORS, scaled } from '../graphcut/priors.ts';
import { minimiseReweighted } from '../graphcut/reweighted.ts';
import { rowsPerChunk } from '../imaging/filter.ts';
import { during, type Monitor } from '../monitor.ts';
import {
  type EnergyHistory,
  type DisplacementField,
  greyOf,
  OCCLUDED,
  labelsIn,
  type SearchRange,
  type StereoView,
  type FieldObserver,
} from './views.ts';

export interface WholePixelOptions {
  method: Exclude<DepthMethod, 'local-expansion' | 'multiview'>;
  prior: DepthPrior;
  /** A multiple of the prior's usual weight. */
  smoothness: number;
  cues: boolean;
  cycles: number;
  seed: number;
}

/** The labels. */
export interface ShiftLabels {
  kind: 'disparity' | 'motion';
  /** How far each label moves a pixel, across and down. Disparities are in order. */
  steps: Point[];
}

export const disparityShifts = (range: SearchRange): ShiftLabels => ({
  kind: 'disparity',
  steps: Array.from({ length: labelsIn(range) }, (_, label) => [-range.least - label, 0]),
});

export function motionShifts(across: SearchRange, down: SearchRange): ShiftLabels {
  const columns = labelsIn(across);
  const stepOf = (_: unknown, label: number): Point => [
    across.least + (label % columns),
    down.least + Math.floor(label / columns),
  ];
  return { kind: 'motion', steps: Array.from({ length: columns * labelsIn(down) }, stepOf) };
}

/** The paper's limit of dissimilarity, and its static cue. */
const LIMIT = 20;
const SIMILAR_DISTANCE = 5;
const UNSEEN_COST = 100;
/** Penalties are multiplied by this before they are rounded, and costs with them. */
const UNIT = 8;
const POTTS_STAND_IN = 2;
const TOLERANCE = 0.001;
/** Thinner strips spend more on their seams than they save. */
const LEAST_STRIP = 1 << 14;

/**
 * Each prior has a weight, and a difference at which it changes its behaviour. The first two rows and the third's knee
 * are those of Boykov, Veksler and Zabih's experiments.
 */
const SHAPES: Record<DepthPrior, { weight: number; knee: number }> = {
  potts: { weight: 20, knee: 1 },
  'truncated-linear': { weight: 15, knee: 3 },
  'truncated-quadratic': { weight: 10, knee: Math.sqrt(8) },
  cauchy: { weight: 20, knee: 2 },
  linear: { weight: 10, knee: 1 },
  quadratic: { weight: 4, knee: 1 },
  huber: { weight: 15, knee: 1 },
};

const priorOf = (name: DepthPrior): Prior =>
  scaled(PRIORS[name === 'potts' ? 'truncated-linear' : name](SHAPES[name].knee), UNIT);

/** Motions lie apart by the sum of their parts, which keeps a metric one, or under a square by their length. */
function penaltyOf({ steps }: ShiftLabels, name: DepthPrior): Int32Array {
  const { penalty } = priorOf(name);
  const isMetric = name === 'potts' || name.endsWith('linear');
  return new Int32Array(steps.length ** 2).map((_, pair) => {
    const [first, second] = [steps[Math.floor(pair / steps.length)], steps[pair % steps.length]];
    const [across, down] = [Math.abs(first[0] - second[0]), Math.abs(first[1] - second[1])];
    return Math.round(penalty(isMetric ? across + down : Math.hypot(across, down)));
  });
}

export function wholePixelEnergy(
  arena: Arena,
  views: StereoView[],
  shifts: ShiftLabels,
  settings: WholePixelOptions,
): Energy {
  const { width, height } = views[0];
  const [sites, labels] = [width * height, shifts.steps.length];
  const costs = arena.i32(labels * sites);
  using scratch = new Arena();
  const [first, second] = views.map(({ channels }) => {
    const ranges = scratch.f32(9 * sites);
    channels.forEach((channel, c) => {
      const out = ranges.subarray(3 * c * sites);
      parallel.levelRanges(height, rowsPerChunk(width), channel, width, height, shifts.kind === 'motion', out);
    });
    return ranges;
  });
  const steps = scratch.copy(Int32Array.from(shifts.steps.flat()));
  const matching = {
    first,
    second,
    width,
    height,
    shifts: steps,
    limit: LIMIT,
    unit: UNIT,
    unseen: UNIT * UNSEEN_COST,
  };
  parallel.shiftCosts(labels, 1, scratch.struct('ShiftMatching', matching), costs);

  const weight = settings.smoothness * SHAPES[settings.prior].weight;
  const cue = { threshold: SIMILAR_DISTANCE, similar: (settings.cues ? 2 : 1) * weight, different: weight };
  const edges = gridEdges(views[0], contrastCue(greyOf(scratch, views[0]).data, 1, cue));
  return { sites, labels, data: { costs }, edges, penalty: penaltyOf(shifts, settings.prior) };
}

/**
 * The energy knows nothing of occlusion, so it is read off afterwards. Of pixels that land on one place, the nearest
 * is seen; or, in motion, the one that matches best.
 */
function fieldOf(
  { width, height }: StereoView,
  { kind, steps }: ShiftLabels,
  energy: Energy,
  labelling: Int32Array,
): DisplacementField {
  const rank = (pixel: number): number =>
    kind === 'disparity' ? labelling[pixel] : -energy.data.costs[labelling[pixel] * energy.sites + pixel];
  const seen = new Int32Array(labelling.length).fill(-1);
  const targets = labelling.map((label, pixel) => {
    const [x, y] = [(pixel % width) + steps[label][0], Math.floor(pixel / width) + steps[label][1]];
    if (x < 0 || y < 0 || x >= width || y >= height) return -1;
    if (seen[y * width + x] < 0 || rank(pixel) > rank(seen[y * width + x])) seen[y * width + x] = pixel;
    return y * width + x;
  });
  // On a slope, neighbours a step apart share a place without hiding each other.
  const isBeside = (first: Point, second: Point): boolean =>
    Math.abs(first[0] - second[0]) <= 1 && Math.abs(first[1] - second[1]) <= 1;
  const occluded = new Uint8Array(labelling.length).map((_, pixel) =>
    targets[pixel] >= 0 && isBeside(steps[labelling[pixel]], steps[labelling[seen[targets[pixel]]]]) ? 0 : OCCLUDED,
  );
  const channel = (read: (step: Point) => number): Float32Array =>
    new Float32Array(labelling.length).map((_, pixel) => read(steps[labelling[pixel]]));
  const channels = kind === 'motion' ? [channel(([u]) => u), channel(([, v]) => v)] : [channel(([u]) => 0 - u)];
  return { width, height, channels, occluded };
}

type Minimised = Pick<Minimum, 'labelling' | 'trace' | 'stop'>;
type ShowLabelling = (labelling: Int32Array) => void;

/** Swaps stick far from the minimum under a steep prior, so they start from a cycle of Potts expansions (section 6.2). */
function startOf(energy: Energy, { method, prior, seed }: WholePixelOptions, monitor: Monitor): Int32Array {
  if (method === 'expansion' || prior === 'potts') return new Int32Array(energy.sites);
  const penalty = potts(energy.labels).map((differs) => differs * UNIT * POTTS_STAND_IN);
  return minimise({ ...energy, penalty }, { maxCycles: 1, seed, monitor }).labelling;
}

/** Runs one cycle at a time, so that each can be shown. */
function move(
  energy: Energy,
  moves: 'expansion' | 'swap',
  settings: WholePixelOptions,
  monitor: Monitor,
  show: ShowLabelling,
) {
  let outcome: Minimised = { labelling: startOf(energy, settings, () => monitor(0)), trace: [], stop: 'cycles' };
  using arena = new Arena();
  const recyclingBytes = moves === 'expansion' ? RECYCLING_BYTES : 0;
  const labeller = new Labeller(arena, energy, { start: outcome.labelling, recyclingBytes });
  for (let cycle = 0; cycle < settings.cycles && outcome.stop === 'cycles'; cycle++) {
    if (cycle > 0) show(outcome.labelling);
    // `cycleMoves` takes its first cycle for two fifths of the work.
    const part = during(monitor, cycle / settings.cycles, (cycle + 2.5) / settings.cycles);
    const limits = { maxCycles: 1, tolerance: TOLERANCE, seed: settings.seed + cycle };
    const next = cycleMoves(labeller, { ...limits, moves, monitor: part });
    outcome = { ...next, trace: [...outcome.trace.slice(0, -1), ...next.trace] };
  }
  return outcome;
}

function descend(energy: Energy, settings: WholePixelOptions, monitor: Monitor, show: ShowLabelling): Minimised {
  const { method, cycles, seed } = settings;
  if (method === 'expansion' || method === 'swap') return move(energy, method, settings, monitor, show);
  const prior = priorOf(settings.prior);
  const strips = Math.min(threadCount(), Math.ceil(energy.sites / LEAST_STRIP));
  const solveConvex = (convex: ConvexEnergy, monitor: Monitor): Int32Array => {
    const { labelling } = solveMemoryEfficient(convex, { strips, monitor });
    show(labelling);
    return labelling;
  };
  if (method === 'irgc')
    return minimiseReweighted(
      { ...energy, prior },
      { maxCycles: cycles, tolerance: TOLERANCE, solveConvex, seed, monitor },
    );
  const labelling = solveConvex({ ...energy, prior: convexTable(energy.labels, prior) }, monitor);
  return { labelling, trace: [energyOf(energy, labelling).total], stop: 'converged' };
}

/**
 * Gives each pixel of the first view one of `shifts`. The data term is Birchfield and Tomasi's dissimilarity, truncated
 * and squared, and the smoothness term is `settings.prior`, doubled between pixels of like brightness. Energies are in
 * squared levels.
 */
export function solveWholePixels(
  views: StereoView[],
  shifts: ShiftLabels,
  settings: WholePixelOptions,
  observer: FieldObserver,
): EnergyHistory & { field: DisplacementField } {
  using arena = new Arena();
  const energy = wholePixelEnergy(arena, views, shifts, settings);
  const show: ShowLabelling = (labelling) => observer.show?.(() => fieldOf(views[0], shifts, energy, labelling));
  const { labelling, trace, stop } = descend(energy, settings, observer.monitor, show);
  return {
    field: fieldOf(views[0], shifts, energy, labelling),
    energies: trace.map((total) => total / UNIT),
    stopReason: stop === 'cycles' ? 'iteration-limit' : 'converged',
  };
}
