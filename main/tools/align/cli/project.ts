import { Option } from 'commander';
import { alignOptions } from '../../../../native-worker/tools/align/api/align.ts';
import { CoalignError, inputError } from '../../../../native-worker/api/errors.ts';
import { box } from '../../../../native-worker/api/geometry.ts';
import { alignExportOptions, type AlignSetup, referenceOf } from '../api.ts';
import { optionsAmong } from '../../../api/options.ts';
import { exportAlignment } from '../export.ts';
import { latestAlignment, loadAlignment, loadSetup } from '../results.ts';
import { alignSet } from '../run.ts';
import { applyFile } from '../transfer.ts';
import { fileNameOf } from '../../../projects/names.ts';
import { addOptionFlags, parseBox, parseWhole } from '../../../cli/flags.ts';
import { cropFlag } from '../../../cli/solver-command.ts';
import type { ProjectTool, SetJob } from '../../../cli/project/tool.ts';

/** The setup saved by the app, with the flags on top. */
function setupFor({ project, set, flags }: SetJob): AlignSetup {
  const saved = loadSetup(project, set.id);
  const setup = { ...saved, options: { ...saved.options, ...optionsAmong(flags, alignOptions) } };
  if (flags.reference !== undefined) {
    const images = project.images.inSet(set.id);
    const named = images.find((image) => fileNameOf(image) === flags.reference && !image.excluded);
    if (!named)
      throw new CoalignError('usage', `${set.name} has no included photograph ${JSON.stringify(flags.reference)}`);
    if (named !== referenceOf(images, saved)) Object.assign(setup, { referenceId: named.id, hints: {}, area: 'all' });
  }
  if (flags.region) return { ...setup, area: 'region', region: box.parse(flags.region) };
  return flags.mask ? { ...setup, area: 'mask' } : setup;
}

export const alignTool: ProjectTool = {
  name: 'align',
  canRun: (project, { id }) => project.images.inSet(id).filter(({ excluded }) => !excluded).length >= 2,
  canExport: (project, { id }, { result }) =>
    typeof result === 'number'
      ? loadAlignment(project, result).setId === id
      : latestAlignment(project, id) !== undefined,

  addRunFlags(command) {
    command
      .option('--reference <name>', 'The file name of the photograph that stays where it is.')
      .option('--region <x,y,width,height>', 'Align on this part of the reference only.', parseBox)
      .addOption(new Option('--mask', 'Align on the subject that was segmented in the reference.').conflicts('region'))
      .option('--transforms <file>', 'Measure nothing, and take the transforms from this file.');
    addOptionFlags(command, alignOptions);
  },

  addExportFlags(command) {
    command
      .option('--result <id>', 'An earlier result, as `list` numbers them. (default: the newest)', parseWhole(1))
      .addOption(cropFlag());
    addOptionFlags(command, alignExportOptions);
  },

  async run(job) {
    const { project, engine, set, flags } = job;
    const { id, outcome } = await (typeof flags.transforms === 'string'
      ? applyFile(project, flags.transforms, set.id)
      : alignSet(project, engine, set.id, setupFor(job)));
    const frames = outcome.frames.map((frame) => ({ name: fileNameOf(project.image(frame.imageId)), ...frame }));
    return {
      lines: frames.map(({ name, verdict, reason }) => `${verdict.padEnd(8)}  ${name}  ${reason}`),
      data: { result: id, frames },
      partial: frames.some(({ verdict }) => verdict === 'failed'),
    };
  },

  export({ project, engine, set, flags }, target) {
    const alignment =
      typeof flags.result === 'number' ? loadAlignment(project, flags.result) : latestAlignment(project, set.id);
    if (!alignment) throw inputError(set.name, 'it has not been aligned yet');
    if (alignment.setId !== set.id) throw new CoalignError('usage', `result ${alignment.id} is not of ${set.name}`);
    const options = alignExportOptions.parse(
      optionsAmong(flags.crop ? { ...flags, canvas: 'common' } : flags, alignExportOptions),
    );
    return exportAlignment(project, engine, alignment, options, target);
  },
};
