import { join } from 'node:path';
import { app, type MenuItemConstructorOptions as Item, shell } from 'electron';
import { type CommandId, type CommandLabel, COMMANDS } from '../api/commands.ts';
import { checkThisComputer } from '../doctor/dialog.ts';
import { logFile } from './log.ts';
import { theme } from './preferences.ts';
import { openProject } from './recovery.ts';
import type { Session } from './session.ts';

const SEPARATOR: Item = { type: 'separator' };
const roles = (...names: Item['role'][]): Item[] => names.map((role) => ({ role }));
const THEME_NAMES = { dark: 'Dark', light: 'Light', system: 'Follow the System' };

/** Elsewhere a menu only shows its keys. On macOS it takes them, so it gets none that a text field needs. */
const isSafeOnMac = (key: string): boolean => key.includes('+') && !/(Delete|Backspace)$/.test(key);

export function menuTemplate(session: Session, platform = process.platform): Item[] {
  const { window, preferences, hasProject } = session;
  const isMac = platform === 'darwin';

  function command(id: CommandId, enabled = true): Item {
    const { title, keys }: CommandLabel = COMMANDS[id];
    const accelerator = isMac ? keys?.find(isSafeOnMac) : keys?.[0];
    const click = (): void => window.send('command', id);
    return { id, label: title, accelerator, registerAccelerator: false, enabled, click };
  }
  const onProject = (id: CommandId): Item => command(id, hasProject);

  const recent = preferences.recentProjects.map(({ name, folder }): Item => {
    const click = (): void => void session.attempt(() => openProject(session, folder));
    return { label: name.replaceAll('&', '&&'), toolTip: folder, click };
  });
  const themes = theme.options.map((name): Item => {
    const checked = preferences.values.theme === name;
    return { type: 'radio', label: THEME_NAMES[name], checked, click: () => preferences.update({ theme: name }) };
  });

  const file: Item[] = [
    command('newProject'),
    command('openProject'),
    { label: 'Open Recent', enabled: recent.length > 0, submenu: recent },
    command('openSample'),
    onProject('closeProject'),
    SEPARATOR,
    onProject('addPhotos'),
    onProject('addFolder'),
    onProject('relink'),
    onProject('collect'),
    SEPARATOR,
    onProject('export'),
    ...(isMac ? [] : [SEPARATOR, ...roles('quit')]),
  ];
  const edit: Item[] = [
    onProject('undo'),
    onProject('redo'),
    SEPARATOR,
    ...roles('cut', 'copy', 'paste', 'selectAll'),
    SEPARATOR,
    ...(['search', 'removePhoto', 'undoRemoval', 'purge'] as const).map(onProject),
    ...(isMac ? [] : [SEPARATOR, command('settings')]),
  ];
  const view: Item[] = [
    ...(['previous', 'next'] as const).map(onProject),
    SEPARATOR,
    ...(['fit', 'actualSize', 'zoomIn', 'zoomOut'] as const).map(onProject),
    SEPARATOR,
    { label: 'Theme', submenu: themes },
    { role: 'togglefullscreen' },
    ...(app.isPackaged ? [] : [{ role: 'toggleDevTools', accelerator: 'F12' } as const]),
  ];
  const show = (folder: string) => () => void shell.openPath(join(process.resourcesPath, folder));
  const help: Item[] = [
    command('shortcuts'),
    { label: 'Manual', visible: app.isPackaged, click: show('manual') },
    { label: 'Third-Party Notices', visible: app.isPackaged, click: show('notices') },
    {
      id: 'checkComputer',
      label: 'Check This Computer',
      click: () => void session.attempt(() => checkThisComputer(session)),
    },
    { label: 'Show the Log', click: () => shell.showItemInFolder(logFile()) },
    ...(isMac ? [] : roles('about')),
  ];
  const application: Item[] = [
    ...[...roles('about'), SEPARATOR, command('settings'), SEPARATOR, ...roles('services'), SEPARATOR],
    ...[...roles('hide', 'hideOthers', 'unhide'), SEPARATOR, ...roles('quit')],
  ];
  return [
    ...(isMac ? [{ label: app.name, submenu: application }] : []),
    { label: '&File', submenu: file },
    { label: '&Edit', submenu: edit },
    { label: '&View', submenu: view },
    ...(isMac ? roles('windowMenu') : []),
    { label: '&Help', role: 'help', submenu: help },
  ];
}
