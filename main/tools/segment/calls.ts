import { z } from 'zod';
import type { ImageRow } from '../../../db/images.ts';
import type { Box, Point } from '../../../native-worker/api/geometry.ts';
import { GUESS_FORMS } from '../../../native-worker/tools/segment/api/refine.ts';
import { labelValue } from '../../../native-worker/tools/segment/api/segment.ts';
import { optionValues } from '../../api/options.ts';
import { choosePaths } from '../../app/dialogs.ts';
import { call, id, nothing } from '../../calls/call.ts';
import { chooseFile, filterFor, onPhoto, onSet, runExport, runJob } from '../../calls/tool-calls.ts';
import { engineOn, lanes } from '../../engine/lanes.ts';
import type { Engine } from '../../projects/engine.ts';
import type { Project } from '../../projects/project.ts';
import { importAnnotations } from './annotations.ts';
import { gesture, importedStep, isBlank, label, segmentExportOptions, source } from './api.ts';
import { exportMasks } from './export.ts';
import { addStep, draftOf, draftsIn, travel } from './history.ts';
import { GUESS_EXTENSIONS, importGuess, importGuesses, undoImport } from './import.ts';
import { addLabel, labelsOf, removeLabel, saveLabel } from './labels.ts';
import { finishedDrafts, learnFromMasks } from './learn.ts';
import { forgetLesson, loadSettings, saveOptions } from './settings.ts';
import { setFinished, unsavedLabelling, warmUp } from './solve.ts';

/** Stops live solves whose answer is no longer wanted, which matters with the slow solvers. */
let wanted = new AbortController();

const liveEngine = (): Engine => engineOn(lanes.live, { signal: wanted.signal });

function interrupt(): void {
  wanted.abort();
  wanted = new AbortController();
}

const form = z.enum(GUESS_FORMS);

export const calls = {
  /** Returns all that the panel shows, other than the open photograph. */
  overview: call(z.object({ setId: id, source }), ({ setId, source }, { project }) => ({
    labels: labelsOf(project),
    source,
    settings: loadSettings(project, source),
    finishedCount: finishedDrafts(project, source).length,
    started: draftsIn(project, setId).flatMap((draft) =>
      isBlank(draft) ? [] : { imageId: draft.imageId, finished: draft.finished },
    ),
  })),

  draft: call(id, (imageId, { project }) => draftOf(project, imageId)),
  labelling: call(id, async (imageId, session) => {
    const { project } = session;
    const { labelling, save } = await unsavedLabelling(project, liveEngine(), imageId, true);
    // The answer goes first, since saving waits for the disk. The labels can always be made again from the steps.
    if (save) setImmediate(() => project.db.open && void session.attempt(save));
    return labelling;
  }),
  warmUp: call(id, (imageId, { project }) => warmUp(project, liveEngine(), imageId)),
  interrupt: call(nothing, interrupt),

  add: call(z.object({ imageId: id, gesture }), (input, { project }) => addStep(project, input.imageId, input.gesture)),
  undo: call(id, (imageId, { project }) => travel(project, imageId, -1)),
  redo: call(id, (imageId, { project }) => travel(project, imageId, 1)),
  finish: call(z.object({ imageId: id, finished: z.boolean() }), ({ imageId, finished }, { project, live }) =>
    setFinished(project, live, imageId, finished),
  ),

  addLabel: call(nothing, (_, { project }) => addLabel(project)),
  saveLabel: call(label, (changed, { project }) => saveLabel(project, changed)),
  removeLabel: call(labelValue, (value, { project }) => removeLabel(project, value)),

  saveOptions: call(z.object({ source, options: optionValues }), ({ source, options }, { project }) => {
    saveOptions(project, source, options);
    interrupt();
  }),

  import: call(z.object({ imageId: id, form }), async ({ imageId, form }, session) => {
    const file = await chooseFile(session, 'Import and Refine', 'Rough masks', GUESS_EXTENSIONS[form]);
    return runJob(session, onPhoto(session, 'Refining', imageId), importGuess, imageId, form, file);
  }),

  importFolder: call(z.object({ setId: id, form }), async ({ setId, form }, session) => {
    const [folder] = await choosePaths(session, { title: 'Import and Refine a Folder', properties: ['openDirectory'] });
    return runJob(session, onSet(session, 'Refining', setId), importGuesses, setId, form, folder);
  }),

  importAnnotations: call(
    z.object({ setId: id, kind: z.enum(['file', 'folder']) }),
    async ({ setId, kind }, session) => {
      const filters = filterFor('Annotations', ['json', 'png']);
      const properties = [kind === 'file' ? ('openFile' as const) : ('openDirectory' as const)];
      const [source] = await choosePaths(session, { title: 'Import Annotations', properties, filters });
      return runJob(session, onSet(session, 'Importing into', setId), importAnnotations, setId, source);
    },
  ),

  undoImport: call(z.array(importedStep), (imported, { project }) => undoImport(project, imported)),

  learn: call(source, (from, session) => runJob(session, 'Learning from your masks', learnFromMasks, from)),
  forget: call(source, (from, { project }) => forgetLesson(project, from)),

  export: call(z.object({ setId: id, options: segmentExportOptions }), ({ setId, options }, session) =>
    runExport(session, setId, exportMasks, setId, options),
  ),
};

export function prepareSample(project: Project, { id }: ImageRow, { box, stroke }: { box?: Box; stroke?: Point[] }) {
  if (box) addStep(project, id, { kind: 'box', label: 1, box });
  if (stroke) addStep(project, id, { kind: 'stroke', label: 1, radius: 5, points: stroke });
}
