import { CoalignError, inputError } from '../../../native-worker/api/errors.ts';
import type { Inputs } from '../../../native-worker/tools/index.ts';
import { BACKGROUND } from '../../../native-worker/tools/segment/api/segment.ts';
import { OutputFolder } from '../../../native-worker/io/files/output-folder.ts';
import { isBlank, type Label, rgbOf, type SegmentExportOptions, writesAnnotations, writesPictures } from './api.ts';
import type { Engine } from '../../projects/engine.ts';
import { exportFiles, type ExportReport, exportStems, type ExportTarget } from '../../projects/export.ts';
import { fileNameOf, safeName } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';
import { eachDraft } from './batch.ts';
import { draftsIn } from './history.ts';
import { labelsOf, valuesIn } from './labels.ts';
import { labellingOf } from './solve.ts';

const LEGEND_VERSION = 1;

type Files = Pick<Inputs<'writeMasks'>, 'masks' | 'labelImage' | 'cutout'>;

/** The background is black, as viewers of label images expect. */
function paletteOf(labels: Label[]): [number, number, number][] {
  const colourOf = (value: number): string | undefined => labels.find((label) => label.value === value)?.colour;
  return Array.from({ length: 256 }, (_, value) => rgbOf((value !== BACKGROUND && colourOf(value)) || '#000000'));
}

function filesFor(stem: string, labels: Label[], present: number[], options: SegmentExportOptions): Files {
  const apart = labels.filter(({ value }) => options.labelMasks && value !== BACKGROUND && present.includes(value));
  const masks = apart.map(({ value, name }) => ({
    name: `${stem}-mask-${value}-${safeName(name.slice(0, 40))}.png`,
    label: value,
  }));
  return {
    masks: options.masks ? [{ name: `${stem}-mask.png` }, ...masks] : masks,
    labelImage: options.labelImages ? { name: `${stem}-labels.png`, palette: paletteOf(labels) } : undefined,
    cutout: options.cutouts ? `${stem}-cutout.${options.format === 'tiff' ? 'tif' : 'png'}` : undefined,
  };
}

export async function exportMasks(
  project: Project,
  engine: Engine,
  setId: number,
  options: SegmentExportOptions,
  target: ExportTarget,
): Promise<ExportReport> {
  const { labelImages, finishedOnly } = options;
  if (!writesPictures(options) && !writesAnnotations(options))
    throw new CoalignError('usage', 'nothing was chosen to export');
  const images = project.images.inSet(setId);
  const stems = exportStems(project, images, target);
  const all = draftsIn(project, setId);
  const drafts = all.filter(
    (draft, index) => !images[index].excluded && (finishedOnly ? draft.finished : !isBlank(draft)),
  );
  if (drafts.length === 0)
    throw inputError(
      project.set(setId).name,
      `it has no ${finishedOnly ? 'finished' : 'segmented'} photograph to export`,
    );

  return exportFiles(project, target, async (out) => {
    const annotated: Inputs<'writeAnnotations'>['images'] = [];
    const losses = new Set<string>();
    const failures = await eachDraft(project, engine, drafts, async (draft, part) => {
      const index = all.indexOf(draft);
      const [file, stem] = [project.originalOf(images[index]), stems[index]];
      const { labels, advice } = await labellingOf(project, part, draft.imageId);
      if (advice && !draft.finished) throw inputError(fileNameOf(images[index]), `it has no mask yet. ${advice}`);
      const inputs = {
        file,
        labels,
        edits: draft.edits,
        ...filesFor(stem, labelsOf(project), valuesIn(labels), options),
      };
      const { warnings } = await part.run({ operation: 'writeMasks', inputs, options, out });
      for (const warning of warnings) losses.add(warning);
      annotated.push({ file, stem, labels });
    });
    const legend = labelsOf(project);
    if (labelImages)
      await new OutputFolder(out).write(
        'labels.json',
        `${JSON.stringify({ version: LEGEND_VERSION, labels: legend }, null, 2)}\n`,
      );
    const { warnings = [], failed = 0 } = writesAnnotations(options)
      ? await engine.run({ operation: 'writeAnnotations', inputs: { images: annotated, legend }, options, out })
      : {};
    return { warnings: [...new Set([...failures, ...losses, ...warnings])], partial: failures.length + failed > 0 };
  });
}
