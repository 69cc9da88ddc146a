// npm run test:package. The package's fuses shut out Playwright's usual way in, so this drives its window as a browser.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { chromium, expect, test } from '@playwright/test';
import { launchSettings, obtainElectron, releaseFolder } from '../../scripts/setup/electron.ts';

const ARCH = process.arch === 'x64' ? '' : `-${process.arch}`;
const EXECUTABLES = {
  linux: `linux${ARCH}-unpacked/coalign-app`,
  darwin: `mac${ARCH}/Coalign.app/Contents/MacOS/Coalign`,
  win32: `win${ARCH}-unpacked/Coalign.exe`,
};

async function debuggerAddress(app) {
  for await (const line of createInterface({ input: app.stderr })) {
    const address = /ws:\/\/\S+/.exec(line);
    if (address) return address[0];
  }
  throw new Error('the packaged app ended without opening a window');
}

test('the packaged app stores the sample project, shows it and aligns it', async () => {
  const home = test.info().outputPath('home');
  const { args, env } = await launchSettings();
  const executable = join(releaseFolder(await obtainElectron()), EXECUTABLES[process.platform]);
  const app = spawn(executable, [...args, `--user-data-dir=${home}`, '--remote-debugging-port=0'], { env });
  const exited = once(app, 'exit');
  try {
    const [context] = (await chromium.connectOverCDP(await debuggerAddress(app))).contexts();
    app.stderr.resume();
    const page = context.pages()[0] ?? (await context.waitForEvent('page'));
    await page.getByRole('button', { name: 'Try the sample' }).click();
    await page.getByRole('button', { name: 'Align 5 photographs' }).click();
    const photos = page.getByRole('listbox', { name: 'Photographs' }).getByRole('option');
    await expect(photos.filter({ hasText: 'Aligned' })).toHaveCount(4);
    await expect
      .poll(() =>
        photos
          .first()
          .locator('img')
          .evaluate((image) => image.naturalWidth),
      )
      .toBeGreaterThan(0);
    expect(existsSync(join(home, 'Sample.coalign/project.sqlite'))).toBe(true);
    await page.screenshot({ path: test.info().outputPath('packaged.png') });
  } finally {
    app.kill();
    await exited;
  }
});
