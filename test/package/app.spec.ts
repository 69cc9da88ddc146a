// The package's fuses shut out Playwright's usual way in, so this drives its window as a browser. That can't answer
// native dialogs: photographs are dropped on the window, and the package's own command exports the work.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { chromium, expect, test } from '@playwright/test';
import sharp from 'sharp';
import { IDENTITY } from '../../native-worker/api/geometry.ts';
import { launchSettings, obtainElectron, releaseFolder } from '../../scripts/setup/electron.ts';
import { App } from '../e2e/app.ts';
import { dng, fixture } from '../support/formats.ts';
import { meanDifference, moved, readPixels, shoot } from '../support/shots.ts';

const ARCH = process.arch === 'x64' ? '' : `-${process.arch}`;
const EXECUTABLES = {
  linux: `linux${ARCH}-unpacked/coalign-app`,
  darwin: `mac${ARCH}/Coalign.app/Contents/MacOS/Coalign`,
  win32: `win${ARCH}-unpacked/Coalign.exe`,
};

const executable =
  process.env.COALIGN_APP ?? join(releaseFolder(await obtainElectron()), EXECUTABLES[process.platform]);
const resources = join(dirname(executable), process.platform === 'darwin' ? '../Resources' : 'resources');

function coalign(...args) {
  const shell = process.platform === 'win32';
  const words = [join(resources, 'bin/coalign'), ...args].map((word) => (shell ? `"${word}"` : word));
  return spawnSync(words[0], words.slice(1), { encoding: 'utf8', shell, env: { ...process.env, DISPLAY: '' } });
}

async function debuggerAddress(app) {
  for await (const line of createInterface({ input: app.stderr })) {
    const address = /ws:\/\/\S+/.exec(line);
    if (address) return address[0];
  }
  throw new Error('the packaged app ended without opening a window');
}

async function inApp(paths, work) {
  const { args, env } = await launchSettings();
  const home = `--user-data-dir=${test.info().outputPath('user')}`;
  const running = spawn(executable, [...args, home, '--remote-debugging-port=0', ...paths], { env });
  const exited = once(running, 'exit');
  try {
    const [context] = (await chromium.connectOverCDP(await debuggerAddress(running))).contexts();
    running.stderr.resume();
    const app = new App(undefined, context.pages()[0] ?? (await context.waitForEvent('page')));
    await work(app);
    await app.page.screenshot({ path: test.info().outputPath('packaged.png') });
    expect(app.errors).toEqual([]);
  } finally {
    running.kill();
    await exited;
  }
}

test('the packaged app imports, aligns and segments, and its command exports the work', async () => {
  const [photos, project, out] = ['set', 'Trip.coalign', 'out'].map((name) => test.info().outputPath(name));
  await shoot(join(photos, 'a.png'), IDENTITY, 'coffee.jpg');
  await shoot(join(photos, 'b.png'), moved(7, -4, 1), 'coffee.jpg');
  expect(coalign('project', 'create', project)).toMatchObject({ status: 0, stderr: '' });

  await inApp([join(project, 'Open.coalign-project')], async (app) => {
    await expect(app.page.getByRole('heading', { name: 'Trip' })).toBeVisible();
    await app.drop(photos);
    await app.button('Align 2 photographs').click();
    await expect(app.photo('b.png')).toContainText('Aligned');
    await app.photo('a.png').click();
    await app.page.getByRole('tab', { name: 'Segment' }).click();
    await expect(app.page.getByText('Drag a box around the subject', { exact: true })).toBeVisible();
    await app.settled();
    await app.drag([
      [90, 10],
      [520, 330],
    ]);
    await app.settled();
  });

  for (const tool of ['align', 'segment'])
    expect(coalign('project', 'export', project, tool, '--format', 'png', '--out', out).status).toBe(0);
  expect(meanDifference(await readPixels(join(out, 'b.png')), await readPixels(join(photos, 'a.png')))).toBeLessThan(2);
  const [{ mean }] = (await sharp(join(out, 'a-mask.png')).stats()).channels;
  expect(mean / 255).toBeGreaterThan(0.1);
  expect(mean / 255).toBeLessThan(0.45);
});

test('the sample is in the package', () =>
  inApp([], async (app) => {
    await app.page.getByRole('button', { name: 'Try the sample' }).click();
    await expect(app.button('Align 5 photographs')).toBeEnabled();
  }));

test('the package decodes HEIC and RAW', () => {
  const raw = test.info().outputPath('chart.dng');
  writeFileSync(raw, dng());
  for (const file of [raw, fixture('turned-p3.heic')])
    expect(coalign('segment', file, '--box', '0,0,60,40', '--quiet', '--out', dirname(raw))).toMatchObject({
      status: 0,
      stderr: '',
    });
});

test('the command has its usual help and exit codes', () => {
  expect(coalign('--version').stdout).toMatch(/^\d+\.\d+\.\d+\s*$/);
  expect(coalign('align', '--help').stdout).toContain('--model');
  expect(coalign('align').status).toBe(2);
});

test('the fuses are hardened, and the notices are there', async () => {
  const wire = await getCurrentFuseWire(executable);
  const fuses = [
    'RunAsNode',
    'EnableNodeOptionsEnvironmentVariable',
    'EnableNodeCliInspectArguments',
    'OnlyLoadAppFromAsar',
  ];
  expect(fuses.map((name) => String.fromCharCode(wire[FuseV1Options[name]])).join('')).toBe('0001');
  const notices = readFileSync(join(resources, 'notices/THIRD-PARTY.md'), 'utf8');
  for (const name of ['svelte', 'sharp', 'better-sqlite3', 'lru-cache', '@fontsource-variable/inter'])
    expect(notices).toContain(`## ${name} - `);
});
