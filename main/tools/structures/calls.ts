import { basename } from 'node:path';
import { z } from 'zod';
import type { ImageRow } from '../../../db/images.ts';
import { call, edit, id } from '../../calls/call.ts';
import { chooseFile, photoJob, resultExport, runJob, storeCalls } from '../../calls/tool-calls.ts';
import type { Project } from '../../projects/project.ts';
import { structuresExportOptions, structuresOptions, type Target } from './api.ts';
import { alignOnPlane, exportStructures, sendToSegment } from './hand-over.ts';
import { findInPhoto, findInPoints } from './run.ts';
import { structureResults } from './store.ts';

export const calls = {
  ...storeCalls(structureResults),
  run: photoJob('Structures in', findInPhoto),
  export: resultExport(structureResults, structuresExportOptions, exportStructures),

  runOnPoints: call(id, async (setId, session) => {
    const file = await chooseFile(session, 'Fit to Points', 'Tables', ['csv', 'tsv', 'txt']);
    const setup = structureResults.setup(session.project, setId);
    return runJob(session, `Structures in ${basename(file)}`, findInPoints, setId, file, setup);
  }),

  alignOnPlane: edit(z.object({ resultId: id, label: id }), ({ resultId, label }, project) =>
    alignOnPlane(project, structureResults.result(project, resultId), label),
  ),

  toSegment: call(id, (resultId, session) =>
    runJob(session, 'Making labels of the regions', sendToSegment, structureResults.result(session.project, resultId)),
  ),
};

export function prepareSample(project: Project, { setId }: ImageRow, { structure }: { structure?: Target }): void {
  if (structure) structureResults.saveSetup(project, setId, { options: structuresOptions.parse({ find: structure }) });
}
