import { Option } from 'commander';
import { placeOptions, readOptions, trainOptions } from '../../../../native-worker/tools/landmarks/api/landmarks.ts';
import { optionsAmong } from '../../../api/options.ts';
import { collect, parseWhole } from '../../../cli/flags.ts';
import {
  type ProjectExport,
  type ProjectRun,
  resultChosen,
  type SetJob,
  withFlags,
  withNames,
} from '../../../cli/project/tool.ts';
import { warn } from '../../../cli/terminal.ts';
import { landmarksExportOptions, type LandmarksExportOptions, type StoredModel } from '../api.ts';
import { exportLandmarks, type LandmarksSource } from '../export.ts';
import { fitSet } from '../fit.ts';
import { importPoints } from '../import.ts';
import { isExample, markingsIn } from '../markings.ts';
import { importModel, models, trainOnSet } from '../models.ts';

const POINTS = 'Import examples first: a .pts, TPS or CSV file, or a folder of them; may be repeated.';

async function modelFor(job: SetJob): Promise<StoredModel> {
  const { project, engine, set, flags } = job;
  if (typeof flags.model === 'string') return importModel(project, engine, set.id, flags.model);
  const named = flags.result === undefined ? undefined : resultChosen(models, job);
  const options = withFlags(models.setup(project, set.id).training, job, trainOptions);
  return named ?? trainOnSet(project, engine, set.id, options);
}

export const projectRun: ProjectRun = {
  options: [readOptions, trainOptions, placeOptions],
  addFlags: (command) =>
    command
      .option('--points <path>', POINTS, collect(String))
      .addOption(new Option('--model <file>', 'Import this model and fit it, instead of training.').conflicts('result'))
      .option('--result <id>', 'Fit this model, as `list` numbers them, instead of training.', parseWhole(1)),
  suits: ({ project, set, flags }) =>
    Boolean(flags.points ?? flags.model) || markingsIn(project, set.id).some(isExample),

  async run(job) {
    const { project, engine, set, flags } = job;
    const options = withFlags(models.setup(project, set.id).fitting, job, placeOptions);
    // A bad option must stop the command before any points are imported.
    optionsAmong(flags, trainOptions);
    if (flags.points) {
      const request = { paths: flags.points as string[], oneBased: flags.oneBased === true };
      const { warnings } = await importPoints(project, set.id, request);
      if (!flags.quiet) warnings.forEach(warn);
    }
    const model = await modelFor(job);
    const images = withNames(job, await fitSet(project, engine, { modelId: model.id, options }));
    return {
      lines: [model.title, ...images.map(({ name, verdict, reason }) => `${verdict.padEnd(8)}  ${name}  ${reason}`)],
      data: { result: model.id, images },
      partial: images.some(({ verdict }) => verdict === 'failed'),
    };
  },
};

export const projectExport: ProjectExport<LandmarksSource, LandmarksExportOptions> = {
  options: landmarksExportOptions,
  addFlags: (command) =>
    command.option('--result <id>', 'The model that --model writes. (default: the newest)', parseWhole(1)),
  suits: ({ project, set }) => markingsIn(project, set.id).some(({ marking }) => marking.points.length > 0),
  subjectOf: (job) => ({ setId: job.set.id, modelId: resultChosen(models, job)?.id }),
  write: exportLandmarks,
};
