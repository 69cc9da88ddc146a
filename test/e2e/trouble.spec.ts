import { mkdirSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { IDENTITY } from '../../native-worker/api/geometry.ts';
import { moved, shoot } from '../support/shots.ts';
import type { App } from './app.ts';
import { expect, test } from './fixtures.ts';

async function shootPair(folder: string) {
  await shoot(join(folder, 'a.png'), IDENTITY);
  await shoot(join(folder, 'b.png'), moved(5, 3));
  return folder;
}

/** Unrelated pictures take the longest, since every way of finding a start is tried. */
async function shootNoise(folder: string) {
  mkdirSync(folder);
  const noise = { type: 'gaussian', mean: 128, sigma: 60 } as const;
  const create = { width: 320, height: 240, channels: 3, background: 'grey', noise } as const;
  const shots = Array.from({ length: 40 }, (_, index) =>
    sharp({ create })
      .resize(640)
      .toFile(join(folder, `${index}.jpg`)),
  );
  await Promise.all(shots);
  return folder;
}

async function startLongJob(app: App) {
  await app.button(/^noise/).click();
  await app.button('Align 40 photographs').click();
  await expect(app.page.getByRole('progressbar', { name: 'Aligning noise' })).not.toHaveAttribute('value', '0');
}

/** The job left no result behind, and the next one makes the pair's nth. */
async function expectStillWorking(app: App, nth: number) {
  await app.settled();
  await expect(app.page.getByText('History')).toHaveCount(0);
  await app.button(/^pair/).click();
  await app.button('Align 2 photographs').click();
  await expect(app.button(/^Aligned to a\.png/)).toHaveCount(nth);
  await expect(app.photo('b.png')).toContainText('Aligned');
}

test('a job can be cancelled, killed or quit, and the project stays whole', async ({ home, launch }) => {
  const app = await launch();
  await app.drop(await shootNoise(join(home, 'noise')), await shootPair(join(home, 'pair')));
  await expect(app.button(/^pair/)).toContainText('2');
  await app.settled();

  await test.step('it leaves the window usable, and can be cancelled', async () => {
    await startLongJob(app);
    await app.photo('3.jpg').first().click();
    await expect(app.viewer()).toContainText('3.jpg');
    await expect(app.viewer()).toHaveAttribute('aria-busy', 'false');
    await app.button('Cancel').click();
    await expectStillWorking(app, 1);
    await expect(app.page.getByRole('alert')).toHaveCount(0);
  });

  await test.step('when the engine dies it fails with a reason, and the next one runs', async () => {
    await startLongJob(app);
    const processes = await app.electron.evaluate(({ app }) => app.getAppMetrics());
    process.kill(processes.find(({ name }) => name === 'Coalign jobs').pid, 'SIGKILL');
    await expect(app.page.getByRole('alert')).toContainText(/The engine stopped unexpectedly: .*killed it \(SIGKILL\)/);
    await expectStillWorking(app, 2);
  });

  await test.step('quitting asks first', async () => {
    await startLongJob(app);
    await app.willAnswer('Cancel');
    await app.inMain(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close());
    await expect(app.button('Cancel')).toBeVisible();
    await app.quit();
    await expect((await launch()).button('Align 40 photographs')).toBeEnabled();
  });
});

test('an unreadable file fails alone, and its name stays text', async ({ home, launch }) => {
  const folder = await shootPair(join(home, 'set'));
  writeFileSync(join(folder, 'R&amp;D.jpg'), 'not a photograph');
  const app = await launch();
  await app.willChoose(...readdirSync(folder).map((name) => join(folder, name)));
  await app.drop(join(folder, 'a.png'));
  await expect(app.photo('a.png')).toBeVisible();
  await app.menu('addPhotos');
  await expect(app.page.getByRole('alert')).toContainText(/1 file could not be added.*R&amp;D\.jpg: \w+/s);
  await expect(app.page.getByText('Skipped 1 photograph')).toBeVisible();
  await expect(app.photo('.')).toContainText(['a.png', 'b.png']);
});

test('a missing original is marked, and found again by its content', async ({ home, launch }) => {
  let app = await launch();
  await app.drop(await shootPair(join(home, 'set')));
  await expect(app.photo('.png')).toHaveCount(2);
  await app.quit();
  mkdirSync(join(home, 'moved'));
  renameSync(join(home, 'set/a.png'), join(home, 'moved/renamed.png'));

  app = await launch();
  await expect(app.photo('a.png')).toContainText('Missing');
  await app.willChoose(join(home, 'moved'));
  await app.button('Find in folder…').click();
  await expect(app.photo('renamed.png')).toContainText('Reference');
  expect(await app.brightnessInView()).toBeGreaterThan(50);
});

test('an export asks before replacing, and never replaces an original', async ({ home, launch }) => {
  const folder = await shootPair(join(home, 'set'));
  writeFileSync(join(folder, 'transforms.json'), 'mine');
  const app = await launch();
  await app.drop(folder);
  await app.button('Align 2 photographs').click();
  await expect(app.photo('b.png')).toContainText('Aligned');
  await app.menu('export');
  await app.page.getByLabel('Format').selectOption('png');
  await app.willAnswer('Keep Both');
  await app.exportTo(folder);
  expect(readdirSync(folder).sort()).toEqual([
    'a-2.png',
    'a.png',
    'b-2.png',
    'b.png',
    'transforms-2.json',
    'transforms.json',
  ]);
});

test('the page has no Node, and its calls are checked', async ({ launch }) => {
  const app = await launch();
  await expect(app.button(/New project/)).toBeVisible();
  const { globals, bridge, outcomes, policy } = await app.page.evaluate(async () => ({
    globals: ['require', 'process', 'Buffer'].filter((name) => name in window),
    bridge: Object.keys(window.coalign),
    outcomes: await Promise.all([
      window.coalign.call('toString'),
      window.coalign.call('jobs.cancel', 'one'),
      window.coalign.call('project.openRecent', 'Elsewhere.coalign'),
    ]),
    policy: (await fetch('index.html')).headers.get('content-security-policy'),
  }));
  expect(globals).toEqual([]);
  expect(bridge.sort()).toEqual(['call', 'drop', 'listen']);
  expect(outcomes.map(({ failure }) => failure.kind)).toEqual(['usage', 'usage', 'usage']);
  expect(policy).toContain("default-src 'none'");
  expect(policy).not.toContain('unsafe');
});

test('Check This Computer tries every part in the real runtime', async ({ launch }) => {
  const app = await launch();
  const shown = app.electron.evaluate(
    ({ dialog }) =>
      new Promise((show) => (dialog.showMessageBox = async (_, options) => (show(options), { response: 0 }))),
  );
  await app.menu('checkComputer');
  const { message, detail } = await shown;
  expect(detail).toMatch(/Electron \d+.*HEIC: works.*Kernels: works.*Threads: works.*SQLite: works/s);
  expect(message).toBe('Everything works on this computer.');
});
