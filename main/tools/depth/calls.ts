import { z } from 'zod';
import { call, id } from '../../calls/call.ts';
import { photoJob, resultsExport, runJob, storeCalls } from '../../calls/tool-calls.ts';
import { depthExportOptions } from './api.ts';
import { exportDepths, selectByDepth } from './hand-over.ts';
import { findDepth } from './run.ts';
import { depths, loadMap } from './store.ts';

export const calls = {
  ...storeCalls(depths),
  run: photoJob('Depth of', findDepth),
  export: resultsExport(depths, depthExportOptions, exportDepths),

  map: call(id, (resultId, { project, live }) => loadMap(project, live, depths.result(project, resultId))),

  toSegment: call(z.object({ resultId: id, selection: z.tuple([z.number(), z.number()]) }), (input, session) => {
    const result = depths.result(session.project, input.resultId);
    return runJob(session, 'Making a mask of the selection', selectByDepth, result, input.selection);
  }),
};
