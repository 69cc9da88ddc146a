import { z } from 'zod';
import { matrix } from '../../../native-worker/api/geometry.ts';
import { call, edit, id } from '../../calls/call.ts';
import { chooseFile, onPhoto, resultExport, runJob, setJob, storeCalls } from '../../calls/tool-calls.ts';
import { alignExportOptions, hint } from './api.ts';
import { exportAlignment } from './export.ts';
import { alignSet, placeFrame, refineFrame } from './run.ts';
import { alignments } from './store.ts';
import { applyFile, applyResult } from './transfer.ts';

const frameOfResult = z.object({ resultId: id, imageId: id });

export const calls = {
  ...storeCalls(alignments),
  run: setJob('Aligning', alignSet),
  export: resultExport(alignments, alignExportOptions, exportAlignment),

  refine: call(frameOfResult.extend({ hint }), ({ resultId, imageId, hint }, session) =>
    runJob(session, onPhoto(session, 'Refining', imageId), refineFrame, resultId, imageId, hint),
  ),

  place: edit(frameOfResult.extend({ matrix }), ({ resultId, imageId, matrix }, project) =>
    placeFrame(project, resultId, imageId, matrix),
  ),

  applyToSet: edit(z.object({ resultId: id, setId: id }), ({ resultId, setId }, project) =>
    applyResult(project, resultId, setId),
  ),

  importTransforms: call(id, async (setId, session) => {
    const file = await chooseFile(session, 'Apply Transforms', 'Transforms', ['json']);
    const alignment = await applyFile(session.project, file, setId);
    session.changed();
    return alignment;
  }),
};
