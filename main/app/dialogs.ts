import { join } from 'node:path';
import { app, dialog, type OpenDialogOptions } from 'electron';
import { PHOTO_EXTENSIONS } from '../../native-worker/api/formats.ts';
import { count } from '../../native-worker/api/words.ts';
import { cancellation } from '../engine/lane.ts';
import type { ExportTarget } from '../projects/export.ts';
import { PROJECT_EXTENSION } from '../projects/project.ts';
import type { Session } from './session.ts';

// A dismissed dialog cancels the call that opened it, which the window takes quietly.

export async function choosePaths({ window }: Session, options: OpenDialogOptions): Promise<string[]> {
  const { canceled, filePaths } = await dialog.showOpenDialog(window.native, options);
  if (canceled || filePaths.length === 0) throw cancellation();
  return filePaths;
}

export function choosePhotos(session: Session): Promise<string[]> {
  const extensions = PHOTO_EXTENSIONS.flatMap((extension) => [extension, extension.toUpperCase()]);
  return choosePaths(session, {
    title: 'Add Photographs',
    properties: ['openFile', 'multiSelections'],
    filters: [
      { name: 'Photographs', extensions },
      { name: 'All files', extensions: ['*'] },
    ],
  });
}

export async function chooseNewProject({ window }: Session): Promise<string> {
  const { canceled, filePath } = await dialog.showSaveDialog(window.native, {
    title: 'New Project',
    buttonLabel: 'Create',
    defaultPath: join(app.getPath('documents'), `Untitled${PROJECT_EXTENSION}`),
  });
  if (canceled || !filePath) throw cancellation();
  return filePath;
}

export async function confirm({ window }: Session, message: string, detail: string, action: string): Promise<void> {
  const buttons = [action, 'Cancel'];
  const options = { type: 'warning', message, detail, buttons, defaultId: 1, cancelId: 1 } as const;
  if ((await dialog.showMessageBox(window.native, options)).response !== 0) throw cancellation();
}

async function askToReplace({ window }: Session, names: string[]): Promise<boolean> {
  const { response } = await dialog.showMessageBox(window.native, {
    type: 'question',
    message: `The folder already has ${count(names.length, 'file')} of the same name.`,
    detail: names.slice(0, 6).join('\n') + (names.length > 6 ? '\n…' : ''),
    buttons: ['Keep Both', 'Replace', 'Cancel'],
    cancelId: 2,
  });
  if (response === 2) throw cancellation();
  return response === 1;
}

export async function chooseExportTarget(session: Session): Promise<ExportTarget> {
  const [folder] = await choosePaths(session, {
    title: 'Export to Folder',
    buttonLabel: 'Export Here',
    defaultPath: session.preferences.values.exportFolder,
    properties: ['openDirectory', 'createDirectory'],
  });
  session.preferences.update({ exportFolder: folder });
  return { folder, pattern: session.exportPattern, mayReplace: (names) => askToReplace(session, names) };
}
