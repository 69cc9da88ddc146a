import { join } from 'node:path';
import type { Label } from '../../../db/labels.ts';
import { inputError } from '../../../native-worker/api/errors.ts';
import { BACKGROUND, type LabelRuns } from '../../../native-worker/tools/segment/api/segment.ts';
import { eachPhoto } from '../../projects/each-photo.ts';
import { exportFiles, exportStems } from '../../projects/export.ts';
import { type Exporter, nothingChosen, writeRecord } from '../../projects/exporter.ts';
import { fileNameOf, safeName } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';
import { isBlank, rgbOf, type SegmentExportOptions, writesAnnotations, writesPictures } from './api.ts';
import { draftOf, draftsIn } from './history.ts';
import { labelsOf, valuesIn } from './labels.ts';
import { labellingOf } from './solve.ts';

const LEGEND_VERSION = 1;

type Pictures = Pick<SegmentExportOptions, 'masks' | 'cutouts' | 'labelImages' | 'format'> & { labelMasks?: boolean };

/** The background is black, as viewers of label images expect. */
function paletteOf(labels: Label[]): [number, number, number][] {
  const colourOf = (value: number): string | undefined => labels.find((label) => label.value === value)?.colour;
  return Array.from({ length: 256 }, (_, value) => rgbOf((value !== BACKGROUND && colourOf(value)) || '#000000'));
}

/** Says which files to write of one photograph's labels, and what to call them. */
export function maskInputs(project: Project, imageId: number, stem: string, labels: LabelRuns, options: Pictures) {
  const [legend, present] = [labelsOf(project), valuesIn(labels)];
  const apart = legend.filter(({ value }) => options.labelMasks && value !== BACKGROUND && present.includes(value));
  const masks = apart.map(({ value, name }) => ({
    name: `${stem}-mask-${value}-${safeName(name.slice(0, 40))}.png`,
    label: value,
  }));
  return {
    file: project.originalOf(project.image(imageId)),
    labels,
    edits: draftOf(project, imageId).edits,
    masks: options.masks ? [{ name: `${stem}-mask.png` }, ...masks] : masks,
    labelImage: options.labelImages ? { name: `${stem}-labels.png`, palette: paletteOf(legend) } : undefined,
    cutout: options.cutouts ? `${stem}-cutout.${options.format === 'tiff' ? 'tif' : 'png'}` : undefined,
  };
}

export const exportMasks: Exporter<number, SegmentExportOptions> = async (project, engine, setId, options, target) => {
  const { labelImages, finishedOnly } = options;
  if (!writesPictures(options) && !writesAnnotations(options)) throw nothingChosen();
  const images = project.images.inSet(setId);
  const stems = exportStems(project, images, target);
  const all = draftsIn(project, setId);
  const drafts = all.filter(
    (draft, index) => !images[index].excluded && (finishedOnly ? draft.finished : !isBlank(draft)),
  );
  const wanted = finishedOnly ? 'finished' : 'segmented';
  if (drafts.length === 0) throw inputError(project.set(setId).name, `it has no ${wanted} photograph to export`);

  return exportFiles(project, target, { marked: drafts }, async (out) => {
    const { values, failures } = await eachPhoto(project, engine, drafts, async (draft, part) => {
      const index = all.indexOf(draft);
      const stem = stems[index];
      const { labels, advice } = await labellingOf(project, part, draft.imageId);
      if (advice && !draft.finished) throw inputError(fileNameOf(images[index]), `it has no mask yet. ${advice}`);
      const inputs = maskInputs(project, draft.imageId, stem, labels, options);
      const { warnings } = await part.run({ operation: 'writeMasks', inputs, options, out });
      return { image: { file: inputs.file, stem, labels }, warnings };
    });
    const [annotated, losses] = [values.map(({ image }) => image), values.flatMap(({ warnings }) => warnings)];
    const legend = labelsOf(project);
    if (labelImages) await writeRecord(join(out, 'labels.json'), { version: LEGEND_VERSION, labels: legend });
    const { warnings = [], failed = 0 } = writesAnnotations(options)
      ? await engine.run({ operation: 'writeAnnotations', inputs: { images: annotated, legend }, options, out })
      : {};
    const lost = new Set([...failures.values(), ...losses, ...warnings]);
    return { warnings: [...lost], partial: failures.size + failed > 0 };
  });
};
