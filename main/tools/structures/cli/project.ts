import { CoalignError } from '../../../../native-worker/api/errors.ts';
import { inUse } from '../../../api/results.ts';
import { parseWhole } from '../../../cli/flags.ts';
import {
  addResultFlag,
  photoNamed,
  photosChosen,
  type ProjectExport,
  type ProjectRun,
  resultChosen,
  type SetJob,
  withFlags,
} from '../../../cli/project/tool.ts';
import {
  type Structures,
  structuresExportOptions,
  type StructuresExportOptions,
  structuresOptions,
  summaryOf,
} from '../api.ts';
import { alignOnPlane, exportStructures, sendToSegment } from '../hand-over.ts';
import { findInPhoto, findInPoints } from '../run.ts';
import { structureResults } from '../store.ts';

/** Runs with the setup saved by the app, and the flags on top. */
function find(job: SetJob): Promise<Structures> {
  const { project, engine, set, flags } = job;
  const saved = structureResults.setup(project, set.id);
  const options = structuresOptions.parse(withFlags(saved.options, job, structuresOptions));
  if (typeof flags.points === 'string') return findInPoints(project, engine, set.id, flags.points, { options });
  const image = photoNamed(job, flags.image);
  const otherId = flags.with === undefined ? saved.otherId : photoNamed(job, flags.with).id;
  if (flags.with !== undefined && otherId === image.id)
    throw new CoalignError('usage', '--with must name another photograph');
  return findInPhoto(project, engine, image, { options, otherId });
}

export const projectRun: ProjectRun = {
  options: [structuresOptions],
  addFlags: (command) =>
    command
      .option('--image <name>', 'The file name of the photograph to search. (default: the first)')
      .option('--with <name>', 'The photograph to match it with, for planes and motions. (default: the next)')
      .option('--points <file>', 'A CSV file to fit, in place of a photograph.')
      .option('--align-on <plane>', 'Also give Align a result that follows this plane.', parseWhole(1))
      .option('--to-segment', 'Also make the regions the labels of the photograph in Segment.'),
  suits: (job) => inUse(photosChosen(job, job.flags.image)).length > 0,

  async run(job) {
    const { project, engine, flags } = job;
    const result = await find(job);
    if (typeof flags.alignOn === 'number') alignOnPlane(project, result, flags.alignOn);
    if (flags.toSegment) await sendToSegment(project, engine, result);
    const { fit, regions, warnings } = result.outcome;
    return {
      lines: [`${result.title}: ${summaryOf(result)}`, ...warnings],
      data: { result: result.id, models: fit?.models, regions: regions?.models, coding: regions?.coding },
    };
  },
};

export const projectExport: ProjectExport<Structures, StructuresExportOptions> = {
  options: structuresExportOptions,
  addFlags: addResultFlag,
  subjectOf: (job) => resultChosen(structureResults, job),
  write: exportStructures,
};
