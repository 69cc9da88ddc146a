import { fileURLToPath } from 'node:url';
import { BrowserWindow, type IpcMainInvokeEvent, nativeTheme, screen } from 'electron';
import type { Box } from '../../native-worker/api/geometry.ts';
import { CHANNELS, type Events } from '../api/events.ts';
import { ORIGIN } from '../api/urls.ts';
import type { Preferences } from './preferences.ts';

function isOnScreen(bounds: Box): boolean {
  const { x, y, width, height } = screen.getDisplayMatching(bounds).workArea;
  return bounds.x < x + width && bounds.x + bounds.width > x && bounds.y < y + height && bounds.y + bounds.height > y;
}

/** The one window. Its page is sandboxed, and can neither navigate, open windows nor be granted a permission. */
export class MainWindow {
  readonly native: BrowserWindow;
  /** Events wait here until the page first listens. */
  private held?: [keyof Events, unknown][] = [];

  constructor(preferences: Preferences) {
    const { bounds, maximised } = preferences.values;
    const native = (this.native = new BrowserWindow({
      ...(bounds && isOnScreen(bounds) ? bounds : { width: 1440, height: 900 }),
      minWidth: 1000,
      minHeight: 620,
      title: 'Coalign',
      backgroundColor: nativeTheme.shouldUseDarkColors ? '#1b1b1b' : '#ececec',
      webPreferences: {
        preload: fileURLToPath(new URL('preload.cjs', import.meta.url)),
        sandbox: true,
        contextIsolation: true,
        nodeIntegration: false,
        spellcheck: false,
      },
    }));
    if (maximised) native.maximize();
    native.on('close', () => preferences.update({ bounds: native.getNormalBounds(), maximised: native.isMaximized() }));
    native.on('page-title-updated', (event) => event.preventDefault());

    const { webContents } = native;
    webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
    webContents.on('will-navigate', (event) => event.preventDefault());
    webContents.session.setPermissionRequestHandler((_contents, _permission, grant) => grant(false));
    webContents.session.setPermissionCheckHandler(() => false);
    // The page holds nothing that isn't saved, so starting it again loses nothing.
    webContents.on('render-process-gone', (_event, { reason }) => {
      if (reason === 'crashed' || reason === 'oom') webContents.reload();
    });
  }

  load(): Promise<void> {
    return this.native.loadURL(`${ORIGIN}/index.html`);
  }

  isSenderOf({ senderFrame }: IpcMainInvokeEvent): boolean {
    if (this.native.isDestroyed()) return false;
    return senderFrame === this.native.webContents.mainFrame && senderFrame.url.startsWith(`${ORIGIN}/`);
  }

  send<Name extends keyof Events>(name: Name, payload: Events[Name]): void {
    if (this.held) this.held.push([name, payload]);
    else if (!this.native.isDestroyed()) this.native.webContents.send(CHANNELS.event, name, payload);
  }

  startSending(): void {
    const { held = [] } = this;
    this.held = undefined;
    for (const event of held) this.native.webContents.send(CHANNELS.event, ...event);
  }

  nameProject(name: string | undefined): void {
    this.native.setTitle(name ? `${name} – Coalign` : 'Coalign');
  }

  /** In the task bar or dock. */
  showProgress(fraction = -1): void {
    if (!this.native.isDestroyed()) this.native.setProgressBar(fraction);
  }
}
