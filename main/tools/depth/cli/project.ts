import { InvalidArgumentError } from 'commander';
import type { ImageRow } from '../../../../db/images.ts';
import { depthSettings } from '../../../../native-worker/tools/depth/api/depth.ts';
import { CoalignError, inputError } from '../../../../native-worker/api/errors.ts';
import { type Depth, depthExportOptions, describeDepth } from '../api.ts';
import { optionsAmong } from '../../../api/options.ts';
import { exportDepths, newestDepths, selectByDepth } from '../hand-over.ts';
import { depthsIn, loadSetup } from '../results.ts';
import { findDepth } from '../run.ts';
import { fileNameOf } from '../../../projects/names.ts';
import type { Project } from '../../../projects/project.ts';
import { addOptionFlags, parseNumber, parseWhole } from '../../../cli/flags.ts';
import { photoNamed } from '../../../cli/project/lookup.ts';
import type { ProjectTool, SetJob } from '../../../cli/project/tool.ts';

function parseSpan(text: string): number[] {
  const span = text.split(',').map(parseNumber);
  if (span.length !== 2 || span[0] > span[1]) throw new InvalidArgumentError('It must be least,greatest.');
  return span;
}

const inUse = (project: Project, setId: number): ImageRow[] =>
  project.images.inSet(setId).filter(({ excluded }) => !excluded);

const chosenResults = (project: Project, setId: number, { result }: SetJob['flags']): Depth[] =>
  result === undefined ? newestDepths(project, setId) : depthsIn(project, setId).filter(({ id }) => id === result);

export const depthTool: ProjectTool = {
  name: 'depth',
  canRun(project, { id }, { image }) {
    const images = inUse(project, id);
    return images.length > 1 && images.some((each) => image === undefined || fileNameOf(each) === image);
  },
  canExport: (project, { id }, flags) => chosenResults(project, id, flags).length > 0,

  addRunFlags(command) {
    command
      .option('--image <name>', 'The file name of the photograph whose depth is wanted. (default: the first)')
      .option('--with <name>', 'The other photograph of the pair. (default: the next)')
      .option('--row', 'Take the whole set as a row of rectified views.')
      .option('--select <least,greatest>', 'Also give Segment a mask of these disparities.', parseSpan);
    addOptionFlags(command, depthSettings);
  },

  addExportFlags(command) {
    command.option('--result <id>', 'One result, as `list` numbers them. (default: the newest of each)', parseWhole(1));
    addOptionFlags(command, depthExportOptions);
  },

  async run(job) {
    const { project, engine, set, flags } = job;
    const saved = loadSetup(project, set.id);
    const image = photoNamed(job, flags.image);
    const other = flags.with === undefined ? undefined : photoNamed(job, flags.with);
    if (other && (other.id === image.id || flags.row))
      throw new CoalignError('usage', '--with must name another photograph, and does not go with --row');
    const result = await findDepth(project, engine, image, {
      options: { ...saved.options, ...optionsAmong(flags, depthSettings) },
      otherId: other?.id ?? saved.otherId,
      row: flags.row === true || (saved.row && !other),
    });
    if (flags.select) await selectByDepth(project, engine, result, flags.select as [number, number]);
    const { id, title, outcome } = result;
    return {
      lines: [`${title}: ${describeDepth(outcome)}`, ...outcome.warnings],
      data: { result: id, ...outcome },
      partial: false,
    };
  },

  export({ project, engine, set, flags }, target) {
    const results = chosenResults(project, set.id, flags);
    if (results.length === 0) throw inputError(set.name, 'it has no such result of Depth');
    const options = depthExportOptions.parse(optionsAmong(flags, depthExportOptions));
    return exportDepths(project, engine, results, options, target);
  },
};
