// The methods behind one interface: how large a problem each can take, and how the options set it up.
import type { DepthMethod, DepthPrior, DepthSettings } from '../../tools/depth/api/depth.ts';
import { type Size, sizeWithin } from '../../api/geometry.ts';
import { Arena } from '../../parallel/index.ts';
import { MAX_ORDERED_LABELS } from '../graphcut/memory-efficient-flow.ts';
import { disparityShifts, type WholePixelOptions, type ShiftLabels, solveWholePixels } from './whole-pixels.ts';
import { costModel, givenCosts } from './local/costs.ts';
import { localExpansion } from './local/local-expansion.ts';
import { multiview, pairsAmong } from './multiview/multiview.ts';
import { MultiviewLabeller } from './multiview/labeller.ts';
import type { PlaneSweep } from './multiview/sweep.ts';
import type { EnergyHistory, DisplacementField, SearchRange, StereoView, FieldObserver } from './views.ts';

export interface StereoSettings extends DepthSettings {
  method: DepthMethod;
  prior: DepthPrior;
  seed: number;
}

export interface StereoProblem {
  views: StereoView[];
  reference: number;
  range: SearchRange;
  sweep: PlaneSweep;
  /** Matching costs from elsewhere, as `MatchingCostModel` holds them. */
  volume?: Uint8Array;
}

export interface StereoSolution extends EnergyHistory {
  /** Multiview gives one for each view, and the others only the first's. */
  fields: DisplacementField[];
}

/** The most labels; the most labels times pixels at the usual working size, which bounds time and memory; passes. */
const LIMITS: Record<DepthMethod, { labels: number; cells: number; iterations: number }> = {
  'local-expansion': { labels: 1024, cells: 150e6, iterations: 3 },
  multiview: { labels: 256, cells: 30e6, iterations: 3 },
  expansion: { labels: 900, cells: 60e6, iterations: 4 },
  swap: { labels: 400, cells: 40e6, iterations: 5 },
  irgc: { labels: MAX_ORDERED_LABELS, cells: 11e6, iterations: 3 },
  exact: { labels: MAX_ORDERED_LABELS, cells: 11e6, iterations: 1 },
};
const USUAL_MEGAPIXELS = 0.5;
/** A larger working size raises the limits, but only as far as the engine's memory goes. */
const MOST_ALLOWANCE = 4;
const SCENE_BYTES = 700e6;

/** The largest size that the settings and the method allow. `labelsAt` counts the labels at a scale. */
export function workingSize(
  frame: Size,
  views: number,
  settings: StereoSettings,
  labelsAt: (scale: number) => number,
): Size {
  const { labels, cells } = LIMITS[settings.method];
  const allowance = Math.min(Math.max(settings.size / USUAL_MEGAPIXELS, 1), MOST_ALLOWANCE);
  let pixels = Math.min(settings.size * 1e6, frame.width * frame.height);
  if (settings.method === 'multiview') {
    const bytes = MultiviewLabeller.bytesPerPixel(views, pairsAmong(views, settings.pairs).length);
    pixels = Math.min(pixels, (allowance * SCENE_BYTES) / bytes);
  }
  for (; ; pixels *= 0.95) {
    const size = sizeWithin(frame, pixels);
    const count = labelsAt(size.width / frame.width);
    if (size.width === 1 || (count <= labels && count * pixels <= allowance * cells)) return size;
  }
}

const iterationsOf = ({ method, iterations }: StereoSettings): number => iterations ?? LIMITS[method].iterations;

function byPlanes(
  { views: [left, right], range, volume }: StereoProblem,
  settings: StereoSettings,
  observer: FieldObserver,
): StereoSolution {
  const { support, smoothness, start, ransac, mend, seed } = settings;
  using arena = new Arena();
  const pair = { left, right, range };
  const cost = volume ? givenCosts(arena.share(volume)) : costModel(arena, pair, settings.cost);
  const model = { cost, support, radius: Math.round((settings.window - 1) / 4), smoothness };
  const proportional = [0.01, 0.03, 0.09].map((share) => Math.max(Math.round(share * left.width), 3));
  const cells = settings.cells === 'fixed' ? [5, 15, 25] : proportional;
  const search = { start, cells, ransac, iterations: iterationsOf(settings), mend, seed };
  const { field, ...descent } = localExpansion(pair, model, search, observer);
  return { ...descent, fields: [field] };
}

function bySweep(
  { views, reference, range, sweep }: StereoProblem,
  settings: StereoSettings,
  observer: FieldObserver,
): StereoSolution {
  const { prior, refinement, smoothness, contours } = settings;
  const subdivisions = refinement === 'none' ? 1 : settings.subdivisions;
  const truncation = prior === 'potts' ? 1 / subdivisions : prior === 'linear' ? Infinity : 2;
  const pairs = pairsAmong(views.length, settings.pairs);
  const problem = { views, sweep, range, pairs, subdivisions, truncation, smoothness, contours };
  return multiview(problem, { refine: refinement === 'refine', cycles: iterationsOf(settings), reference }, observer);
}

export function byWholePixels(
  views: StereoView[],
  shifts: ShiftLabels,
  settings: StereoSettings,
  observer: FieldObserver,
): StereoSolution {
  const layers = { ...settings, cycles: iterationsOf(settings) } as WholePixelOptions;
  const { field, ...descent } = solveWholePixels(views, shifts, layers, observer);
  return { ...descent, fields: [field] };
}

export function solveStereo(problem: StereoProblem, settings: StereoSettings, observer: FieldObserver): StereoSolution {
  if (settings.method === 'local-expansion') return byPlanes(problem, settings, observer);
  if (settings.method === 'multiview') return bySweep(problem, settings, observer);
  return byWholePixels(problem.views, disparityShifts(problem.range), settings, observer);
}
