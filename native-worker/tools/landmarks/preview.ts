import { readModel } from '../../io/landmarks/model-file.ts';
import { Arena } from '../../parallel/index.ts';
import { previewOf } from '../../solvers/appearance/landmarks/preview.ts';
import type { Runner } from '../../host/job.ts';
import type { previewModelOperation } from './api/landmarks.ts';

export const runPreview: Runner<typeof previewModelOperation> = async (inputs, _, job) => {
  using arena = new Arena();
  const model = await readModel(arena, inputs.model);
  return { stopReason: 'completed', ...job.solve(() => previewOf(model)) };
};
