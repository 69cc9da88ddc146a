// Taniai, Matsushita, Sato and Naemura, "Continuous 3D Label Stereo Matching using Local Expansion Moves" (2017):
// algorithm 2, on both views. Each pixel has a plane of disparity. docs/methods/stereo.md lists the departures.
import { Arena, parallel } from '../../../parallel/index.ts';
import { during, type Monitor } from '../../monitor.ts';
import { Random } from '../../random.ts';
import type { EnergyHistory, DisplacementField, StereoPair, FieldObserver } from '../views.ts';
import { crossChecked, filled } from './consistency.ts';
import { type PlaneEnergy, PlaneView } from './plane-view.ts';

export interface LocalExpansionOptions {
  start: 'sweep' | 'random';
  /** The sides of the cells of the three grids. */
  cells: number[];
  ransac: boolean;
  iterations: number;
  /** Whether to replace the disparities that fail the left-right check. */
  mend: boolean;
  seed: number;
}

/** These are the paper's numbers of proposals for each of the three grids. */
const PROPOSALS = [
  { propagations: 1, perturbations: 7 },
  { propagations: 2, perturbations: 0 },
  { propagations: 2, perturbations: 0 },
];
const GROUPS = 16;
/** Perturbations of fewer pixels than this are not tried. */
const LEAST_SHIFT = 0.1;
/** After a sweep, disparities are near their marks already, and perturbations start at this many pixels. */
const SHIFT_AFTER_SWEEP = 8;
const SWEPT_SIDE = 64;

export function sweep(view: PlaneView, monitor: Monitor): void {
  const { width, height } = view.padding.size;
  using arena = new Arena();
  const scratch = view.scratch(arena, SWEPT_SIDE);
  for (let top = 0; top < height; top += SWEPT_SIDE) {
    monitor(top / height);
    parallel.startBySweep(Math.ceil(width / SWEPT_SIDE), 1, view.handle, top, SWEPT_SIDE, scratch);
  }
}

function startAtRandom(view: PlaneView, random: Random, monitor: Monitor): void {
  const { height } = view.padding.size;
  using arena = new Arena();
  const scratch = view.scratch(arena, 1);
  for (let top = 0; top < height; top += SWEPT_SIDE) {
    monitor(top / height);
    parallel.startAtRandom(Math.min(SWEPT_SIDE, height - top), 1, top, view.handle, random.index(2 ** 31), scratch);
  }
}

/** Visits every cell of the three grids once. `scale` is the size of the first perturbation, 1 being half the range. */
function iterate(
  view: PlaneView,
  search: LocalExpansionOptions,
  scale: number,
  random: Random,
  monitor: Monitor,
): void {
  const { width, height } = view.padding.size;
  const firstShift = (scale * (view.range.most - view.range.least)) / 2;
  const halvings = Math.max(Math.floor(Math.log2(firstShift / LEAST_SHIFT)) + 1, 1);
  using arena = new Arena();
  const scratch = view.scratch(arena, 3 * Math.max(...search.cells));
  search.cells.forEach((side, grid) => {
    const { propagations, perturbations } = PROPOSALS[grid];
    const proposals = { propagations, ransac: search.ransac, perturbations: Math.min(perturbations, halvings), scale };
    for (let group = 0; group < GROUPS; group++) {
      monitor((grid + group / GROUPS) / search.cells.length);
      const columns = Math.ceil((width / side - (group % 4)) / 4);
      const rows = Math.ceil((height / side - Math.floor(group / 4)) / 4);
      const cells = arena.struct('CellGroup', { side, group, columns, ...proposals, seed: random.index(2 ** 31) });
      parallel.expandCells(columns * rows, 1, view.handle, cells, scratch);
    }
  });
}

/**
 * Gives each pixel p of both views a plane f_p of disparity, lowering equation 5: Σ φ_p(f_p) + λ Σ ψ_pq(f_p, f_q). The
 * data term φ is the matching cost aggregated over a slanted window, and the smoothness term ψ is the truncated distance
 * between two planes at both pixels. Returns the left view's disparities in pixels, and the sum of both views' energies.
 */
export function localExpansion(
  pair: StereoPair,
  model: PlaneEnergy,
  search: LocalExpansionOptions,
  observer: FieldObserver,
): EnergyHistory & { field: DisplacementField } {
  const { start, iterations } = search;
  const { monitor, show } = observer;
  using arena = new Arena();
  const views = PlaneView.both(arena, pair, model);
  const random = new Random(search.seed);
  const energies: number[] = [];
  const step = (number: number, work: (view: PlaneView, monitor: Monitor) => void): void => {
    const part = during(monitor, Math.max(number - 0.7, 0) / (iterations + 0.5), (number + 0.3) / (iterations + 0.5));
    views.forEach((view, side) => work(view, during(part, side / 2, (side + 1) / 2)));
    energies.push(views[0].energy() + views[1].energy());
  };

  step(0, (view, part) => (start === 'sweep' ? sweep(view, part) : startAtRandom(view, random, part)));
  const halfRange = (pair.range.most - pair.range.least) / 2;
  const firstScale = start === 'sweep' ? Math.min(1, SHIFT_AFTER_SWEEP / halfRange) : 1;
  for (let iteration = 0; iteration < iterations; iteration++) {
    if (iteration > 0 || start === 'sweep') show?.(() => filled(views));
    step(iteration + 1, (view, part) => iterate(view, search, firstScale / 2 ** iteration, random, part));
  }
  const last = during(monitor, (iterations + 0.3) / (iterations + 0.5), 1);
  return { field: search.mend ? filled(views, last) : crossChecked(views), energies, stopReason: 'completed' };
}
