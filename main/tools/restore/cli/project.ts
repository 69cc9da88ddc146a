import type { ImageRow } from '../../../../db/images.ts';
import { inputError } from '../../../../native-worker/api/errors.ts';
import {
  addResultFlag,
  photosChosen,
  type ProjectExport,
  type ProjectRun,
  resultsChosen,
  withFlags,
} from '../../../cli/project/tool.ts';
import { eachPhoto } from '../../../projects/each-photo.ts';
import { fileNameOf } from '../../../projects/names.ts';
import { type RestoredPhoto, restoreExportOptions, type RestoreExportOptions, restoreRunOptions } from '../api.ts';
import { exportRestorations } from '../export.ts';
import { restoreImage } from '../run.ts';
import { restorations } from '../store.ts';

export const projectRun: ProjectRun = {
  options: [restoreRunOptions],
  addFlags: (command) =>
    command.option('--photo <name>', 'The file name of one photograph to restore. (default: all in use)'),
  suits: (job) => photosChosen(job, job.flags.photo).length > 0,

  async run(job) {
    const { project, engine, set, flags } = job;
    const chosen = photosChosen(job, flags.photo).map((image) => ({ imageId: image.id, image }));
    if (chosen.length === 0) throw inputError(set.name, 'it has no such photograph to restore');
    const saved = restorations.setup(project, set.id);
    const setup = { ...saved, options: withFlags(saved.options, job, restoreRunOptions) };
    const made = new Map<ImageRow, RestoredPhoto>();
    const failures = await eachPhoto(project, engine, chosen, async ({ image }, part) =>
      made.set(image, await restoreImage(project, part, image, setup)),
    );
    const photos = chosen.map((item) => {
      const { id, outcome } = made.get(item.image) ?? {};
      return { name: fileNameOf(item.image), result: id, energy: outcome?.energy, error: failures.get(item) ?? null };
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
