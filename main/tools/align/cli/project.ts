import { Option } from 'commander';
import { CoalignError } from '../../../../native-worker/api/errors.ts';
import { box } from '../../../../native-worker/api/geometry.ts';
import { alignOptions } from '../../../../native-worker/tools/align/api/align.ts';
import { parseBox } from '../../../cli/flags.ts';
import {
  addResultFlag,
  type ProjectExport,
  type ProjectRun,
  resultChosen,
  type SetJob,
  withFlags,
  withNames,
} from '../../../cli/project/tool.ts';
import { cropFlag } from '../../../cli/solver-command.ts';
import { fileNameOf } from '../../../projects/names.ts';
import { alignExportOptions, type AlignExportOptions, type Alignment, type AlignSetup, referenceOf } from '../api.ts';
import { exportAlignment } from '../export.ts';
import { alignSet } from '../run.ts';
import { alignments } from '../store.ts';
import { applyFile } from '../transfer.ts';

/** Returns the setup that the app saved, with the flags on top. */
function setupFor(job: SetJob): AlignSetup {
  const { project, set, images, flags } = job;
  const saved = alignments.setup(project, set.id);
  const setup = { ...saved, options: withFlags(saved.options, job, alignOptions) };
  if (flags.reference !== undefined) {
    const named = images.find((image) => fileNameOf(image) === flags.reference);
    if (!named)
      throw new CoalignError('usage', `${set.name} has no included photograph ${JSON.stringify(flags.reference)}`);
    if (named !== referenceOf(images, saved)) Object.assign(setup, { referenceId: named.id, hints: {}, area: 'all' });
  }
  if (flags.region) return { ...setup, area: 'region', region: box.parse(flags.region) };
  return flags.mask ? { ...setup, area: 'mask' } : setup;
}

export const projectRun: ProjectRun = {
  options: [alignOptions],
  addFlags: (command) =>
    command
      .option('--reference <name>', 'The file name of the photograph that stays where it is.')
      .option('--region <x,y,width,height>', 'Align on this part of the reference only.', parseBox)
      .addOption(new Option('--mask', 'Align on the subject that was segmented in the reference.').conflicts('region'))
      .option('--transforms <file>', 'Measure nothing, and take the transforms from this file.'),
  suits: ({ images }) => images.length >= 2,

  async run(job) {
    const { project, engine, set, flags } = job;
    const { id, outcome } = await (typeof flags.transforms === 'string'
      ? applyFile(project, flags.transforms, set.id)
      : alignSet(project, engine, set.id, setupFor(job)));
    const frames = withNames(job, outcome.frames);
    return {
      lines: frames.map(({ name, verdict, reason }) => `${verdict.padEnd(8)}  ${name}  ${reason}`),
      data: { result: id, frames },
      partial: frames.some(({ verdict }) => verdict === 'failed'),
    };
  },
};

export const projectExport: ProjectExport<Alignment, AlignExportOptions> = {
  options: alignExportOptions,
  addFlags: (command) => addResultFlag(command).addOption(cropFlag()),
  subjectOf: (job) => resultChosen(alignments, job),
  write: (project, engine, alignment, options, target, { crop }) =>
    exportAlignment(project, engine, alignment, crop ? { ...options, canvas: 'common' } : options, target),
};
