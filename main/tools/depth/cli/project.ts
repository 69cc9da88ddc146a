import { InvalidArgumentError } from 'commander';
import { CoalignError } from '../../../../native-worker/api/errors.ts';
import { depthSettings } from '../../../../native-worker/tools/depth/api/depth.ts';
import { inUse } from '../../../api/results.ts';
import { parseNumber } from '../../../cli/flags.ts';
import {
  addResultFlag,
  photoNamed,
  photosChosen,
  type ProjectExport,
  type ProjectRun,
  resultsChosen,
  withFlags,
} from '../../../cli/project/tool.ts';
import { depthExportOptions, type DepthExportOptions, type DepthRun, describeDepth } from '../api.ts';
import { exportDepths, selectByDepth } from '../hand-over.ts';
import { findDepth } from '../run.ts';
import { depths } from '../store.ts';

function parseSpan(text: string): number[] {
  const span = text.split(',').map(parseNumber);
  if (span.length !== 2 || span[0] > span[1]) throw new InvalidArgumentError('It must be least,greatest.');
  return span;
}

export const projectRun: ProjectRun = {
  options: [depthSettings],
  addFlags: (command) =>
    command
      .option('--image <name>', 'The file name of the photograph whose depth is wanted. (default: the first)')
      .option('--with <name>', 'The other photograph of the pair. (default: the next)')
      .option('--row', 'Take the whole set as a row of rectified views.')
      .option('--select <least,greatest>', 'Also give Segment a mask of these disparities.', parseSpan),
  suits: (job) => job.images.length > 1 && inUse(photosChosen(job, job.flags.image)).length > 0,

  async run(job) {
    const { project, engine, set, flags } = job;
    const saved = depths.setup(project, set.id);
    const image = photoNamed(job, flags.image);
    const other = flags.with === undefined ? undefined : photoNamed(job, flags.with);
    if (other && (other.id === image.id || flags.row))
      throw new CoalignError('usage', '--with must name another photograph, and does not go with --row');
    const result = await findDepth(project, engine, image, {
      options: withFlags(saved.options, job, depthSettings),
      otherId: other?.id ?? saved.otherId,
      row: flags.row === true || (saved.row && !other),
    });
    if (flags.select) await selectByDepth(project, engine, result, flags.select as [number, number]);
    const { id, title, outcome } = result;
    return { lines: [`${title}: ${describeDepth(outcome)}`, ...outcome.warnings], data: { result: id, ...outcome } };
  },
};

export const projectExport: ProjectExport<DepthRun[], DepthExportOptions> = {
  options: depthExportOptions,
  addFlags: (command) => addResultFlag(command, 'the newest of each'),
  subjectOf: (job) => resultsChosen(depths, job),
  write: exportDepths,
};
