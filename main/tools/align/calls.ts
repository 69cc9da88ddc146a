import { z } from 'zod';
import { matrix } from '../../../native-worker/api/geometry.ts';
import { alignExportOptions, alignSetup, hint } from './api.ts';
import { chooseExportTarget, choosePaths } from '../../app/dialogs.ts';
import { exportAlignment } from './export.ts';
import { loadAlignment, loadSetup, saveSetup } from './results.ts';
import { alignSet, placeFrame, refineFrame } from './run.ts';
import { applyFile, applyResult } from './transfer.ts';
import { fileNameOf } from '../../projects/names.ts';
import { call, id } from '../../calls/call.ts';

const frameOfResult = z.object({ resultId: id, imageId: id });

export const alignCalls = {
  'align.setup': call(id, (setId, { project }) => loadSetup(project, setId)),

  'align.saveSetup': call(z.object({ setId: id, setup: alignSetup }), ({ setId, setup }, { project }) =>
    saveSetup(project, setId, setup),
  ),

  'align.result': call(id, (resultId, { project }) => loadAlignment(project, resultId)),

  'align.run': call(id, (setId, session) => {
    const { project } = session;
    return session.job(`Aligning ${project.set(setId).name}`, (engine) => alignSet(project, engine, setId));
  }),

  'align.refine': call(frameOfResult.extend({ hint }), ({ resultId, imageId, hint }, session) => {
    const { project } = session;
    const title = `Refining ${fileNameOf(project.image(imageId))}`;
    return session.job(title, (engine) => refineFrame(project, engine, resultId, imageId, hint));
  }),

  'align.place': call(frameOfResult.extend({ matrix }), ({ resultId, imageId, matrix }, session) => {
    const alignment = placeFrame(session.project, resultId, imageId, matrix);
    session.changed();
    return alignment;
  }),

  'align.applyToSet': call(z.object({ resultId: id, setId: id }), ({ resultId, setId }, session) => {
    const alignment = applyResult(session.project, resultId, setId);
    session.changed();
    return alignment;
  }),

  'align.importTransforms': call(id, async (setId, session) => {
    const filters = [{ name: 'Transforms', extensions: ['json'] }];
    const [file] = await choosePaths(session, { title: 'Apply Transforms', properties: ['openFile'], filters });
    const alignment = await applyFile(session.project, file, setId);
    session.changed();
    return alignment;
  }),

  'align.export': call(
    z.object({ resultId: id, options: alignExportOptions }),
    async ({ resultId, options }, session) => {
      const { project } = session;
      const alignment = loadAlignment(project, resultId);
      const target = await chooseExportTarget(session);
      const title = `Exporting ${project.set(alignment.setId).name}`;
      return session.job(title, (engine) => exportAlignment(project, engine, alignment, options, target));
    },
  ),
};
