import { CoalignError, inputError } from '../../../native-worker/api/errors.ts';
import type { Inputs } from '../../../native-worker/api/index.ts';
import { BACKGROUND } from '../../../native-worker/api/segment.ts';
import { OutputFolder } from '../../../native-worker/io/output-folder.ts';
import { isBlank, type Label, rgbOf, type SegmentExportOptions } from '../../api/segment.ts';
import type { Engine } from '../engine.ts';
import { exportFiles, type ExportReport, type ExportTarget } from '../export.ts';
import { distinctStems, fileNameOf, safeName } from '../names.ts';
import type { Project } from '../project.ts';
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
  const { masks, cutouts, labelImages, labelMasks, finishedOnly } = options;
  if (!(masks || cutouts || labelImages || labelMasks)) throw new CoalignError('usage', 'nothing was chosen to export');
  const images = project.images.inSet(setId);
  const stems = distinctStems(images);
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
    const warnings = await eachDraft(project, engine, drafts, async (draft, part) => {
      const index = all.indexOf(draft);
      const { labels, advice } = await labellingOf(project, part, draft.imageId);
      if (advice && !draft.finished) throw inputError(fileNameOf(images[index]), `it has no mask yet. ${advice}`);
      const files = filesFor(stems[index], labelsOf(project), valuesIn(labels), options);
      const inputs = { file: project.originalOf(images[index]), labels, edits: draft.edits, ...files };
      await part.run({ operation: 'writeMasks', inputs, options, out });
    });
    const legend = { version: LEGEND_VERSION, labels: labelsOf(project) };
    if (labelImages) await new OutputFolder(out).write('labels.json', `${JSON.stringify(legend, null, 2)}\n`);
    return { warnings, partial: warnings.length > 0 };
  });
}
