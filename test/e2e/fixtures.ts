import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test as base, expect } from '@playwright/test';
import { App } from './app.ts';

export { expect };

/** `home` is an empty folder. `launch` starts the app in it, as often as a test likes; its page must log no error. */
export const test = base.extend<{ home: string; launch: (...args: string[]) => Promise<App> }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  async home({}, use) {
    const folder = realpathSync(mkdtempSync(join(tmpdir(), 'coalign-e2e-')));
    await use(folder);
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  },

  async launch({ home }, use, info) {
    const apps: App[] = [];
    await use(async (...args) => {
      apps.push(await App.launch(home, args));
      return apps.at(-1);
    });
    for (const app of apps.filter(({ page }) => !page.isClosed())) {
      if (info.status !== info.expectedStatus) await app.page.screenshot({ path: info.outputPath('failure.png') });
      await app.quit();
    }
    expect(apps.flatMap(({ errors }) => errors)).toEqual([]);
  },
});
