import { nativeTheme, shell } from 'electron';
import { z } from 'zod';
import { CoalignError } from '../../native-worker/api/errors.ts';
import { settings } from '../api/settings.ts';
import { chooseNewProject, chooseProject } from '../app/dialogs.ts';
import { log, logFile } from '../app/log.ts';
import { openSample } from '../app/opening.ts';
import { clearThumbnails } from '../app/pictures.ts';
import { openProject, warningsTo } from '../app/recovery.ts';
import { Project } from '../projects/project.ts';
import { call, id, nothing } from './call.ts';

export const appCalls = {
  /** The page is listening, for the first time or after a reload. */
  'app.ready': call(nothing, (_, session) => {
    const { window } = session;
    window.startSending();
    window.send('opened', session.state);
    window.send('jobs', session.jobs.statuses);
  }),

  'app.toggleTheme': call(nothing, (_, { preferences }) => {
    preferences.update({ theme: nativeTheme.shouldUseDarkColors ? 'light' : 'dark' });
  }),

  'app.showExport': call(nothing, async (_, { preferences }) => {
    if (preferences.values.exportFolder) await shell.openPath(preferences.values.exportFolder);
  }),

  'app.settings': call(nothing, (_, { preferences }) => preferences.values.settings),

  'app.saveSettings': call(settings, (values, { preferences }) => preferences.update({ settings: values })),

  'app.showLog': call(nothing, () => shell.showItemInFolder(logFile())),

  'app.logError': call(z.string(), (text) => log.error(`Window: ${text.slice(0, 4000)}`)),

  'jobs.cancel': call(id, (jobId, { jobs }) => jobs.cancel(jobId)),

  'project.create': call(nothing, async (_, session) =>
    session.show(Project.create(await chooseNewProject(session), warningsTo(session))),
  ),

  'project.open': call(nothing, async (_, session) => openProject(session, await chooseProject(session))),

  'project.openRecent': call(z.string(), (folder, session) => {
    if (!session.preferences.values.recent.includes(folder)) throw new CoalignError('usage', 'Not a recent project.');
    return openProject(session, folder);
  }),

  'project.openSample': call(nothing, (_, session) => openSample(session)),

  'project.clearThumbnails': call(nothing, (_, { project }) => clearThumbnails(project)),

  'project.close': call(nothing, (_, session) => session.show(undefined)),

  /** `folder` keeps a late save from landing in the project that was opened next. */
  'view.save': call(z.object({ folder: z.string(), key: z.string(), value: z.unknown() }), (input, session) => {
    if (session.hasProject && session.project.folder === input.folder)
      session.project.view.save(input.key, input.value);
  }),
};
