// From starting the built app to its welcome screen being painted. A debugger would slow that, so it attaches afterwards.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { chromium } from 'playwright';
import { Scratch } from '../../main/projects/scratch.ts';
import { electronLaunch } from '../../scripts/setup/electron.ts';

const LAST_PAINT = `new Promise((resolve) => {
  new PerformanceObserver((list) => resolve(performance.timeOrigin + list.getEntries().at(-1).startTime))
    .observe({ type: 'largest-contentful-paint', buffered: true });
})`;

export default async function () {
  using home = new Scratch(tmpdir());
  const { executablePath, args, env } = await electronLaunch();
  const rows = {};
  for (const run of ['first', 'second', 'third']) {
    const start = Date.now();
    const flags = [`--user-data-dir=${home.path}`, '--remote-debugging-port=0'];
    const app = spawn(executablePath, [...args, ...flags], { env, stdio: 'ignore' });
    await setTimeout(4000);
    const [port] = readFileSync(join(home.path, 'DevToolsActivePort'), 'utf8').split('\n');
    const browser = await chromium.connectOverCDP(`http://127.0.0.1:${port}`);
    rows[run] = { ms: Math.round((await browser.contexts()[0].pages()[0].evaluate(LAST_PAINT)) - start) };
    await browser.close();
    app.kill();
    await once(app, 'exit');
  }
  console.table(rows);
}
