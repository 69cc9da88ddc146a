import { z } from 'zod';
import type { ImageRow } from '../../../db/images.ts';
import { PHOTO_EXTENSIONS } from '../../../native-worker/api/formats.ts';
import type { Box } from '../../../native-worker/api/geometry.ts';
import { call, id, nothing } from '../../calls/call.ts';
import { chooseFile, onSet, resultExport, runJob, storeCalls } from '../../calls/tool-calls.ts';
import type { Project } from '../../projects/project.ts';
import { findExportOptions, matchId, review } from './api.ts';
import { exportMatches } from './export.ts';
import { startAlignment, startCutOut } from './hand-over.ts';
import { searchSet } from './run.ts';
import { reviewedSearch, saveReview, searches } from './store.ts';
import { importTemplate } from './template.ts';

const matchOfResult = matchId.extend({ resultId: id });

export const calls = {
  ...storeCalls(searches),
  result: call(id, (resultId, { project }) => reviewedSearch(project, resultId)),
  export: resultExport({ result: reviewedSearch }, findExportOptions, exportMatches),

  run: call(z.object({ setId: id, imageId: id.optional() }), ({ setId, imageId }, session) =>
    runJob(session, onSet(session, 'Searching', setId), searchSet, setId, imageId),
  ),

  chooseTemplate: call(nothing, async (_, session) => {
    const { project, live } = session;
    return importTemplate(project, live, await chooseFile(session, 'Choose a Template', 'Images', PHOTO_EXTENSIONS));
  }),

  saveReview: call(z.object({ id, setId: id, review }), ({ review, ...search }, { project }) =>
    saveReview(project, search, review),
  ),

  startAlignment: call(matchOfResult, ({ resultId, ...match }, { project }) =>
    startAlignment(project, reviewedSearch(project, resultId), match),
  ),

  startCutOut: call(matchOfResult, ({ resultId, ...match }, { project }) =>
    startCutOut(project, reviewedSearch(project, resultId), match),
  ),
};

export function prepareSample(project: Project, { id, setId }: ImageRow, { template }: { template?: Box }): void {
  if (template) searches.saveSetup(project, setId, { template: { kind: 'box', imageId: id, box: template } });
}
