import { inputError } from '../../../native-worker/api/errors.ts';
import { transformsCsv, writeTransforms } from '../../../native-worker/io/documents/transforms.ts';
import { OutputFolder } from '../../../native-worker/io/files/output-folder.ts';
import { exportFiles, exportStems, type ExportTarget } from '../../projects/export.ts';
import { type Exporter, NO_SHORTFALL, nothingChosen } from '../../projects/exporter.ts';
import { fileNameOf } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';
import { imagesInUse } from '../../projects/tool-store.ts';
import { type AlignExportOptions, type Alignment, exportedFrames, writesImages } from './api.ts';
import { transformsIn } from './transfer.ts';

function renderInputs(
  project: Project,
  { setId, outcome }: Alignment,
  options: AlignExportOptions,
  target: ExportTarget,
) {
  const chosen = exportedFrames(outcome, project.images.inSet(setId), options);
  if (chosen.length === 0) throw inputError(project.set(setId).name, 'it has no aligned frame to export');
  const images = chosen.map(({ image }) => image);
  const stems = exportStems(project, images, target);
  const frames = chosen.map(({ image, ...transform }, index) => ({
    file: project.originalOf(image),
    ...transform,
    output: stems[index],
  }));
  const place = images.findIndex(({ id }) => id === outcome.referenceId);
  return { reference: outcome.size, frames, lead: Math.max(place, 0) };
}

function leftOut(project: Project, { setId, outcome }: Alignment): string[] {
  const placed = new Set(outcome.frames.filter(({ matrix }) => matrix).map(({ imageId }) => imageId));
  const images = imagesInUse(project, setId).filter(({ id }) => !placed.has(id));
  return images.map((image) => `${fileNameOf(image)}: left out, as it is not aligned`);
}

/** Resamples the originals once, by the stored transforms. */
export const exportAlignment: Exporter<Alignment, AlignExportOptions> = async (
  project,
  engine,
  alignment,
  options,
  target,
) => {
  if (!writesImages(options) && !options.transforms && !options.table) throw nothingChosen();
  const inputs = writesImages(options) ? renderInputs(project, alignment, options, target) : undefined;
  return exportFiles(project, target, { results: [alignment] }, async (folder) => {
    const request = { options: { ...options, compositeOnly: !options.frames }, out: folder };
    const report = inputs && (await engine.run({ operation: 'render', inputs, ...request }));
    const transforms = { ...transformsIn(project, alignment), crop: report?.crop };
    const out = new OutputFolder(folder);
    if (options.transforms) await writeTransforms(out, transforms);
    if (options.table) await out.write('transforms.csv', transformsCsv(transforms));
    if (!report) return NO_SHORTFALL;
    const skipped = leftOut(project, alignment);
    const partial = skipped.length > 0 || report.frames.some(({ reason }) => reason);
    return { warnings: [...skipped, ...report.warnings], partial };
  });
};
