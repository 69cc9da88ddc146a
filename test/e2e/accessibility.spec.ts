import AxeBuilder from '@axe-core/playwright';
import { sample } from '../support/command.ts';
import { expect, test } from './fixtures.ts';

test('the sample is credited and aligns, and axe finds nothing serious in any tool, dialog or theme', async ({
  launch,
}) => {
  const app = await launch();
  const { page } = app;
  const found = new Set();
  /** The rest of the window is the same for every tool, so most audits look only at the `parts` that differ. */
  async function audit(place, parts = []) {
    for (const colorScheme of ['light', 'dark'] as const) {
      await page.emulateMedia({ colorScheme });
      // The usual mode opens a second page, which Electron can't.
      const axe = new AxeBuilder({ page }).setLegacyMode().options({ resultTypes: ['violations'] });
      for (const part of parts) axe.include(part);
      const { violations } = await (colorScheme === 'light' ? axe.withRules('color-contrast') : axe).analyze();
      for (const { id, nodes } of violations.filter(({ impact }) => impact === 'serious' || impact === 'critical'))
        for (const { html } of nodes) found.add(`${place}, ${colorScheme}: ${id} ${html.slice(0, 120)}`);
    }
  }
  async function auditDialog(command, place) {
    await app.menu(command);
    await expect(page.getByRole('dialog')).toBeVisible();
    await audit(place, ['dialog']);
    await page.keyboard.press('Escape');
  }

  await expect(page.getByRole('button', { name: 'Try the sample' })).toBeVisible();
  await audit('welcome');
  await auditDialog('settings', 'settings');
  await page.getByRole('button', { name: 'Try the sample' }).click();
  await expect(page.getByLabel('Jobs')).toContainText('CC0');
  await app.button('Align 5 photographs').click();
  await expect(page.getByText('5 aligned')).toBeVisible();
  await expect(app.button('Run again')).toBeVisible();
  await app.menu('next');
  await auditDialog('shortcuts', 'shortcuts');
  await auditDialog('export', 'export');
  for (const [index, tab] of (await page.getByRole('tab').all()).entries()) {
    await tab.click();
    await app.settled();
    await page.locator('details').evaluateAll((sections) => sections.forEach((section) => (section.open = true)));
    await audit(await tab.innerText(), index === 0 ? [] : ['main', 'aside', '[role=listbox]']);
  }
  expect([...found]).toEqual([]);
});

test('a subject is boxed and cut out with the keyboard alone', async ({ launch }) => {
  const app = await launch(sample('coffee.jpg'));
  const { keyboard } = app.page;
  await expect(app.photo('coffee')).toBeVisible();
  await keyboard.press('Alt+3');
  await expect(app.viewer()).toContainText('Drag a box');
  await keyboard.press('F6');
  const diagonally = (across, down, steps) => Array(steps).fill([across, down]).flat();
  const keys = [
    ...diagonally('ArrowLeft', 'ArrowUp', 12),
    'Space',
    ...diagonally('ArrowRight', 'ArrowDown', 24),
    'Space',
  ];
  for (const key of keys) await keyboard.press(key);
  await expect(app.photo('coffee')).toContainText('In progress');
  await expect(app.button('Finish')).toBeEnabled();
});
