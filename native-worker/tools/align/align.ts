import { CoalignError } from '../../api/errors.ts';
import { writeAligned } from './write-aligned.ts';
import type { InputsOf, OptionsOf } from '../../api/operation.ts';
import type { Runner } from '../../host/job.ts';
import type { AlignedFrame, alignOperation } from './api/align.ts';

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

export const runAlign: Runner<typeof alignOperation> = async (inputs, options, job) => {
  checkRequest(inputs, options);
  const transformOf = ({ matrix, radial }: AlignedFrame) => (matrix ? { matrix, radial } : undefined);
  const onAligned = (frames: AlignedFrame[]): void => {
    for (const { file, size, verdict, reason } of frames) {
      // The reason of an unreadable file names it already.
      if (verdict !== 'aligned') job.warn(size ? `${file}: ${verdict}. ${reason}` : reason);
    }
  };
  const written = await writeAligned({ inputs, options, transformOf, onAligned }, job);
  return { stopReason: 'completed', reference: inputs.reference, ...written };
};
