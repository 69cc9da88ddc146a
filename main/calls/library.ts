import { Menu, shell } from 'electron';
import { z } from 'zod';
import { inputError } from '../../native-worker/api/errors.ts';
import { count } from '../api/words.ts';
import { choosePaths, choosePhotos, confirm } from '../app/dialogs.ts';
import { addToProject } from '../app/opening.ts';
import { addSet } from '../projects/import.ts';
import { fileNameOf } from '../projects/names.ts';
import { relinkFrom } from '../projects/relink.ts';
import { sweepRestored } from '../projects/restore/results.ts';
import { call, id, nothing } from './call.ts';

const KEPT = 'The work done on it here is deleted. Your files on disk are not touched.';

/** Sets, their photographs and their results. */
export const libraryCalls = {
  'sets.add': call(nothing, (_, session) => {
    const setId = addSet(session.project, 'New set');
    session.changed();
    return setId;
  }),

  'sets.rename': call(z.object({ setId: id, name: z.string().trim().min(1).max(200) }), ({ setId, name }, session) => {
    session.project.sets.rename(setId, name);
    session.changed();
  }),

  'sets.remove': call(id, async (setId, session) => {
    const { project } = session;
    if (project.images.inSet(setId).length > 0) {
      await confirm(session, `Remove the set “${project.set(setId).name}”?`, KEPT, 'Remove');
    }
    project.sets.remove(setId);
    sweepRestored(project);
    session.changed();
  }),

  'photos.add': call(id.optional(), async (setId, session) =>
    addToProject(session, await choosePhotos(session), setId),
  ),

  'photos.addFolder': call(id.optional(), async (setId, session) => {
    const properties = ['openDirectory' as const, 'multiSelections' as const];
    await addToProject(session, await choosePaths(session, { title: 'Add Folder', properties }), setId);
  }),

  'photos.relink': call(nothing, async (_, session) => {
    const { project, window } = session;
    const [folder] = await choosePaths(session, { title: 'Find Missing Photographs', properties: ['openDirectory'] });
    const found = await session.job('Looking for photographs', (engine) => relinkFrom(project, engine, folder));
    if (found === 0) throw inputError(folder, 'none of the missing photographs is there');
    window.send('notice', { tone: 'info', message: `Found ${count(found, 'missing photograph')} again.` });
  }),

  'photos.exclude': call(z.object({ imageId: id, excluded: z.boolean() }), ({ imageId, excluded }, session) => {
    session.project.images.exclude(imageId, excluded);
    session.changed();
  }),

  'photos.remove': call(id, async (imageId, session) => {
    const { project } = session;
    await confirm(session, `Remove ${fileNameOf(project.image(imageId))} from the project?`, KEPT, 'Remove');
    project.images.remove(imageId);
    session.changed();
  }),

  'photos.showFile': call(id, (imageId, { project }) =>
    shell.showItemInFolder(project.originalOf(project.image(imageId))),
  ),

  'results.remove': call(id, async (resultId, session) => {
    await confirm(session, 'Delete this result?', 'Files that you exported from it are kept.', 'Delete');
    session.project.results.remove(resultId);
    sweepRestored(session.project);
    session.changed();
  }),

  /** Shows a native menu at the pointer, and answers with the index of the item chosen. */
  'menu.popUp': call(z.array(z.string()).max(50), (labels, { window }) => {
    return new Promise<number | undefined>((resolve) => {
      const items = labels.map((label, index) => ({ label: label.replaceAll('&', '&&'), click: () => resolve(index) }));
      // On some systems the menu reports closing before it reports the click.
      const callback = (): void => void setTimeout(resolve, 100, undefined);
      Menu.buildFromTemplate(items).popup({ window: window.native, callback });
    });
  }),
};
