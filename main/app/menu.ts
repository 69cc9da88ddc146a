import { join } from 'node:path';
import { app, Menu, type MenuItemConstructorOptions as Item, shell } from 'electron';
import { type CommandId, type CommandLabel, COMMANDS } from '../api/commands.ts';
import { Project } from '../projects/project.ts';
import { logFile } from './log.ts';
import { theme } from './preferences.ts';
import type { Session } from './session.ts';

const SEPARATOR: Item = { type: 'separator' };
const THEME_NAMES = { dark: 'Dark', light: 'Light', system: 'Follow the System' };
const isMac = process.platform === 'darwin';

export function buildMenu(session: Session): Menu {
  const { window, preferences, hasProject } = session;

  function command(id: CommandId, enabled = true): Item {
    const { title, keys }: CommandLabel = COMMANDS[id];
    // macOS would take a plain letter from a text field.
    const accelerator = isMac ? keys?.find((key) => key.includes('+')) : keys?.[0];
    const click = (): void => window.send('command', id);
    return { id, label: title, accelerator, registerAccelerator: false, enabled, click };
  }
  const onProject = (id: CommandId): Item => command(id, hasProject);

  const recent = preferences.recentProjects.map(({ name, folder }): Item => {
    const click = (): void => void session.attempt(() => session.show(Project.open(folder)));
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
    ...(isMac ? [] : [SEPARATOR, { role: 'quit' } as const]),
  ];
  const edit: Item[] = [
    onProject('undo'),
    onProject('redo'),
    SEPARATOR,
    ...(['cut', 'copy', 'paste', 'selectAll'] as const).map((role) => ({ role })),
    SEPARATOR,
    ...(['search', 'removePhoto', 'undoRemoval', 'purge'] as const).map(onProject),
    SEPARATOR,
    command('settings'),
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
    { label: 'Show the Log', click: () => shell.showItemInFolder(logFile()) },
    { role: 'about' },
  ];
  return Menu.buildFromTemplate([
    ...(isMac ? [{ role: 'appMenu' } as const] : []),
    { label: '&File', submenu: file },
    { label: '&Edit', submenu: edit },
    { label: '&View', submenu: view },
    { label: '&Help', role: 'help', submenu: help },
  ]);
}
