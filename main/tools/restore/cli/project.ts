import { inputError } from '../../../../native-worker/api/errors.ts';
import { imageIdOf } from '../../../api/results.ts';
import {
  addResultFlag,
  photosChosen,
  type ProjectExport,
  type ProjectRun,
  resultsChosen,
  withFlags,
} from '../../../cli/project/tool.ts';
import { fileNameOf } from '../../../projects/names.ts';
import { type RestoredPhoto, restoreExportOptions, type RestoreExportOptions, restoreRunOptions } from '../api.ts';
import { exportRestorations } from '../export.ts';
import { restoreSet } from '../run.ts';
import { restorations } from '../store.ts';

export const projectRun: ProjectRun = {
  options: [restoreRunOptions],
  addFlags: (command) =>
    command.option('--photo <name>', 'The file name of one photograph to restore. (default: all in use)'),
  suits: (job) => photosChosen(job, job.flags.photo).length > 0,

  async run(job) {
    const { project, engine, set, flags } = job;
    const chosen = photosChosen(job, flags.photo);
    if (chosen.length === 0) throw inputError(set.name, 'it has no such photograph to restore');
    const saved = restorations.setup(project, set.id);
    const setup = { ...saved, options: withFlags(saved.options, job, restoreRunOptions) };
    const { values, failures } = await restoreSet(project, engine, set.id, setup, chosen);
    const errors = new Map([...failures].map(([{ image }, error]) => [image, error]));
    const photos = chosen.map((image) => {
      const { id, outcome } = values.find((result) => imageIdOf(result) === image.id) ?? {};
      return { name: fileNameOf(image), result: id, energy: outcome?.energy, error: errors.get(image) ?? null };
    });
    const lines = photos.map(({ name, error }) => (error ? `failed    ${error}` : `restored  ${name}`));
    return { lines, data: { photos }, partial: failures.size > 0 };
  },
};

export const projectExport: ProjectExport<RestoredPhoto[], RestoreExportOptions> = {
  options: restoreExportOptions,
  addFlags: (command) => addResultFlag(command, 'the newest of each'),
  subjectOf: (job) => resultsChosen(restorations, job),
  write: exportRestorations,
};
