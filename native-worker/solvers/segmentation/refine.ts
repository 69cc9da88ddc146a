import type { CrfOptions } from '../../tools/segment/api/crf.ts';
import type { LabelWeights } from '../../tools/segment/api/crf-settings.ts';
import { type Size, sizeWithin } from '../../api/geometry.ts';
import { Arena } from '../../parallel/index.ts';
import { mapLabels } from '../imaging/labels.ts';
import type { Raster } from '../imaging/raster.ts';
import { type LabelMap } from '../imaging/resize.ts';
import { during, type Monitor } from '../monitor.ts';
import { buildCrf } from '../crf/model.ts';
import { type CrfSolution, solveCrf, workingPixels } from '../crf/solve.ts';
import { enlargeLabels } from './enlarge.ts';
import { UnaryCues } from '../crf/refine/cues.ts';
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

export interface RefinedLabels extends Omit<CrfSolution, 'marginals' | 'labels'> {
  /** The guess's label values, at the photograph's size. */
  labels: LabelMap;
  workingSize: Size;
}

/**
 * Labels every pixel of a photograph from a first guess of the same size. The unaries are the guess's cues, weighed by
 * `weights`. The dense CRF of `options` is solved at the solver's working size, and its labels are then enlarged.
 */
export function refineGuess(photo: Raster, guess: Guess, settings: RefineSettings, monitor: Monitor): RefinedLabels {
  using scratch = new Arena();
  const { options, weights = defaultWeights(guess.kind), seed } = settings;
  const size = workingSize(guess, workingPixels(options));
  const evidence = new UnaryCues(scratch, photo, guess, size, () => monitor(0));
  const unaries = unariesOf(scratch, evidence, weights);
  const smoothnessWidth = options.smoothnessWidth * Math.sqrt(Math.max(1, unaries.count / SETTINGS_PIXELS));
  const model = buildCrf(scratch, evidence.image, { ...options, smoothnessWidth }, during(monitor, 0.1, 0.2));
  const problem = { model, unaries, compatibility: compatibilityFor(guess.values, weights), seed };
  const solution = solveCrf(scratch, problem, options, during(monitor, 0.2, 0.8));
  const { labels, energy, energies, stopReason, lowerBound, cliqueEnergy } = solution;
  const coarse = { ...size, data: new Uint8Array(mapLabels(scratch, labels, guess.values)) };
  const enlarged = enlargeLabels(photo, coarse, during(monitor, 0.8, 1));
  return { labels: enlarged, workingSize: size, energy, energies, stopReason, lowerBound, cliqueEnergy };
}
