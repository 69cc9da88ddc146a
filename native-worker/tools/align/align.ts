import { CoalignError } from '../../api/errors.ts';

import { canvasBox } from '../../solvers/resampling/canvas.ts';
import { renderFrames } from './render/render.ts';
import { estimateFrames } from './estimate.ts';
import { PhotoQueue } from './photo-queue.ts';
import type { InputsOf, OptionsOf } from '../../api/operation.ts';
import type { Runner } from '../../host/job.ts';
import type { alignOperation } from './api/align.ts';

function checkRequest(
  { frames, reference }: InputsOf<typeof alignOperation>,
  options: OptionsOf<typeof alignOperation>,
): void {
  const { method, model, optimiser } = options;
  const refuse = (message: string): never => {
    throw new CoalignError('usage', message);
  };
  if (reference >= frames.length) refuse(`there is no frame ${reference} among ${frames.length} to be the reference`);
  if (method === 'inverse-additive' && model === 'homography') {
    refuse('the inverse additive rule cannot fit a homography; choose another rule, or the affine model');
  }
  if (options.learnLighting && options.radial)
    refuse('learned lighting cannot fit lens distortion; choose one of them');
  if (method.startsWith('forwards') && (optimiser === 'newton' || optimiser === 'diagonal-newton')) {
    refuse(`the ${optimiser} optimiser needs one of the inverse update rules`);
  }
}

/** How much of the work is estimation, when frames are written too. */
const ESTIMATION_SHARE = 0.6;

export const runAlign: Runner<typeof alignOperation> = async (inputs, options, job) => {
  checkRequest(inputs, options);

  const photos = new PhotoQueue(!options.transformsOnly);
  const share = options.transformsOnly ? 1 : ESTIMATION_SHARE;
  let frames = await estimateFrames(inputs, options, job, photos, options.learnLighting ? share / 3 : share);
  if (options.learnLighting) {
    const { withLearnedLighting } = await import('./lighting.ts');
    frames = await withLearnedLighting(
      frames,
      inputs,
      options,
      job,
      job.stage('Learning the lighting', share / 3, share),
    );
  }
  for (const { file, size, verdict, reason } of frames) {
    // The reason of an unreadable file names it already.
    if (verdict !== 'aligned') job.warn(size ? `${file}: ${verdict}. ${reason}` : reason);
  }

  const placed = frames.flatMap(({ file, size, matrix, radial }, index) =>
    size && matrix ? { index, file, size, matrix, radial, output: inputs.frames[index].output } : [],
  );
  const lead = placed.findIndex(({ index }) => index === inputs.reference);
  const reference = placed[lead].size;
  const written = options.transformsOnly
    ? { frames: [], crop: job.solve(() => canvasBox(reference, placed, options.canvas)), composite: null }
    : await renderFrames(reference, placed, options, job, { load: photos.release, lead, from: ESTIMATION_SHARE });
  written.frames.forEach(({ output }, order) => (frames[placed[order].index].output = output));

  return { stopReason: 'completed', reference: inputs.reference, ...written, frames };
};
