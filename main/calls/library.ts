import { Menu, shell } from 'electron';
import { z } from 'zod';
import { CoalignError, inputError } from '../../native-worker/api/errors.ts';
import { count } from '../../native-worker/api/words.ts';
import { setName, sortOrder } from '../api/library.ts';
import { choosePaths, choosePhotos, confirm } from '../app/dialogs.ts';
import { addToProject } from '../app/opening.ts';
import { collectOriginals } from '../projects/collect.ts';
import { addSet } from '../projects/import.ts';

import { relinkFrom } from '../projects/relink.ts';
import { purgeRemovals, removalsIn, removePhotos, removeResult, removeSet, undoRemoval } from '../projects/removal.ts';
import { rerun } from '../tools/rerun.ts';
import { sortSet } from '../projects/sort.ts';
import { call, edit, id, nothing } from './call.ts';

/** Sets, their photographs and their results. */
export const libraryCalls = {
  'sets.add': edit(nothing, (_, project) => addSet(project, 'New set')),

  'sets.rename': edit(z.object({ setId: id, name: setName }), ({ setId, name }, project) =>
    project.sets.rename(setId, name),
  ),

  'sets.sort': edit(sortOrder.extend({ setId: id }), ({ setId, ...order }, project) => sortSet(project, setId, order)),

  'sets.remove': edit(id, (setId, project) => removeSet(project, setId)),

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

  'photos.collect': call(nothing, async (_, session) => {
    const { project, window } = session;
    project.checkWritable();
    const { copied, failures } = await session.job('Collecting originals', (engine) =>
      collectOriginals(project, engine),
    );
    const done = `Copied ${count(copied, 'original')} into the project.`;
    if (failures.length > 0)
      window.send('notice', { tone: 'warning', message: `${done} These were left out:`, details: failures });
    else
      window.send('notice', { tone: 'info', message: copied > 0 ? done : 'The project holds its originals already.' });
  }),

  'photos.exclude': edit(z.object({ imageId: id, excluded: z.boolean() }), ({ imageId, excluded }, project) =>
    project.images.exclude(imageId, excluded),
  ),

  'photos.acceptChange': edit(id, (imageId, project) => project.images.acceptChange(imageId)),

  'photos.remove': edit(z.array(id).min(1), (imageIds, project) => removePhotos(project, imageIds)),

  'photos.showFile': call(id, (imageId, { project }) => shell.showItemInFolder(project.fileOf(project.image(imageId)))),

  'results.recipe': call(id, (resultId, { project }) => project.result(resultId).recipe),

  'results.rerun': call(id, async (resultId, session) => {
    const { project } = session;
    project.checkWritable();
    const title = `Running again: ${project.result(resultId).title}`;
    return (await session.job(title, (engine) => rerun(project, engine, resultId))).id;
  }),

  'results.remove': edit(id, (resultId, project) => removeResult(project, resultId)),

  'removals.undo': edit(nothing, (_, project) => undoRemoval(project).title),

  'removals.purge': call(nothing, async (_, session) => {
    const { project } = session;
    const titles = removalsIn(project).map(({ title }) => title);
    if (titles.length === 0) throw new CoalignError('usage', 'Nothing has been removed.');
    const listed = titles.slice(0, 6).join(', ') + (titles.length > 6 ? ', …' : '');
    await confirm(
      session,
      'Delete the work on removed items?',
      `That is ${listed}. Originals are not touched.`,
      'Delete',
    );
    purgeRemovals(project);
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
