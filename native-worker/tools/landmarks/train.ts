import { inputError } from '../../api/errors.ts';
import { LEAST_EXAMPLES, MODEL_FILE, type trainLandmarksOperation, visiblePoints } from './api/landmarks.ts';
import { encodeModel } from '../../io/landmarks/model-file.ts';
import { Arena } from '../../parallel/index.ts';
import { preparePicture, PYRAMID_BYTES } from '../../solvers/alignment/picture.ts';
import { summaryOf } from '../../solvers/appearance/landmarks/model.ts';
import { Trainer } from '../../solvers/appearance/landmarks/train.ts';
import { each } from '../../host/each.ts';
import { bytesToPlanOn } from '../../host/each-photo.ts';
import { decodePhoto } from '../../io/images/decode.ts';
import { checkInside, checkShapes, nameOf } from '../../io/landmarks/check.ts';
import type { Runner } from '../../host/job.ts';

/** The analysis takes time as the cube of their number, and more add little to a linear model. */
const MOST_EXAMPLES = 300;
const READING = 0.7;

export const runTrain: Runner<typeof trainLandmarksOperation> = async ({ examples: all }, options, job) => {
  job.out.reserve(MODEL_FILE);
  if (all.length < LEAST_EXAMPLES)
    throw inputError(
      nameOf(all[0]),
      `it is the only example; a model needs at least ${LEAST_EXAMPLES} photographs with points`,
    );
  checkShapes(all);
  const count = Math.min(all.length, MOST_EXAMPLES);
  const examples = Array.from({ length: count }, (_, index) => all[Math.floor((index * all.length) / count)]);
  if (count < all.length) job.warn(`the model is learned from ${count} of the ${all.length} examples, evenly spread`);

  using arena = new Arena();
  const trainer = job.solve(() => new Trainer(arena, examples.map(visiblePoints), options));
  const bytes = await bytesToPlanOn(
    examples.map(({ file }) => file),
    3 * PYRAMID_BYTES,
  );
  await each(
    examples,
    { bytes, monitor: job.stage(`Reading ${count} photographs`, 0, READING) },
    async (example, index) => {
      const photo = await decodePhoto(example.file);
      checkInside(example, photo);
      using scratch = new Arena();
      job.solve(() => trainer.add(preparePicture(scratch, photo, true), visiblePoints(example), index));
    },
  );
  const model = job.solve(() => trainer.finish(job.stage('Learning the appearance', READING, 1)));
  await job.out.write(MODEL_FILE, encodeModel(model));
  return { stopReason: 'completed', model: MODEL_FILE, ...summaryOf(model) };
};
