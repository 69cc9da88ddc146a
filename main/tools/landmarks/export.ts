import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { inputError } from '../../../native-worker/api/errors.ts';
import { count } from '../../../native-worker/api/words.ts';
import { MODEL_FILE, writesAnything } from '../../../native-worker/tools/landmarks/api/landmarks.ts';
import { exportFiles, exportStems } from '../../projects/export.ts';
import { type Exporter, NO_SHORTFALL } from '../../projects/exporter.ts';
import { imagesInUse } from '../../projects/tool-store.ts';
import { isExported, type LandmarksExportOptions, summarise } from './api.ts';
import { markingsIn } from './markings.ts';
import { modelFile } from './models.ts';

export type LandmarksSource = { setId: number; modelId?: number };

export const exportLandmarks: Exporter<LandmarksSource, LandmarksExportOptions> = (
  project,
  engine,
  { setId, modelId },
  options,
  target,
) => {
  const { name: setName } = project.set(setId);
  const all = markingsIn(project, setId);
  const stems = exportStems(project, imagesInUse(project, setId), target);
  const images = all.flatMap(({ image, marking }, index) => {
    if (!isExported(summarise(image.id, marking), options.doubtful)) return [];
    const { points, hidden } = marking;
    return { imageId: image.id, file: project.originalOf(image), name: stems[index], size: image, points, hidden };
  });
  const onlyModel = options.model && !writesAnything(options);
  if (images.length === 0 && !onlyModel) throw inputError(setName, 'no photograph has points to export yet');
  if (options.model && modelId === undefined) throw inputError(setName, 'it has no model yet');

  return exportFiles(project, target, { marked: onlyModel ? [] : images }, async (out) => {
    if (options.model && modelId !== undefined) await copyFile(modelFile(project, modelId), join(out, MODEL_FILE));
    if (onlyModel) return NO_SHORTFALL;
    const { warnings, failed } = await engine.run({ operation: 'writeLandmarks', inputs: { images }, options, out });
    const left = all.length - images.length;
    if (left > 0) warnings.push(`Left out ${count(left, 'photograph')} with no points to trust.`);
    return { warnings, partial: failed.length > 0 };
  });
};
