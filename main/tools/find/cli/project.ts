import { Option } from 'commander';
import type { ImageRow } from '../../../../db/images.ts';
import { CoalignError, inputError } from '../../../../native-worker/api/errors.ts';
import { findOptions } from '../../../../native-worker/tools/find/api/find.ts';
import { box } from '../../../../native-worker/api/geometry.ts';
import { findExportOptions, type TemplateSource } from '../api.ts';
import { optionsAmong } from '../../../api/options.ts';
import { exportMatches } from '../export.ts';
import { latestSearch, loadReview, loadSearch, loadSetup } from '../results.ts';
import { searchSet } from '../run.ts';
import { importTemplate } from '../template.ts';
import { fileNameOf } from '../../../projects/names.ts';
import { addOptionFlags, parseBox, parseNumber, parseWhole } from '../../../cli/flags.ts';
import type { ProjectTool, SetJob } from '../../../cli/project/tool.ts';

function photoNamed({ project, set }: SetJob, name: unknown): ImageRow {
  const named = project.images.inSet(set.id).find((image) => name === undefined || fileNameOf(image) === name);
  if (!named) throw inputError(set.name, `it has no photograph ${JSON.stringify(name ?? 'yet')}`);
  return named;
}

async function templateIn(job: SetJob): Promise<TemplateSource | undefined> {
  const { project, engine, flags } = job;
  if (flags.source !== undefined && !flags.box) throw new CoalignError('usage', '--source needs a --box');
  if (typeof flags.template === 'string') return importTemplate(project, engine, flags.template);
  return flags.box ? { kind: 'box', imageId: photoNamed(job, flags.source).id, box: box.parse(flags.box) } : undefined;
}

export const findTool: ProjectTool = {
  name: 'find',
  canRun: (project, { id }, flags) =>
    project.images.inSet(id).some(({ excluded }) => !excluded) &&
    Boolean(flags.template ?? flags.box ?? loadSetup(project, id).template),
  canExport: (project, { id }, { result }) =>
    typeof result === 'number' ? loadSearch(project, result).setId === id : latestSearch(project, id) !== undefined,

  addRunFlags(command) {
    command
      .option('--box <x,y,width,height>', 'The template, as a box in a photograph of the set.', parseBox)
      .option('--source <name>', 'The file name of the photograph that the box is in. (default: the first)')
      .addOption(new Option('--template <image>', 'The template, as a file.').conflicts('box'))
      .option('--only <name>', 'Search only the photograph of this file name.');
    addOptionFlags(command, findOptions);
  },

  addExportFlags(command) {
    command
      .option('--result <id>', 'An earlier result, as `list` numbers them. (default: the newest)', parseWhole(1))
      .option(
        '--min-score <number>',
        'Leave out weaker matches, unless accepted. (default: the filter set in the app)',
        parseNumber,
      );
    addOptionFlags(command, findExportOptions);
  },

  async run(job) {
    const { project, engine, set, flags } = job;
    const saved = loadSetup(project, set.id);
    const only = flags.only === undefined ? undefined : photoNamed(job, flags.only).id;
    const { id, outcome } = await searchSet(project, engine, set.id, only, {
      scope: only === undefined ? 'set' : 'image',
      options: { ...saved.options, ...optionsAmong(flags, findOptions) },
      template: (await templateIn(job)) ?? saved.template,
    });
    const images = outcome.images.map((image) => ({ name: fileNameOf(project.image(image.imageId)), ...image }));
    return {
      lines: images.map(
        ({ name, method, error, reason }) => `${(method ?? 'failed').padEnd(10)}  ${name}  ${error ?? reason}`,
      ),
      data: { result: id, images },
      partial: images.some(({ error }) => error),
    };
  },

  export({ project, engine, set, flags }, target) {
    const search = typeof flags.result === 'number' ? loadSearch(project, flags.result) : latestSearch(project, set.id);
    if (!search) throw inputError(set.name, 'it has not been searched yet');
    if (search.setId !== set.id) throw new CoalignError('usage', `result ${search.id} is not of ${set.name}`);
    const review = loadReview(project, search);
    if (typeof flags.minScore === 'number') review.minScore = flags.minScore;
    return exportMatches(
      project,
      engine,
      search,
      findExportOptions.parse(optionsAmong(flags, findExportOptions)),
      target,
      review,
    );
  },
};
