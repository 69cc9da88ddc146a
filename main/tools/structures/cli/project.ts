import { CoalignError, inputError } from '../../../../native-worker/api/errors.ts';
import { optionsAmong } from '../../../api/options.ts';
import { type Structures, structuresExportOptions, structuresOptions, summaryOf } from '../api.ts';
import { fileNameOf } from '../../../projects/names.ts';
import { alignOnPlane, exportStructures, sendToSegment } from '../hand-over.ts';
import { loadSetup, loadStructures, resultIdsIn } from '../results.ts';
import { findInPhoto, findInPoints } from '../run.ts';
import { addOptionFlags, parseWhole } from '../../../cli/flags.ts';
import { photoNamed } from '../../../cli/project/lookup.ts';
import type { ProjectTool, SetJob } from '../../../cli/project/tool.ts';

/** Runs with the setup saved by the app, and the flags on top. */
function find(job: SetJob): Promise<Structures> {
  const { project, engine, set, flags } = job;
  const saved = loadSetup(project, set.id);
  const options = structuresOptions.parse({ ...saved.options, ...optionsAmong(flags, structuresOptions) });
  if (typeof flags.points === 'string') return findInPoints(project, engine, set.id, flags.points, { options });
  const { id } = photoNamed(job, flags.image);
  const otherId = flags.with === undefined ? saved.otherId : photoNamed(job, flags.with).id;
  if (flags.with !== undefined && otherId === id)
    throw new CoalignError('usage', '--with must name another photograph');
  return findInPhoto(project, engine, id, { options, otherId });
}

export const structuresTool: ProjectTool = {
  name: 'structures',
  canRun: (project, { id }, { image }) =>
    project.images.inSet(id).some((each) => !each.excluded && (image === undefined || fileNameOf(each) === image)),
  canExport: (project, { id }, { result }) =>
    resultIdsIn(project, id).some((each) => result === undefined || each === result),

  addRunFlags(command) {
    command
      .option('--image <name>', 'The file name of the photograph to search. (default: the first)')
      .option('--with <name>', 'The photograph to match it with, for planes and motions. (default: the next)')
      .option('--points <file>', 'A CSV file to fit, in place of a photograph.')
      .option('--align-on <plane>', 'Also give Align a result that follows this plane.', parseWhole(1))
      .option('--to-segment', 'Also make the regions the labels of the photograph in Segment.');
    addOptionFlags(command, structuresOptions);
  },

  addExportFlags(command) {
    command.option('--result <id>', 'An earlier result, as `list` numbers them. (default: the newest)', parseWhole(1));
    addOptionFlags(command, structuresExportOptions);
  },

  async run(job) {
    const { project, engine, flags } = job;
    const result = await find(job);
    if (typeof flags.alignOn === 'number') alignOnPlane(project, result, flags.alignOn);
    if (flags.toSegment) await sendToSegment(project, engine, result);
    const { fit, regions, warnings } = result.outcome;
    return {
      lines: [`${result.title}: ${summaryOf(result)}`, ...warnings],
      data: { result: result.id, models: fit?.models, regions: regions?.models, coding: regions?.coding },
      partial: false,
    };
  },

  export({ project, set, flags }, target) {
    const id = resultIdsIn(project, set.id).find((each) => flags.result === undefined || each === flags.result);
    if (id === undefined) throw inputError(set.name, 'it has no such result of Structures');
    const options = structuresExportOptions.parse(optionsAmong(flags, structuresExportOptions));
    return exportStructures(project, loadStructures(project, id), options, target);
  },
};
