import { z } from 'zod';
import { GUESS_FORMS } from '../../../native-worker/tools/segment/api/refine.ts';
import { labelValue } from '../../../native-worker/tools/segment/api/segment.ts';
import { optionValues } from '../../api/options.ts';
import { gesture, importedStep, isBlank, label, segmentExportOptions, source } from './api.ts';
import { chooseExportTarget, choosePaths } from '../../app/dialogs.ts';
import { engineOn, lanes } from '../../engine/lanes.ts';
import type { Engine } from '../../projects/engine.ts';
import { fileNameOf } from '../../projects/names.ts';
import { importAnnotations } from './annotations.ts';
import { exportMasks } from './export.ts';
import { addStep, draftOf, draftsIn, travel } from './history.ts';
import { GUESS_EXTENSIONS, importGuess, importGuesses, undoImport } from './import.ts';
import { addLabel, labelsOf, removeLabel, saveLabel } from './labels.ts';
import { finishedDrafts, learnFromMasks } from './learn.ts';
import { forgetLesson, loadSettings, saveOptions } from './settings.ts';
import { labellingOf, setFinished, warmUp } from './solve.ts';
import { call, id, nothing } from '../../calls/call.ts';

/** Stops live solves whose answer is no longer wanted, which matters with the slow solvers. */
let wanted = new AbortController();

const liveEngine = (): Engine => engineOn(lanes.live, { signal: wanted.signal });

function interrupt(): void {
  wanted.abort();
  wanted = new AbortController();
}

const form = z.enum(GUESS_FORMS);

export const segmentCalls = {
  /** All that the panel shows, other than the open photograph. */
  'segment.overview': call(z.object({ setId: id, source }), ({ setId, source }, { project }) => ({
    labels: labelsOf(project),
    source,
    settings: loadSettings(project, source),
    finishedCount: finishedDrafts(project, source).length,
    started: draftsIn(project, setId).flatMap((draft) =>
      isBlank(draft) ? [] : { imageId: draft.imageId, finished: draft.finished },
    ),
  })),

  'segment.draft': call(id, (imageId, { project }) => draftOf(project, imageId)),

  'segment.labelling': call(id, (imageId, { project }) => labellingOf(project, liveEngine(), imageId, true)),

  'segment.warmUp': call(id, (imageId, { project }) => warmUp(project, liveEngine(), imageId)),

  'segment.interrupt': call(nothing, interrupt),

  'segment.add': call(z.object({ imageId: id, gesture }), ({ imageId, gesture }, { project }) =>
    addStep(project, imageId, gesture),
  ),

  'segment.undo': call(id, (imageId, { project }) => travel(project, imageId, -1)),

  'segment.redo': call(id, (imageId, { project }) => travel(project, imageId, 1)),

  'segment.finish': call(z.object({ imageId: id, finished: z.boolean() }), ({ imageId, finished }, { project, live }) =>
    setFinished(project, live, imageId, finished),
  ),

  'segment.addLabel': call(nothing, (_, { project }) => addLabel(project)),

  'segment.saveLabel': call(label, (changed, { project }) => saveLabel(project, changed)),

  'segment.removeLabel': call(labelValue, (value, { project }) => removeLabel(project, value)),

  'segment.saveOptions': call(z.object({ source, options: optionValues }), ({ source, options }, { project }) => {
    saveOptions(project, source, options);
    interrupt();
  }),

  'segment.import': call(z.object({ imageId: id, form }), async ({ imageId, form }, session) => {
    const { project } = session;
    const filters = [{ name: 'Rough masks', extensions: GUESS_EXTENSIONS[form] }];
    const [file] = await choosePaths(session, { title: 'Import and Refine', properties: ['openFile'], filters });
    const title = `Refining ${fileNameOf(project.image(imageId))}`;
    return session.job(title, (engine) => importGuess(project, engine, imageId, form, file));
  }),

  'segment.importFolder': call(z.object({ setId: id, form }), async ({ setId, form }, session) => {
    const { project } = session;
    const [folder] = await choosePaths(session, { title: 'Import and Refine a Folder', properties: ['openDirectory'] });
    return session.job(`Refining ${project.set(setId).name}`, (engine) =>
      importGuesses(project, engine, setId, form, folder),
    );
  }),

  'segment.importAnnotations': call(
    z.object({ setId: id, kind: z.enum(['file', 'folder']) }),
    async ({ setId, kind }, session) => {
      const { project } = session;
      const filters = [{ name: 'Annotations', extensions: ['json', 'png'] }];
      const properties = [kind === 'file' ? ('openFile' as const) : ('openDirectory' as const)];
      const [source] = await choosePaths(session, { title: 'Import Annotations', properties, filters });
      return session.job(`Importing into ${project.set(setId).name}`, (engine) =>
        importAnnotations(project, engine, setId, source),
      );
    },
  ),

  'segment.undoImport': call(z.array(importedStep), (imported, { project }) => undoImport(project, imported)),

  'segment.learn': call(source, (from, session) => {
    const { project } = session;
    return session.job('Learning from your masks', (engine) => learnFromMasks(project, engine, from));
  }),

  'segment.forget': call(source, (from, { project }) => forgetLesson(project, from)),

  'segment.export': call(
    z.object({ setId: id, options: segmentExportOptions }),
    async ({ setId, options }, session) => {
      const { project } = session;
      const target = await chooseExportTarget(session);
      return session.job(`Exporting ${project.set(setId).name}`, (engine) =>
        exportMasks(project, engine, setId, options, target),
      );
    },
  ),
};
