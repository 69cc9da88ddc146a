import { z } from 'zod';
import { box } from '../../../native-worker/api/geometry.ts';
import { restoreExportOptions, restoreSetup } from './api.ts';
import { chooseExportTarget } from '../../app/dialogs.ts';
import { fileNameOf } from '../../projects/names.ts';
import { exportRestorations } from './export.ts';
import { loadRestoration, loadSetup, restorationsIn, saveSetup } from './results.ts';
import { previewImage, restoreImage } from './run.ts';
import { call, id } from '../../calls/call.ts';

export const restoreCalls = {
  'restore.setup': call(id, (setId, { project }) => loadSetup(project, setId)),

  'restore.saveSetup': call(z.object({ setId: id, setup: restoreSetup }), ({ setId, setup }, { project }) =>
    saveSetup(project, setId, setup),
  ),

  'restore.results': call(id, (setId, { project }) => restorationsIn(project, setId)),

  'restore.run': call(id, (imageId, session) => {
    const { project } = session;
    const image = project.image(imageId);
    return session.job(`Restoring ${fileNameOf(image)}`, (engine) => restoreImage(project, engine, image));
  }),

  'restore.preview': call(z.object({ imageId: id, crop: box }), ({ imageId, crop }, session) => {
    const { project } = session;
    const image = project.image(imageId);
    return session.job(`Previewing ${fileNameOf(image)}`, (engine) => previewImage(project, engine, image, crop));
  }),

  'restore.export': call(
    z.object({ resultIds: z.array(id).min(1), options: restoreExportOptions }),
    async ({ resultIds, options }, session) => {
      const { project } = session;
      const results = resultIds.map((resultId) => loadRestoration(project, resultId));
      const target = await chooseExportTarget(session);
      const title = `Exporting ${project.set(results[0].setId).name}`;
      return session.job(title, (engine) => exportRestorations(project, engine, results, options, target));
    },
  ),
};
