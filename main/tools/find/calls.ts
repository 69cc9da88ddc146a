import { z } from 'zod';
import { PHOTO_EXTENSIONS } from '../../../native-worker/api/formats.ts';
import { findExportOptions, findSetup, matchId, review } from './api.ts';
import { chooseExportTarget, choosePaths } from '../../app/dialogs.ts';
import { exportMatches } from './export.ts';
import { startAlignment, startCutOut } from './hand-over.ts';
import { loadReview, loadSearch, loadSetup, saveReview, saveSetup } from './results.ts';
import { searchSet } from './run.ts';
import { importTemplate } from './template.ts';
import { call, id, nothing } from '../../calls/call.ts';

const matchOfResult = matchId.extend({ resultId: id });

export const findCalls = {
  'find.setup': call(id, (setId, { project }) => loadSetup(project, setId)),

  'find.saveSetup': call(z.object({ setId: id, setup: findSetup }), ({ setId, setup }, { project }) =>
    saveSetup(project, setId, setup),
  ),

  'find.chooseTemplate': call(nothing, async (_, session) => {
    const { project, live } = session;
    const filters = [{ name: 'Images', extensions: PHOTO_EXTENSIONS.flatMap((name) => [name, name.toUpperCase()]) }];
    const [file] = await choosePaths(session, { title: 'Choose a Template', properties: ['openFile'], filters });
    return importTemplate(project, live, file);
  }),

  'find.run': call(z.object({ setId: id, imageId: id.optional() }), ({ setId, imageId }, session) => {
    const { project } = session;
    return session.job(`Searching ${project.set(setId).name}`, (engine) => searchSet(project, engine, setId, imageId));
  }),

  'find.result': call(id, (resultId, { project }) => {
    const search = loadSearch(project, resultId);
    return { search, review: loadReview(project, search) };
  }),

  'find.saveReview': call(z.object({ id, setId: id, review }), ({ review, ...search }, { project }) =>
    saveReview(project, search, review),
  ),

  'find.startAlignment': call(matchOfResult, ({ resultId, ...match }, { project }) =>
    startAlignment(project, loadSearch(project, resultId), match),
  ),

  'find.startCutOut': call(matchOfResult, ({ resultId, ...match }, { project }) =>
    startCutOut(project, loadSearch(project, resultId), match),
  ),

  'find.export': call(
    z.object({ resultId: id, options: findExportOptions }),
    async ({ resultId, options }, session) => {
      const { project } = session;
      const search = loadSearch(project, resultId);
      const target = await chooseExportTarget(session);
      const title = `Exporting ${project.set(search.setId).name}`;
      return session.job(title, (engine) => exportMatches(project, engine, search, options, target));
    },
  ),
};
