import AxeBuilder from '@axe-core/playwright';
import { expect, test } from './fixtures.ts';

test('axe finds nothing serious in any tool or dialog, in either theme', async ({ launch }) => {
  const app = await launch();
  const { page } = app;
  const found = new Set();
  async function audit(place) {
    for (const colorScheme of ['light', 'dark'] as const) {
      await page.emulateMedia({ colorScheme });
      // The usual mode opens a second page, which Electron can't.
      const axe = new AxeBuilder({ page }).setLegacyMode();
      const { violations } = await (colorScheme === 'light' ? axe.withRules('color-contrast') : axe).analyze();
      for (const { id, nodes } of violations.filter(({ impact }) => impact === 'serious' || impact === 'critical'))
        for (const { html } of nodes) found.add(`${place}, ${colorScheme}: ${id} ${html.slice(0, 120)}`);
    }
  }
  async function auditDialog(command, place) {
    await app.menu(command);
    await expect(page.getByRole('dialog')).toBeVisible();
    await audit(place);
    await page.keyboard.press('Escape');
  }

  await expect(page.getByRole('button', { name: 'Try the sample' })).toBeVisible();
  await audit('welcome');
  await auditDialog('settings', 'settings');
  await page.getByRole('button', { name: 'Try the sample' }).click();
  await app.button('Align 5 photographs').click();
  await expect(app.button('Run again')).toBeVisible();
  await app.menu('next');
  await auditDialog('shortcuts', 'shortcuts');
  await auditDialog('export', 'export');
  for (const tab of await page.getByRole('tab').all()) {
    await tab.click();
    await app.settled();
    await page.locator('details').evaluateAll((sections) => sections.forEach((section) => (section.open = true)));
    await audit(await tab.innerText());
  }
  expect([...found]).toEqual([]);
});
