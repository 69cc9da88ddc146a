import { cpSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { electronLaunch } from '../../scripts/setup/electron.ts';
import { coalign } from '../support/command.ts';
import { canHeedModes, HEEDING_MODES, readOnly } from '../support/read-only.ts';
import { App } from './app.ts';
import { expect, test } from './fixtures.ts';

function savedProject(home) {
  const folder = join(home, 'Saved.coalign');
  cpSync(new URL('../main/projects/fixtures/format-5.coalign', import.meta.url), folder, { recursive: true });
  return folder;
}

async function exportAlignment(app, out) {
  await app.page.getByRole('tab', { name: 'Align' }).click();
  await app.menu('export');
  await app.exportTo(out);
}

test('an emptied project is restored, strays are set aside, and stale work is exported only with a warning', async ({
  home,
  launch,
}) => {
  const folder = savedProject(home);
  coalign('project', 'sort', folder);
  writeFileSync(join(folder, 'project.sqlite'), '');
  mkdirSync(join(folder, 'results/10'));
  cpSync(join(folder, 'originals/cats/cat-1.jpg'), join(folder, 'originals/bracket/bracket-2.jpg'));

  const app = await launch();
  await app.willAnswer('Restore');
  await app.drop(folder);
  await expect(app.page.getByText(/Restored the backup from/)).toBeVisible();
  await expect(app.page.getByText(/no record of 1 item/)).toBeVisible();
  await expect(app.photo('bracket-2.jpg')).toContainText('Changed');
  await app.willAnswer('Export Anyway');
  await exportAlignment(app, join(home, 'out'));
  await expect(app.page.getByText(/Stale: bracket-2\.jpg has changed/)).toBeVisible();
});

test('a read-only project can be looked at and exported, and says why it refuses a change', async ({ home }) => {
  test.skip(!canHeedModes);
  const [folder, out, starter] = [savedProject(home), join(home, 'out'), join(home, 'start')];
  const { executablePath } = await electronLaunch();
  writeFileSync(starter, `#!/bin/sh\nexec ${HEEDING_MODES.join(' ')} '${executablePath}' "$@"\n`, { mode: 0o755 });
  using _ = readOnly(folder);
  const app = await App.launch(home, [folder], starter);
  try {
    await expect(app.page.getByRole('note').filter({ hasText: 'Read-only' })).toBeVisible();
    await expect(app.photo('bracket-1.jpg').locator('img')).not.toHaveJSProperty('naturalWidth', 0);
    expect(await app.brightnessInView(50)).toBeGreaterThan(40);
    await exportAlignment(app, out);
    expect(readdirSync(out)).toContain('transforms.json');
    await app.menu('removePhoto');
    await expect(app.page.getByText(/the project is read-only$/)).toBeVisible();
    await expect(app.photo('bracket-1.jpg')).toBeVisible();
  } finally {
    await app.quit();
  }
});
