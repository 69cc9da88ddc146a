import { z } from 'zod';
import { box } from '../../../native-worker/api/geometry.ts';
import { LANDMARK_EXTENSIONS, MODEL_EXTENSION } from '../../../native-worker/tools/landmarks/api/landmarks.ts';
import { landmarksExportOptions, landmarksSetup, marking, summarise } from './api.ts';
import { chooseExportTarget, choosePaths } from '../../app/dialogs.ts';
import { exportLandmarks } from './export.ts';
import { fitSet } from './fit.ts';
import { importPoints } from './import.ts';
import { draftOf, loadSetup, markingsIn, saveMarking, saveSetup, travel } from './markings.ts';
import { importModel, loadModel, modelFile, previewFile, trainOnSet } from './models.ts';
import { call, id } from '../../calls/call.ts';

export const landmarksCalls = {
  'landmarks.setup': call(id, (setId, { project }) => loadSetup(project, setId)),

  'landmarks.saveSetup': call(z.object({ setId: id, setup: landmarksSetup }), ({ setId, setup }, { project }) =>
    saveSetup(project, setId, setup),
  ),

  'landmarks.summaries': call(id, (setId, { project }) =>
    markingsIn(project, setId).map(({ image, marking }) => summarise(image.id, marking)),
  ),

  'landmarks.draft': call(id, (imageId, { project }) => draftOf(project, imageId)),

  'landmarks.save': call(z.object({ imageId: id, marking }), ({ imageId, marking }, { project }) =>
    saveMarking(project, imageId, marking),
  ),

  'landmarks.travel': call(z.object({ imageId: id, way: z.enum(['undo', 'redo']) }), ({ imageId, way }, { project }) =>
    travel(project, imageId, way),
  ),

  'landmarks.importPoints': call(
    z.object({ imageId: id, beside: z.boolean(), oneBased: z.boolean() }),
    async ({ imageId, beside, oneBased }, session) => {
      const { project } = session;
      const filters = [
        { name: 'Landmarks', extensions: LANDMARK_EXTENSIONS.flatMap((name) => [name, name.toUpperCase()]) },
      ];
      const paths = beside
        ? []
        : await choosePaths(session, { title: 'Import Points', properties: ['openFile', 'multiSelections'], filters });
      return importPoints(project, project.image(imageId).setId, { paths, oneBased, fallbackId: imageId });
    },
  ),

  'landmarks.importModel': call(id, async (setId, session) => {
    const { project } = session;
    const filters = [{ name: 'Landmark models', extensions: [MODEL_EXTENSION] }];
    const [file] = await choosePaths(session, { title: 'Import a Model', properties: ['openFile'], filters });
    await session.job('Importing a model', (engine) => importModel(project, engine, setId, file));
  }),

  'landmarks.train': call(id, (setId, session) => {
    const { project } = session;
    return session.job(`Training on ${project.set(setId).name}`, (engine) =>
      trainOnSet(project, engine, setId, loadSetup(project, setId).training),
    );
  }),

  'landmarks.fit': call(
    z.object({ modelId: id, only: z.object({ imageId: id, box: box.optional() }).optional() }),
    async ({ modelId, only }, session) => {
      const { project } = session;
      const { setId } = loadModel(project, modelId);
      const fitted = await session.job(`Fitting ${project.set(setId).name}`, (engine) =>
        fitSet(project, engine, { modelId, only, options: loadSetup(project, setId).fitting }),
      );
      return { unread: fitted.flatMap(({ size, reason }) => (size ? [] : reason)) };
    },
  ),

  'landmarks.preview': call(id, (modelId, { project, live }) =>
    previewFile(project, live, modelFile(project, modelId)),
  ),

  'landmarks.export': call(
    z.object({ setId: id, modelId: id.optional(), options: landmarksExportOptions }),
    async ({ options, ...source }, session) => {
      const { project } = session;
      const target = await chooseExportTarget(session);
      const title = `Exporting ${project.set(source.setId).name}`;
      return session.job(title, (engine) => exportLandmarks(project, engine, source, options, target));
    },
  ),
};
