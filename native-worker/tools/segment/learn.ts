import { type LearnedSettings, SETTINGS_VERSION } from './api/crf-settings.ts';
import { CoalignError, inputError, isInputError } from '../../api/errors.ts';
import type { LearningExample, learnOperation } from './api/learn.ts';
import { readLabels } from '../../io/images/labels.ts';
import { each } from '../../host/each.ts';
import { bytesToPlanOn } from '../../host/each-photo.ts';
import { Arena } from '../../parallel/index.ts';
import { learnAndValidate, makeCues } from '../../solvers/crf/learning/learn.ts';
import type { CrfExample } from '../../solvers/crf/learning/objective.ts';
import { cuesOf } from '../../solvers/crf/refine/cues.ts';
import { SETTINGS_PIXELS, workingSize } from '../../solvers/segmentation/refine.ts';
import { resizeLabels } from '../../solvers/imaging/resize.ts';
import type { Job, Runner } from '../../host/job.ts';
import { eachAlone, kindOf, readGuessedPhoto, readMaskAsLabels } from './refine-inputs.ts';

const SETTINGS_FILE = 'settings.json';
/** Inference runs about a hundred times on each example, and all of them stay in memory. */
const MOST_PIXELS = { each: SETTINGS_PIXELS, inAll: 4_000_000 };
const READING_DONE = 0.05;
/** While it is read, an example has its guess and its finished labels beside the photograph. */
const BYTES_PER_PIXEL = 4;

async function readExample(
  arena: Arena,
  request: LearningExample,
  pixels: number,
  job: Job,
  checkpoint: () => void,
): Promise<CrfExample> {
  checkpoint();
  const { photo, guess } = await readGuessedPhoto(request, job);
  const finished = await (request.mask ? readMaskAsLabels : readLabels)(request.truth, photo);
  return job.solve(() => {
    const size = workingSize(guess, pixels);
    const truth = resizeLabels(finished, size).data;
    if (guess.values.filter((value) => truth.includes(value)).length < 2)
      throw inputError(request.truth, `it needs at least two of the first guess's labels (${guess.values.join(', ')})`);
    return { evidence: cuesOf(arena, photo, guess, size, checkpoint), truth: arena.share(truth) };
  });
}

export const runLearn: Runner<typeof learnOperation> = async ({ examples: requests, cues }, options, job) => {
  if (new Set(requests.map(kindOf)).size > 1)
    throw new CoalignError('usage', 'learn from either probabilities or labels and masks, not from both at once');
  job.out.reserve(SETTINGS_FILE);
  using arena = new Arena();
  const pixels = Math.min(MOST_PIXELS.each, MOST_PIXELS.inAll / requests.length);
  using group = job.tasks(makeCues, undefined);
  const reading = {
    bytes: await bytesToPlanOn(
      requests.map(({ file }) => file),
      BYTES_PER_PIXEL,
    ),
    monitor: job.stage('Reading the images', 0, READING_DONE),
  };
  const read = await each(requests, reading, async (request, _, monitor) => {
    try {
      const { evidence, truth } = await readExample(arena, request, pixels, job, () => monitor(0));
      return { evidence: await group.start(arena, evidence, monitor), truth };
    } catch (error) {
      if (isInputError(error)) return error;
      throw error;
    }
  });
  const outcomes = await eachAlone(read, 2, job, (one) =>
    one instanceof Error ? Promise.reject(one) : Promise.resolve(one),
  );
  const examples = outcomes.flatMap((outcome) => (outcome instanceof CoalignError ? [] : [outcome]));

  const learning = job.stage('Learning, and measuring the gain on images left out', READING_DONE, 1);
  const { fit, overall, each: gains } = job.solve(() => learnAndValidate(examples, { ...options, cues }, learning));
  if (overall.after.iou <= overall.before.iou && overall.after.accuracy <= overall.before.accuracy)
    job.warn('the learned settings did no better on the images left out; finish more images, or keep the defaults');

  const { solver, iterations } = options;
  const settings: LearnedSettings = {
    version: SETTINGS_VERSION,
    options: { solver, iterations, ...fit.kernel },
    weights: fit.weights,
  };
  await job.out.write(SETTINGS_FILE, `${JSON.stringify(settings, null, 2)}\n`);
  const reports = outcomes.map((outcome, index) => ({
    file: requests[index].file,
    ...(outcome instanceof CoalignError
      ? { heldOut: null, error: outcome.message }
      : { heldOut: gains[examples.indexOf(outcome)], error: null }),
  }));
  return { settings, heldOut: overall, examples: reports, losses: fit.losses, stopReason: fit.stopReason };
};
