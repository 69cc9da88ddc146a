import { CoalignError } from '../../api/errors.ts';
import type { Inputs, Options } from '../../api/index.ts';
import type { Runner } from '../index.ts';
import { estimateFrames } from './estimate.ts';
import { PhotoQueue } from './photo-queue.ts';

function checkRequest({ frames, reference }: Inputs<'align'>, { method, model, optimiser }: Options<'align'>): void {
  const refuse = (message: string): never => {
    throw new CoalignError('usage', message);
  };
  if (reference >= frames.length) refuse(`there is no frame ${reference} among ${frames.length} to be the reference`);
  if (method === 'inverse-additive' && model === 'homography') {
    refuse('the inverse additive rule cannot fit a homography; choose another rule, or the affine model');
  }
  if (method.startsWith('forwards') && (optimiser === 'newton' || optimiser === 'diagonal-newton')) {
    refuse(`the ${optimiser} optimiser needs one of the inverse update rules`);
  }
}

export const runAlign: Runner<'align'> = async (inputs, options, job) => {
  checkRequest(inputs, options);
  const photos = new PhotoQueue(!options.transformsOnly);
  const frames = await estimateFrames(inputs, options, job, photos, 1);
  const crop = { x: 0, y: 0, width: 1, height: 1, ...frames[inputs.reference].size };
  return { stopReason: 'completed', reference: inputs.reference, frames, crop, composite: null };
};
