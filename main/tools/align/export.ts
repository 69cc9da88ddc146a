import { CoalignError, inputError } from '../../../native-worker/api/errors.ts';
import { OutputFolder } from '../../../native-worker/io/files/output-folder.ts';
import { transformsCsv, writeTransforms } from '../../../native-worker/io/documents/transforms.ts';
import { type AlignExportOptions, type Alignment, exportedFrames, writesImages } from './api.ts';
import type { Engine } from '../../projects/engine.ts';
import { exportFiles, type ExportReport, exportStems, type ExportTarget } from '../../projects/export.ts';
import { fileNameOf } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';
import { transformsIn } from './transfer.ts';

function render(
  project: Project,
  engine: Engine,
  { setId, outcome }: Alignment,
  options: AlignExportOptions,
  target: ExportTarget,
  out: string,
) {
  const chosen = exportedFrames(outcome, project.images.inSet(setId), options);
  if (chosen.length === 0) throw inputError(project.set(setId).name, 'it has no aligned frame to export');
  const stems = exportStems(
    project,
    chosen.map(({ image }) => image),
    target,
  );
  const frames = chosen.map(({ image, ...transform }, index) => ({
    file: project.originalOf(image),
    ...transform,
    output: stems[index],
  }));
  const lead = Math.max(
    chosen.findIndex(({ image }) => image.id === outcome.referenceId),
    0,
  );
  const inputs = { reference: outcome.size, frames, lead };
  return engine.run({ operation: 'render', inputs, options: { ...options, compositeOnly: !options.frames }, out });
}

function leftOut(project: Project, { setId, outcome }: Alignment): string[] {
  const placed = new Set(outcome.frames.filter(({ matrix }) => matrix).map(({ imageId }) => imageId));
  const images = project.images.inSet(setId).filter(({ id, excluded }) => !excluded && !placed.has(id));
  return images.map((image) => `${fileNameOf(image)}: left out, as it is not aligned`);
}

/** Resamples the originals once, by the stored transforms. */
export async function exportAlignment(
  project: Project,
  engine: Engine,
  alignment: Alignment,
  options: AlignExportOptions,
  target: ExportTarget,
): Promise<ExportReport> {
  if (!writesImages(options) && !options.transforms && !options.table)
    throw new CoalignError('usage', 'nothing was chosen to export');
  return exportFiles(project, target, async (folder) => {
    const report = writesImages(options)
      ? await render(project, engine, alignment, options, target, folder)
      : undefined;
    const transforms = { ...transformsIn(project, alignment), crop: report?.crop };
    const out = new OutputFolder(folder);
    if (options.transforms) await writeTransforms(out, transforms);
    if (options.table) await out.write('transforms.csv', transformsCsv(transforms));
    if (!report) return { warnings: [], partial: false };
    const skipped = leftOut(project, alignment);
    const partial = skipped.length > 0 || report.frames.some(({ reason }) => reason);
    return { warnings: [...skipped, ...report.warnings], partial };
  });
}
