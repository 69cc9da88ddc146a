import { execFileSync, spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../support/files.ts';

test.skipIf(process.platform === 'win32').each([
  ['linux', 'resources', 'coalign-app'],
  ['darwin', 'Contents/Resources', 'Contents/MacOS/Coalign'],
])("the command finds the app in %s's layout, through a link and under any user's name", (_, resources, executable) => {
  const home = join(temporaryFolder(), 'Zoë 山田');
  const [launcher, app, link] = [`${resources}/bin/coalign`, executable, 'link'].map((path) => join(home, path));
  for (const file of [launcher, app]) mkdirSync(dirname(file), { recursive: true });
  copyFileSync('build/bin/coalign', launcher);
  writeFileSync(app, '#!/bin/sh\nprintf "%s|" "$@"', { mode: 0o755 });
  symlinkSync(launcher, link);
  expect(execFileSync(link, ['align', 'a b.jpg'], { encoding: 'utf8' })).toMatch(/\|--\|align\|a b\.jpg\|$/);
});

test.runIf(process.platform === 'linux')("under an address-space limit the app's command refuses in one line", () => {
  const { status, stderr } = spawnSync('sh', ['-c', 'ulimit -v 8000000 && sh build/bin/coalign'], { encoding: 'utf8' });
  expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringMatching(/^coalign: .*ulimit -v.*npm.*\n$/) });
});

test("the command on Windows is ASCII whatever the user's name, since no code page holds every name", () => {
  const lines = [...readFileSync('build/installer.nsh', 'utf8').matchAll(/FileWrite \$0 '(.*)\$\\r\$\\n'/g)];
  expect(lines.length).toBeGreaterThan(0);
  // A dollar sign would put a path of this computer's into the script.
  for (const [, line] of lines) expect(line).toMatch(/^[ -#%-~]*\\coalign\.cmd" %\*$/);
});

test("the AppImage's desktop entry leaves Chromium's sandbox on", () => {
  expect(readFileSync('electron-builder.yml', 'utf8')).toMatch(/^appImage:\n( {2}.*\n)* {2}executableArgs: \[\]$/m);
});
