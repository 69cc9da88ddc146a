import { Option } from 'commander';
import { CoalignError } from '../../../../native-worker/api/errors.ts';
import { box } from '../../../../native-worker/api/geometry.ts';
import { findOptions } from '../../../../native-worker/tools/find/api/find.ts';
import { parseBox, parseNumber } from '../../../cli/flags.ts';
import {
  addResultFlag,
  photoNamed,
  type ProjectExport,
  type ProjectRun,
  resultChosen,
  type SetJob,
  withFlags,
  withNames,
} from '../../../cli/project/tool.ts';
import { findExportOptions, type FindExportOptions, type ReviewedSearch, type TemplateSource } from '../api.ts';
import { exportMatches } from '../export.ts';
import { searchSet } from '../run.ts';
import { searches, withReview } from '../store.ts';
import { importTemplate } from '../template.ts';

/** A template may be drawn in a photograph that is excluded from the search. */
const idOf = (job: SetJob, name: unknown): number => photoNamed(job, name, job.project.images.inSet(job.set.id)).id;

async function templateIn(job: SetJob): Promise<TemplateSource | undefined> {
  const { project, engine, flags } = job;
  if (flags.source !== undefined && !flags.box) throw new CoalignError('usage', '--source needs a --box');
  if (typeof flags.template === 'string') return importTemplate(project, engine, flags.template);
  return flags.box ? { kind: 'box', imageId: idOf(job, flags.source), box: box.parse(flags.box) } : undefined;
}

export const projectRun: ProjectRun = {
  options: [findOptions],
  addFlags: (command) =>
    command
      .option('--box <x,y,width,height>', 'The template, as a box in a photograph of the set.', parseBox)
      .option('--source <name>', 'The file name of the photograph that the box is in. (default: the first)')
      .addOption(new Option('--template <image>', 'The template, as a file.').conflicts('box'))
      .option('--only <name>', 'Search only the photograph of this file name.'),
  suits: ({ project, set, images, flags }) =>
    images.length > 0 && Boolean(flags.template ?? flags.box ?? searches.setup(project, set.id).template),

  async run(job) {
    const { project, engine, set, flags } = job;
    const saved = searches.setup(project, set.id);
    const only = flags.only === undefined ? undefined : idOf(job, flags.only);
    const { id, outcome } = await searchSet(project, engine, set.id, only, {
      scope: only === undefined ? 'set' : 'image',
      options: withFlags(saved.options, job, findOptions),
      template: (await templateIn(job)) ?? saved.template,
    });
    const images = withNames(job, outcome.images);
    const lines = images.map(
      ({ name, method, error, reason }) => `${(method ?? 'failed').padEnd(10)}  ${name}  ${error ?? reason}`,
    );
    return { lines, data: { result: id, images }, partial: images.some(({ error }) => error) };
  },
};

const MIN_SCORE = 'Leave out weaker matches, unless accepted. (default: the filter set in the app)';

export const projectExport: ProjectExport<ReviewedSearch, FindExportOptions> = {
  options: findExportOptions,
  addFlags: (command) => addResultFlag(command).option('--min-score <number>', MIN_SCORE, parseNumber),
  subjectOf(job) {
    const search = resultChosen(searches, job);
    const reviewed = search && withReview(job.project, search);
    if (reviewed && typeof job.flags.minScore === 'number') reviewed.review.minScore = job.flags.minScore;
    return reviewed;
  },
  write: exportMatches,
};
