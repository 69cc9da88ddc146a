import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { app, dialog, type OpenDialogOptions } from 'electron';
import { PHOTO_EXTENSIONS } from '../../native-worker/api/formats.ts';
import { count } from '../../native-worker/api/words.ts';
import { cancellation } from '../engine/lane.ts';
import type { ExportTarget } from '../projects/export.ts';
import { PROJECT_EXTENSION } from '../projects/project.ts';
import type { Preferences } from './preferences.ts';
import type { Session } from './session.ts';

// A dismissed dialog cancels the call that opened it, which the window takes quietly.

/**
 * Where a dialog opens: where it last led, or else where any other did. From Electron 43 the system no longer
 * remembers that. A card or a disk may have gone since.
 */
function startingFolder({ values: { folders } }: Preferences, title: string): string | undefined {
  return [...Object.values(folders), folders[title]].findLast((folder) => folder && existsSync(folder));
}

function rememberFolderOf(path: string, preferences: Preferences, title: string): void {
  const others = Object.entries(preferences.values.folders).filter(([other]) => other !== title);
  preferences.update({ folders: Object.fromEntries([...others, [title, dirname(path)]]) });
}

export async function choosePaths(
  { window, preferences }: Session,
  options: OpenDialogOptions & { title: string },
): Promise<string[]> {
  const defaultPath = options.defaultPath ?? startingFolder(preferences, options.title);
  const { canceled, filePaths } = await dialog.showOpenDialog(window.native, {
    ...options,
    ...(defaultPath && { defaultPath }),
  });
  if (canceled || filePaths.length === 0) throw cancellation();
  rememberFolderOf(filePaths[0], preferences, options.title);
  return filePaths;
}

/** macOS shows a project as one file, and is also the only system whose dialog can take files and folders at once. */
export async function chooseProject(session: Session, platform = process.platform): Promise<string> {
  const [path] = await choosePaths(session, {
    title: 'Open Project',
    properties: platform === 'darwin' ? ['openFile', 'openDirectory'] : ['openDirectory'],
  });
  return path;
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

const firstOf = (lines: string[]): string => lines.slice(0, 6).join('\n') + (lines.length > 6 ? '\n…' : '');

async function askToExportStale(session: Session, reasons: string[]): Promise<boolean> {
  await confirm(session, 'This work no longer matches its photographs.', firstOf(reasons), 'Export Anyway');
  return true;
}

async function askToReplace({ window }: Session, names: string[]): Promise<boolean> {
  const { response } = await dialog.showMessageBox(window.native, {
    type: 'question',
    message: `The folder already has ${count(names.length, 'file')} of the same name.`,
    detail: firstOf(names),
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
  return {
    folder,
    pattern: session.exportPattern,
    mayReplace: (names) => askToReplace(session, names),
    mayBeStale: (reasons) => askToExportStale(session, reasons),
  };
}
