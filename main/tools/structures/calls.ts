import { basename } from 'node:path';
import { z } from 'zod';
import { structuresExportOptions, structuresSetup } from './api.ts';
import { chooseExportTarget, choosePaths } from '../../app/dialogs.ts';
import { fileNameOf } from '../../projects/names.ts';
import { alignOnPlane, exportStructures, sendToSegment } from './hand-over.ts';
import { loadSetup, loadStructures, saveSetup } from './results.ts';
import { findInPhoto, findInPoints } from './run.ts';
import { call, id } from '../../calls/call.ts';

export const structuresCalls = {
  'structures.setup': call(id, (setId, { project }) => loadSetup(project, setId)),

  'structures.saveSetup': call(z.object({ setId: id, setup: structuresSetup }), ({ setId, setup }, { project }) =>
    saveSetup(project, setId, setup),
  ),

  'structures.result': call(id, (resultId, { project }) => loadStructures(project, resultId)),

  'structures.run': call(id, (imageId, session) => {
    const { project } = session;
    const image = project.image(imageId);
    const setup = loadSetup(project, image.setId);
    return session.job(`Structures in ${fileNameOf(image)}`, (engine) => findInPhoto(project, engine, imageId, setup));
  }),

  'structures.runOnPoints': call(id, async (setId, session) => {
    const { project } = session;
    const filters = [{ name: 'Tables', extensions: ['csv', 'tsv', 'txt'] }];
    const [file] = await choosePaths(session, { title: 'Fit to Points', properties: ['openFile'], filters });
    const setup = loadSetup(project, setId);
    return session.job(`Structures in ${basename(file)}`, (engine) =>
      findInPoints(project, engine, setId, file, setup),
    );
  }),

  'structures.alignOnPlane': call(z.object({ resultId: id, label: id }), ({ resultId, label }, session) => {
    const { project } = session;
    const alignment = alignOnPlane(project, loadStructures(project, resultId), label);
    session.changed();
    return alignment.id;
  }),

  'structures.toSegment': call(id, (resultId, session) => {
    const { project } = session;
    const result = loadStructures(project, resultId);
    return session.job('Making labels of the regions', (engine) => sendToSegment(project, engine, result));
  }),

  'structures.export': call(
    z.object({ resultId: id, options: structuresExportOptions }),
    async ({ resultId, options }, session) => {
      const { project } = session;
      const result = loadStructures(project, resultId);
      return exportStructures(project, result, options, await chooseExportTarget(session));
    },
  ),
};
