import { Option } from 'commander';
import { CoalignError, inputError } from '../../../../native-worker/api/errors.ts';
import { box } from '../../../../native-worker/api/geometry.ts';
import { GUESS_FORMS } from '../../../../native-worker/tools/segment/api/refine.ts';
import { segmentOptions } from '../../../../native-worker/tools/segment/api/segment.ts';
import { parseBox } from '../../../cli/flags.ts';
import {
  photosChosen,
  type ProjectExport,
  type ProjectRun,
  type SetJob,
  withFlags,
} from '../../../cli/project/tool.ts';
import { warn } from '../../../cli/terminal.ts';
import { eachPhoto } from '../../../projects/each-photo.ts';
import { fileNameOf } from '../../../projects/names.ts';
import { importAnnotations } from '../annotations.ts';
import { type Draft, isBlank, type MaskSource, segmentExportOptions, type SegmentExportOptions } from '../api.ts';
import { exportMasks } from '../export.ts';
import { addStep, draftOf, draftsIn } from '../history.ts';
import { importGuesses } from '../import.ts';
import { valuesIn } from '../labels.ts';
import { loadSettings, saveOptions } from '../settings.ts';
import { keep, labellingOf, recipeFor, solve } from '../solve.ts';

const GUESS_NOUNS = { mask: 'rough masks', labels: 'rough label PNGs', probabilities: '.npy probabilities' };

const ANNOTATIONS = 'Import COCO, labelme, VOC or label PNGs as they are, from a file or folder.';

function chosenDrafts(job: SetJob): Draft[] {
  const { project, set, flags } = job;
  const chosen = photosChosen(job, flags.image);
  if (flags.image !== undefined && chosen.length === 0)
    throw new CoalignError('usage', `${set.name} has no photograph ${JSON.stringify(flags.image)}`);
  return chosen.map(({ id }) => draftOf(project, id));
}

/** The project keeps them, or its masks would change back as soon as the app or an export looked at them. */
function keepOptions(job: SetJob, sources: Set<MaskSource>): void {
  for (const source of sources)
    saveOptions(job.project, source, withFlags(loadSettings(job.project, source).options, job, segmentOptions));
}

/** A box that can't be solved leaves no step behind. */
async function addBox({ project, engine, flags }: SetJob, draft: Draft): Promise<void> {
  const edit = { kind: 'box', label: 1, box: box.parse(flags.box) } as const;
  const recipe = recipeFor(project, { ...draft, edits: [...draft.edits, edit] });
  const labelling = await solve(project, engine, recipe);
  addStep(project, draft.imageId, edit);
  keep(project, draft.imageId, recipe, labelling);
}

async function importFolder(job: SetJob): Promise<string[]> {
  if (typeof job.flags.annotations === 'string') {
    const { skipped, failures } = await importAnnotations(job.project, job.engine, job.set.id, job.flags.annotations);
    if (!job.flags.quiet) skipped.forEach(warn);
    return failures;
  }
  const form = GUESS_FORMS.find((name) => job.flags[name] !== undefined);
  if (!form) return [];
  keepOptions(job, new Set([form === 'mask' ? 'labels' : form]));
  return (await importGuesses(job.project, job.engine, job.set.id, form, String(job.flags[form]))).failures;
}

export const projectRun: ProjectRun = {
  options: [segmentOptions],
  suits: ({ project, set, flags }) =>
    project.images.inSet(set.id).some((image) => {
      if (flags.image !== undefined) return fileNameOf(image) === flags.image;
      const bringsMarks = ['box', 'annotations', ...GUESS_FORMS].some((name) => name in flags);
      return bringsMarks || !isBlank(draftOf(project, image.id));
    }),

  addFlags(command) {
    command
      .option('--image <name>', 'The file name of the one photograph to work on.')
      .option('--box <x,y,width,height>', 'Draw this box on each unfinished photograph.', parseBox);
    for (const form of GUESS_FORMS) {
      const help = `Import and refine ${GUESS_NOUNS[form]}, named after the photographs.`;
      const others = GUESS_FORMS.filter((other) => other !== form);
      command.addOption(new Option(`--${form} <folder>`, help).conflicts(['image', 'box', ...others]));
    }
    command.addOption(new Option('--annotations <path>', ANNOTATIONS).conflicts(['image', 'box', ...GUESS_FORMS]));
  },

  async run(job) {
    const { project, engine, set, flags } = job;
    const unread = await importFolder(job);
    const drafts = chosenDrafts(job).filter((draft) => flags.box !== undefined || !isBlank(draft));
    if (drafts.length === 0)
      throw inputError(set.name, 'nothing is marked in it; draw in the app, or give --box or --mask');
    keepOptions(job, new Set(drafts.map(({ source }) => source)));
    const { values: images, failures: unsolved } = await eachPhoto(project, engine, drafts, async (draft, part) => {
      const { imageId, finished } = draft;
      const name = fileNameOf(project.image(imageId));
      if (flags.box && !finished) await addBox({ ...job, engine: part }, draft);
      const { labels, summary, advice } = await labellingOf(project, part, imageId);
      if (advice && !finished) throw inputError(name, `it has no mask yet. ${advice}`);
      return { name, labels: valuesIn(labels), finished, energy: summary?.energy };
    });
    const failures = [...unread, ...unsolved.values()];
    const lines = images.map(({ name, finished }) => `${finished ? 'finished ' : 'segmented'}  ${name}`);
    return {
      lines: [...lines, ...failures.map((why) => `failed     ${why}`)],
      data: { images, failures },
      partial: failures.length > 0,
    };
  },
};

export const projectExport: ProjectExport<number, SegmentExportOptions> = {
  options: segmentExportOptions,
  suits: ({ project, set }) => !draftsIn(project, set.id).every(isBlank),
  subjectOf: ({ set }) => set.id,
  write: exportMasks,
};
