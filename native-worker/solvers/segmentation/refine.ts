import type { CrfOptions } from '../../tools/segment/api/crf.ts';
import type { LabelWeights } from '../../tools/segment/api/crf-settings.ts';
import { type Size, sizeWithin } from '../../api/geometry.ts';
import { Arena, defineTask } from '../../parallel/index.ts';
import { mapLabels } from '../imaging/labels.ts';
import type { Raster } from '../imaging/raster.ts';
import { type LabelMap } from '../imaging/resize.ts';
import { during, type Monitor } from '../monitor.ts';
import { buildCrf } from '../crf/model.ts';
import { type CrfSolution, solveCrf } from '../crf/solve.ts';
import { enlargeLabels } from './enlarge.ts';
import type { UnaryCues } from '../crf/refine/cues.ts';
import type { Guess } from '../crf/refine/guess.ts';
import { compatibilityFor, defaultWeights, unariesOf } from '../crf/refine/unaries.ts';

/** The working sizes are for up to this many labels. With more, they shrink to keep time and memory the same. */
const USUAL_LABELS = 8;

/** The size at which to solve, given the most pixels for a usual number of labels. */
export const workingSize = (guess: Guess, pixels: number): Size =>
  sizeWithin(guess, pixels * Math.min(1, USUAL_LABELS / guess.values.length));

/** Settings are made and learned for images of up to this many pixels. Larger ones get wider smoothing in proportion. */
export const SETTINGS_PIXELS = 80_000;

export interface RefineSettings {
  options: CrfOptions;
  weights?: LabelWeights;
  seed?: number;
}

export interface RefinedGuess extends Omit<CrfSolution, 'marginals' | 'labels'> {
  /** The guess's label values, at the photograph's size. */
  labels: LabelMap;
  workingSize: Size;
}

function solveAtWorkingSize(arena: Arena, cues: UnaryCues, settings: RefineSettings, monitor: Monitor): RefinedGuess {
  using scratch = new Arena();
  const { options, weights = defaultWeights(cues.kind), seed } = settings;
  const unaries = unariesOf(scratch, cues, weights, () => monitor(0));
  const smoothnessWidth = options.smoothnessWidth * Math.sqrt(Math.max(1, unaries.count / SETTINGS_PIXELS));
  const model = buildCrf(scratch, cues.image, { ...options, smoothnessWidth }, during(monitor, 0.1, 0.2));
  const problem = { model, unaries, compatibility: compatibilityFor(cues.values, weights), seed };
  const solution = solveCrf(scratch, problem, options, during(monitor, 0.2, 1));
  const { energy, energies, stopReason, lowerBound, cliqueEnergy } = solution;
  const workingSize = { width: cues.image.width, height: cues.image.height };
  const labels = { ...workingSize, data: mapLabels(arena, solution.labels, cues.values) };
  return { labels, workingSize, energy, energies, stopReason, lowerBound, cliqueEnergy };
}

/**
 * Labels every pixel of a photograph from the cues of a first guess. The unaries are the cues, weighed by `weights`.
 * The dense CRF of `options` is solved at the cues' size, and its labels are then enlarged to the photograph's.
 */
export const refinePhoto = defineTask(
  'refinePhoto',
  (settings: RefineSettings) =>
    ({ photo, cues }: { photo: Raster; cues: UnaryCues }, { arena, monitor }): RefinedGuess => {
      const solution = solveAtWorkingSize(arena, cues, settings, during(monitor, 0, 0.8));
      const labels = enlargeLabels(photo, solution.labels, during(monitor, 0.8, 1));
      return { ...solution, labels: { ...labels, data: arena.share(labels.data) } };
    },
);
