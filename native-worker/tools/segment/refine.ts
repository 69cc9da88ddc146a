import { basename } from 'node:path';
import { CoalignError, inputError } from '../../api/errors.ts';
import { sameSize } from '../../api/geometry.ts';
import type { RefinedImage, refineOperation } from './api/refine.ts';
import { writeLabels } from '../../io/images/labels.ts';
import { refineGuess } from '../../solvers/segmentation/refine.ts';
import { compatibilityFor } from '../../solvers/crf/refine/unaries.ts';
import { checkCrfOptions, labelCountFault, takesCompatibility } from '../../solvers/crf/solve.ts';
import type { Job, Runner } from '../../host/job.ts';
import { eachAlone, kindOf, readGuessedPhoto } from './refine-inputs.ts';
import type { InputsOf, OptionsOf } from '../../api/operation.ts';

/** Solving at a lower size than this may lose what the user would see. */
const COARSE_PIXELS = 50_000;

function checkRequest(
  { images, weights }: InputsOf<typeof refineOperation>,
  options: OptionsOf<typeof refineOperation>,
  job: Job,
): void {
  checkCrfOptions(options);
  if (!weights) return;
  const other = images.find((image) => kindOf(image) !== weights.evidence);
  if (other)
    throw new CoalignError(
      'usage',
      `the settings were learned from ${weights.evidence}, and do not suit ${kindOf(other)}`,
    );
  if (!takesCompatibility(options.solver) && compatibilityFor(weights.labels, weights))
    job.warn(`${options.solver} treats all pairs of labels alike, so the learned compatibility is not used`);
}

function outputNames({ images }: InputsOf<typeof refineOperation>, job: Job): { output: string; mask?: string }[] {
  return images.map(({ name, mask }, index) => {
    const claim = (what: string): string => {
      if (name) return job.out.uniqueName(`${name}-${what}`, 'png');
      const fixed = images.length > 1 ? `${what}-${index + 1}.png` : `${what}.png`;
      job.out.reserve(fixed);
      return fixed;
    };
    return { output: claim('labels'), mask: mask && claim('mask') };
  });
}

export const runRefine: Runner<typeof refineOperation> = async (inputs, options, job) => {
  checkRequest(inputs, options, job);
  const { images, weights } = inputs;
  const names = outputNames(inputs, job);
  const outcomes = await eachAlone(images, 1, job, async (image, index) => {
    const monitor = job.stage(`Refining ${basename(image.file)}`, index / images.length, (index + 1) / images.length);
    monitor(0);
    const { photo, guess, palette } = await readGuessedPhoto(image, job);
    const fault = labelCountFault(options.solver, guess.values.length);
    if (fault) throw inputError(image.file, fault);
    const { labels, ...solution } = job.solve(() =>
      refineGuess(photo, guess, { options, weights, seed: job.seed }, monitor),
    );
    const { width, height } = solution.workingSize;
    if (!sameSize(photo, solution.workingSize) && width * height < COARSE_PIXELS)
      job.warn(`${image.file}: these options solve at ${width} × ${height} pixels, so thin parts may be lost`);
    const { output, mask } = names[index];
    await writeLabels(job.out, output, { ...labels, palette });
    if (mask) await writeLabels(job.out, mask, { ...labels, data: labels.data.map((label) => 255 * label) });
    return { file: image.file, error: null, output, mask, ...solution };
  });

  const refined = outcomes.flatMap((outcome) => (outcome instanceof CoalignError ? [] : [outcome]));
  return {
    energy: refined.reduce((sum, { energy }) => sum + energy, 0),
    stopReason: refined.find(({ stopReason }) => stopReason !== 'converged')?.stopReason ?? 'converged',
    images: outcomes.map((outcome, index): RefinedImage =>
      outcome instanceof CoalignError ? { file: images[index].file, error: outcome.message } : outcome,
    ),
  };
};
