import { type Command, Option } from 'commander';
import { CoalignError } from '../../../../native-worker/api/errors.ts';
import { placeOptions, readOptions, trainOptions } from '../../../../native-worker/tools/landmarks/api/landmarks.ts';
import { landmarksExportOptions } from '../api.ts';
import { optionsAmong } from '../../../api/options.ts';
import { exportLandmarks } from '../export.ts';
import { fitSet } from '../fit.ts';
import { importPoints } from '../import.ts';
import { isExample, loadSetup, markingsIn } from '../markings.ts';
import { importModel, latestModelId, loadModel, trainOnSet } from '../models.ts';
import { fileNameOf } from '../../../projects/names.ts';
import { addOptionFlags, parseWhole } from '../../../cli/flags.ts';
import { pointsFlag } from './landmarks.ts';
import { warn } from '../../../cli/terminal.ts';
import type { ProjectTool, SetJob } from '../../../cli/project/tool.ts';

const resultFlag = (command: Command, description: string): Command =>
  command.option('--result <id>', description, parseWhole(1));

function namedModel({ project, set, flags }: SetJob) {
  if (typeof flags.result !== 'number') return undefined;
  const model = loadModel(project, flags.result);
  if (model.setId !== set.id) throw new CoalignError('usage', `result ${model.id} is not of ${set.name}`);
  return model;
}

export const landmarksTool: ProjectTool = {
  name: 'landmarks',
  canRun: (project, { id }, { points, model, result }) =>
    typeof result === 'number'
      ? loadModel(project, result).setId === id
      : Boolean(points ?? model) || markingsIn(project, id).some(isExample),
  canExport: (project, { id }) => markingsIn(project, id).some(({ marking }) => marking.points.length > 0),

  addRunFlags(command) {
    command
      .addOption(pointsFlag('Import examples first: a .pts, TPS or CSV file, or a folder of them; may be repeated.'))
      .addOption(
        new Option('--model <file>', 'Import this model and fit it, instead of training.').conflicts('result'),
      );
    resultFlag(command, 'Fit this model, as `list` numbers them, instead of training.');
    for (const options of [readOptions, trainOptions, placeOptions]) addOptionFlags(command, options);
  },

  addExportFlags(command) {
    resultFlag(command, 'The model that --model writes. (default: the newest)');
    addOptionFlags(command, landmarksExportOptions);
  },

  async run(job) {
    const { project, engine, set, flags } = job;
    const { training, fitting } = loadSetup(project, set.id);
    const options = { ...fitting, ...optionsAmong(flags, placeOptions) };
    const trainingOptions = { ...training, ...optionsAmong(flags, trainOptions) };
    if (flags.points) {
      const request = { paths: flags.points as string[], oneBased: flags.oneBased === true };
      const { warnings } = await importPoints(project, set.id, request);
      if (!flags.quiet) warnings.forEach(warn);
    }
    const model =
      typeof flags.model === 'string'
        ? await importModel(project, engine, set.id, flags.model)
        : (namedModel(job) ?? (await trainOnSet(project, engine, set.id, trainingOptions)));
    const fitted = await fitSet(project, engine, { modelId: model.id, options });
    const images = fitted.map((image) => ({ name: fileNameOf(project.image(image.imageId)), ...image }));
    return {
      lines: [model.title, ...images.map(({ name, verdict, reason }) => `${verdict.padEnd(8)}  ${name}  ${reason}`)],
      data: { result: model.id, images },
      partial: images.some(({ verdict }) => verdict === 'failed'),
    };
  },

  export(job, target) {
    const { project, engine, set, flags } = job;
    const source = { setId: set.id, modelId: namedModel(job)?.id ?? latestModelId(project, set.id) };
    const options = landmarksExportOptions.parse(optionsAmong(flags, landmarksExportOptions));
    return exportLandmarks(project, engine, source, options, target);
  },
};
