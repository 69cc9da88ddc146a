import { CoalignError, inputError } from '../../api/errors.ts';
import { sameSize } from '../../api/geometry.ts';
import type { RefinedImage, refineOperation } from './api/refine.ts';
import { writeLabels } from '../../io/images/labels.ts';
import { eachPhoto } from '../../host/each-photo.ts';
import { Arena } from '../../parallel/index.ts';
import { cuesOf } from '../../solvers/crf/refine/cues.ts';
import { mapLabels } from '../../solvers/imaging/labels.ts';
import { refinePhoto, workingSize } from '../../solvers/segmentation/refine.ts';
import { compatibilityFor } from '../../solvers/crf/refine/unaries.ts';
import { checkCrfOptions, labelCountFault, takesCompatibility, workingPixels } from '../../solvers/crf/solve.ts';
import type { Job, Runner } from '../../host/job.ts';
import { kindOf, readGuessedPhoto } from './refine-inputs.ts';
import type { InputsOf, OptionsOf } from '../../api/operation.ts';

/** Solving at a lower size than this may lose what the user would see. */
const COARSE_PIXELS = 50_000;

/** This covers the guess, the pyramid and the labels, and the CRF of a photograph that is solved at its own size. */
const BYTES_PER_PIXEL = 32;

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
  using group = job.tasks(refinePhoto, { options, weights, seed: job.seed });
  const warnings: string[] = [];
  const failed = ({ file }: { file: string }, error: string): RefinedImage => ({ file, error });
  const plan = { verb: 'Refining', needed: 1, bytesPerPixel: BYTES_PER_PIXEL, failed };
  const results = await eachPhoto(images, job, plan, async (image, index, monitor) => {
    using arena = new Arena();
    const { photo: decoded, guess, palette } = await readGuessedPhoto(image, job);
    const fault = labelCountFault(options.solver, guess.values.length);
    if (fault) throw inputError(image.file, fault);
    const size = workingSize(guess, workingPixels(options));
    const input = job.solve(() => {
      const { width, height, channels } = decoded;
      const photo = { width, height, channels, data: arena.share(decoded.data) };
      return { photo, cues: cuesOf(arena, photo, guess, size, () => monitor(0)) };
    });
    const { labels, ...solution } = await group.start(arena, input, monitor);
    if (!sameSize(decoded, size) && size.width * size.height < COARSE_PIXELS)
      warnings[index] =
        `${image.file}: these options solve at ${size.width} × ${size.height} pixels, so thin parts may be lost`;
    const { output, mask } = names[index];
    await writeLabels(job.out, output, { ...labels, palette });
    if (mask) await writeLabels(job.out, mask, { ...labels, data: mapLabels(arena, labels.data, [0, 255]) });
    return { file: image.file, error: null, output, mask, ...solution };
  });
  warnings.forEach((warning) => job.warn(warning));

  const refined = results.filter((result) => result.error === null);
  return {
    energy: refined.reduce((sum, { energy }) => sum + energy, 0),
    stopReason: refined.find(({ stopReason }) => stopReason !== 'converged')?.stopReason ?? 'converged',
    images: results,
  };
};
