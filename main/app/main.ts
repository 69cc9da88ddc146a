import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { app, Menu, nativeTheme } from 'electron';
import { lanes, tuning, warmPictureLanes } from '../engine/lanes.ts';
import { projectFolder } from '../projects/project.ts';
import { confirm } from './dialogs.ts';
import { openGateway } from './gateway.ts';
import { startLog } from './log.ts';
import { menuTemplate } from './menu.ts';
import { openPaths } from './opening.ts';
import { Preferences } from './preferences.ts';
import { registerScheme, serveScheme } from './protocol.ts';
import { openProject } from './recovery.ts';
import { Session } from './session.ts';
import { MainWindow } from './window.ts';

function pathsIn(argv: string[], folder: string): string[] {
  const paths = argv.slice(1).filter((argument) => !argument.startsWith('-'));
  // Run from a checkout, the first is the app itself.
  return paths
    .slice(process.defaultApp ? 1 : 0)
    .map((path) => (path.startsWith('file://') ? fileURLToPath(path) : resolve(folder, path)))
    .filter(existsSync);
}

/** Edits are saved as they are made, so only a running job stands to be lost. */
function askBeforeStoppingJobs(session: Session): void {
  const { native } = session.window;
  let agreed = false;
  native.on('close', (event) => {
    const [job] = session.jobs.statuses;
    if (!job || agreed) return;
    event.preventDefault();
    void session.attempt(async () => {
      await confirm(session, 'Stop the job and quit?', `${job.title} has not finished.`, 'Quit');
      agreed = true;
      native.close();
    });
  });
}

function start(): Session {
  startLog();
  const preferences = new Preferences(join(app.getPath('userData'), 'preferences.json'));
  nativeTheme.themeSource = preferences.values.theme;
  const session = new Session(new MainWindow(preferences), preferences);
  preferences.onChange = () => {
    nativeTheme.themeSource = preferences.values.theme;
    tuning.current = preferences.values.settings;
    Menu.setApplicationMenu(Menu.buildFromTemplate(menuTemplate(session)));
  };
  preferences.onChange();
  serveScheme(session);
  openGateway(session);
  askBeforeStoppingJobs(session);
  session.window.native.on('focus', () => void session.refresh());
  app.on('will-quit', () => {
    session.close();
    for (const lane of Object.values(lanes)) lane.close();
  });

  const paths = pathsIn(process.argv, process.cwd());
  const { open } = preferences.values;
  void session.attempt(async () => {
    if (paths.length > 0) await openPaths(session, paths);
    else if (open && projectFolder(open)) await openProject(session, open);
  });
  void session.window.load().then(warmPictureLanes);
  return session;
}

if (app.requestSingleInstanceLock()) {
  // Without a usable GPU the viewer draws in software. The only shaders that it will ever run are our own.
  app.commandLine.appendSwitch('enable-unsafe-swiftshader');
  registerScheme();
  const started = app.whenReady().then(start);
  const open = (paths: string[]): void =>
    void started.then((session) => {
      session.window.native.show();
      return session.attempt(() => openPaths(session, paths));
    });
  app.on('second-instance', (_event, argv, folder) => open(pathsIn(argv, folder)));
  app.on('open-file', (event, path) => {
    event.preventDefault();
    open([path]);
  });
  app.on('window-all-closed', () => app.quit());
} else {
  app.quit();
}
