import { z } from 'zod';
import type { ImageRow } from '../../../db/images.ts';
import { box, type Point } from '../../../native-worker/api/geometry.ts';
import { LANDMARK_EXTENSIONS, MODEL_EXTENSION } from '../../../native-worker/tools/landmarks/api/landmarks.ts';
import { choosePaths } from '../../app/dialogs.ts';
import { call, id } from '../../calls/call.ts';
import { chooseFile, filterFor, onSet, runExport, runJob, setJob, storeCalls } from '../../calls/tool-calls.ts';
import type { Project } from '../../projects/project.ts';
import { landmarksExportOptions, marking, summarise } from './api.ts';
import { exportLandmarks } from './export.ts';
import { fitSet } from './fit.ts';
import { importPoints } from './import.ts';
import { draftOf, markingsIn, saveMarking, travel } from './markings.ts';
import { importModel, modelFile, models, previewModel, trainOnSet } from './models.ts';

const pointsImport = z.object({ imageId: id, beside: z.boolean(), oneBased: z.boolean() });
const fitRequest = z.object({ modelId: id, only: z.object({ imageId: id, box: box.optional() }).optional() });

export const calls = {
  ...storeCalls(models),
  train: setJob('Training on', trainOnSet),

  summaries: call(id, (setId, { project }) =>
    markingsIn(project, setId).map(({ image, marking }) => summarise(image.id, marking)),
  ),

  draft: call(id, (imageId, { project }) => draftOf(project, imageId)),

  save: call(z.object({ imageId: id, marking }), ({ imageId, marking }, { project }) =>
    saveMarking(project, imageId, marking),
  ),

  travel: call(z.object({ imageId: id, way: z.enum(['undo', 'redo']) }), ({ imageId, way }, { project }) =>
    travel(project, imageId, way),
  ),

  importPoints: call(pointsImport, async ({ imageId, beside, oneBased }, session) => {
    const { project } = session;
    const filters = filterFor('Landmarks', LANDMARK_EXTENSIONS);
    const paths = beside
      ? []
      : await choosePaths(session, { title: 'Import Points', properties: ['openFile', 'multiSelections'], filters });
    return importPoints(project, project.image(imageId).setId, { paths, oneBased, fallbackId: imageId });
  }),

  importModel: call(id, async (setId, session) => {
    const file = await chooseFile(session, 'Import a Model', 'Landmark models', [MODEL_EXTENSION]);
    await runJob(session, 'Importing a model', importModel, setId, file);
  }),

  fit: call(fitRequest, async (request, session) => {
    const { setId } = models.result(session.project, request.modelId);
    const options = models.setup(session.project, setId).fitting;
    const fitted = await runJob(session, onSet(session, 'Fitting', setId), fitSet, { ...request, options });
    return { unread: fitted.flatMap(({ size, reason }) => (size ? [] : reason)) };
  }),

  preview: call(id, (modelId, { project, live }) => previewModel(project, live, modelFile(project, modelId))),

  export: call(
    z.object({ setId: id, modelId: id.optional(), options: landmarksExportOptions }),
    ({ options, ...source }, session) => runExport(session, source.setId, exportLandmarks, source, options),
  ),
};

export function prepareSample(project: Project, { id }: ImageRow, { points }: { points?: Point[] }): void {
  if (points) saveMarking(project, id, { points, hidden: [], example: true });
}
