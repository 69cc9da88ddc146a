import { join } from 'node:path';
import { _electron, type ElectronApplication, expect as hasty, type Page } from '@playwright/test';
import sharp from 'sharp';
import { electronLaunch } from '../../scripts/setup/electron.ts';

/** Scripts use this class too, outside the test runner and its timeouts. */
const expect = hasty.configure({ timeout: 60_000 });

/** The built app in real Electron, with a home of its own. Only native dialogs are answered for it. */
export class App {
  /** Uncaught errors and console errors of the page, which include breaches of its content security policy. */
  readonly errors: string[] = [];

  constructor(
    readonly electron: ElectronApplication,
    readonly page: Page,
  ) {
    page.on('pageerror', (error) => this.errors.push(error.message));
    page.on('console', (message) => {
      if (message.type() === 'error' && !message.text().includes('Failed to load')) this.errors.push(message.text());
    });
  }

  static async launch(home: string, args: string[] = [], executablePath?: string): Promise<App> {
    const launch = await electronLaunch();
    const electron = await _electron.launch({
      ...launch,
      ...(executablePath && { executablePath }),
      args: [...launch.args, `--user-data-dir=${join(home, 'user')}`, ...args],
      colorScheme: null,
    });
    await electron.evaluate(({ app }, folder) => app.setPath('documents', folder), home);
    return new App(electron, await electron.firstWindow());
  }

  /** Now and then the main process's inspector loses the answer to a call that it has made; this then gives nothing. */
  inMain: ElectronApplication['evaluate'] = (work, argument?) =>
    this.electron.evaluate(work, argument).catch((error) => {
      if (!error.message.includes('garbage collected')) throw error;
    });

  /** Answers the open and save dialogs from now on. */
  async willChoose(...paths: string[]) {
    await this.inMain(({ dialog }, filePaths) => {
      dialog.showOpenDialog = async () => ({ canceled: false, filePaths });
      dialog.showSaveDialog = async () => ({ canceled: false, filePath: filePaths[0] });
    }, paths);
  }

  /** Answers message boxes from now on, with the button of this name. */
  async willAnswer(button: string) {
    await this.inMain(({ dialog }, label) => {
      dialog.showMessageBox = async (_window, options?) => ({
        response: options.buttons.indexOf(label),
        checkboxChecked: false,
      });
    }, button);
  }

  /** Answers pop-up menus from now on, with the item of this name. */
  async willPick(item: string) {
    await this.inMain(({ Menu }, label) => {
      Menu.prototype.popup = function () {
        this.items.find((each) => each.label === label).click();
      };
    }, item);
  }

  /** Clicks the native menu's item for one of main/api/commands.ts. */
  async menu(id: string) {
    await this.inMain(({ Menu }, item) => Menu.getApplicationMenu().getMenuItemById(item).click(), id);
  }

  /** Drags files or folders in from outside the window. */
  async drop(...files: string[]) {
    await expect(this.page.getByRole('main')).toBeVisible();
    const session = await this.page.context().newCDPSession(this.page);
    const data = { items: [], files, dragOperationsMask: 1 };
    for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
      await session.send('Input.dispatchDragEvent', { type, x: 600, y: 400, data });
    }
    await session.detach();
  }

  button(name: string | RegExp) {
    return this.page.getByRole('button', { name, exact: true });
  }

  /** A row of the filmstrip. */
  photo(name: string) {
    return this.page.getByRole('listbox', { name: 'Photographs' }).getByRole('option').filter({ hasText: name });
  }

  viewer(label = 'Photograph') {
    return this.page.getByRole('application', { name: label, exact: true });
  }

  /** Waits until no job runs and every viewer is sharp. */
  async settled() {
    await expect(this.page.getByLabel('Jobs')).toContainText('Ready');
    await this.page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
    await expect(this.page.locator('[aria-busy="true"]')).toHaveCount(0);
  }

  /** Starts a job, and expects the filmstrip to show a photograph's result while the job is still in the jobs bar. */
  async showsAsItComes(start: () => Promise<unknown>, name: string, badge: string) {
    const row = await this.photo(name).elementHandle();
    const watch = await row.evaluateHandle((element, text) => {
      const shown = new Promise((resolve) => {
        const look = () => element.textContent.includes(text) && resolve(document.querySelector('progress') !== null);
        new MutationObserver(look).observe(element, { subtree: true, childList: true, characterData: true });
      });
      return { shown };
    }, badge);
    await start();
    await expect(this.photo(name)).toContainText(badge);
    expect(await watch.evaluate(({ shown }) => shown), `${badge} shows before the job ends`).toBe(true);
  }

  /** The mean level, out of 255, that the screen shows in the middle of the viewer. */
  async brightnessInView(side = 300) {
    await this.settled();
    const { x, y, width, height } = await this.viewer().boundingBox();
    const clip = { x: x + (width - side) / 2, y: y + (height - side) / 2, width: side, height: side };
    const { channels } = await sharp(await this.page.screenshot({ clip })).stats();
    return (channels[0].mean + channels[1].mean + channels[2].mean) / 3;
  }

  /** Where a pixel of the image is in the window. */
  async locate([x, y]: number[], label?: string): Promise<[number, number]> {
    const viewer = this.viewer(label);
    const matrix = await viewer.getAttribute('data-matrix');
    const [scale, , , , left, top] = matrix.slice('matrix('.length, -1).split(',').map(Number);
    const corner = await viewer.boundingBox();
    return [corner.x + left + (x + 0.5) * scale, corner.y + top + (y + 0.5) * scale];
  }

  /** Presses at the first pixel of the image, moves through the others, and lets go. One pixel is a click. */
  async drag(points: number[][], label?: string) {
    const [first, ...rest] = await Promise.all(points.map((point) => this.locate(point, label)));
    await this.page.mouse.move(...first);
    await this.page.mouse.down();
    for (const point of rest) await this.page.mouse.move(...point, { steps: 4 });
    await this.page.mouse.up();
  }

  /** Accepts the export dialog, which must be open, and waits for its files to be in `folder`. */
  async exportTo(folder: string) {
    await this.willChoose(folder);
    await this.page.getByRole('dialog').getByRole('button', { name: 'Export…' }).click();
    await expect(this.page.getByRole('status').filter({ hasText: folder })).toBeVisible();
  }

  async resize(width: number, height: number) {
    await this.inMain(({ BrowserWindow }, size) => BrowserWindow.getAllWindows()[0].setContentSize(...size), [
      width,
      height,
    ] as const);
  }

  async quit() {
    await this.willAnswer('Quit');
    await this.electron.close();
  }
}
