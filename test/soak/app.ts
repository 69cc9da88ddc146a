// Kills the app or its engines while they edit, solve and export.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { Project } from '../../main/projects/project.ts';
import { draftOf } from '../../main/tools/segment/history.ts';
import { expect } from '../e2e/fixtures.ts';
import { expectWholeFiles, EXPORTED, openSoundCopy, pictureOfResult, prepareProject, visibleIn } from './checks.ts';

const LONGEST_WAIT_MS = 500;

/** Runs in the page: three endless streams of calls, each of which says what it was told had been done. */
function startWorking() {
  async function repeat(name, input, note = (value) => value.id) {
    for (;;) {
      const sent = input();
      const { value, failure } = await window.coalign.call(name, sent);
      console.log(JSON.stringify(failure ? { failure: failure.message } : { name, done: note(value, sent) }));
      await new Promise((resume) => window.setTimeout(resume, name === 'segment.add' ? 150 : 10));
    }
  }
  const stroke = () => ({
    imageId: 1,
    gesture: { kind: 'brush', label: 1, radius: 1 + Math.random(), points: [[5, 5]] },
  });
  void repeat('segment.add', stroke, (_, { gesture }) => gesture.radius);
  void repeat('restore.run', () => 3);
  void repeat(
    'align.export',
    () => ({ resultId: 1, options: { format: 'png' } }),
    ({ files }) => files,
  );
}

function kill(pid) {
  try {
    process.kill(pid, 'SIGKILL');
  } catch (error) {
    // An engine may have gone down with the app.
    if (error.code !== 'ESRCH') throw error;
  }
}

async function expectWhole(project, out, acknowledged) {
  const stored = new Set(draftOf(project, 1).edits.map(({ radius }) => radius));
  expect(acknowledged['segment.add'].filter((radius) => !stored.has(radius))).toEqual([]);
  const results = project.results.inSet(2).map(({ id }) => id);
  expect(results).toEqual(expect.arrayContaining(acknowledged['restore.run']));
  expect(visibleIn(out)).toEqual(expect.arrayContaining(acknowledged['align.export'].flat()));
  expect(EXPORTED).toEqual(expect.arrayContaining(visibleIn(out)));
  const pictures = results.slice(0, 3).map((id) => pictureOfResult(project, id));
  await expectWholeFiles([...pictures, ...visibleIn(out).map((name) => join(out, name))]);
}

/** The first of each two kills is of the engines, which the app must outlive, and the second of the app. */
export async function killApp(home, launch, kills, random) {
  const { folder } = await prepareProject(home);
  const out = join(home, 'out');
  mkdirSync(out);
  const acknowledged = { 'segment.add': [], 'restore.run': [], 'align.export': [] };
  const failures = new Set();
  async function start() {
    const app = await launch(folder);
    await expect(app.photo('0.png')).toBeVisible();
    await Promise.all([app.willChoose(out), app.willAnswer('Replace')]);
    app.page.on('console', (message) => {
      if (message.type() !== 'log') return;
      const { name, done, failure } = JSON.parse(message.text());
      if (failure) failures.add(failure);
      else acknowledged[name].push(done);
    });
    await app.page.evaluate(startWorking);
    return app;
  }

  let app;
  for (let round = 0; round < kills; round++) {
    const killsApp = round % 2 === 1;
    app ??= await start();
    // A new engine takes a while to start, and a kill before that would test nothing.
    const jobs = () => acknowledged['restore.run'].length + acknowledged['align.export'].length;
    await expect.poll(jobs, { intervals: [20] }).toBeGreaterThan(jobs());
    await setTimeout(random.uniform(0, LONGEST_WAIT_MS));
    let processes;
    while (!processes) processes = await app.inMain(({ app }) => app.getAppMetrics());
    const isDoomed = ({ type, name }) => (killsApp ? type === 'Browser' : name?.startsWith('Coalign '));
    const closed = killsApp && app.electron.waitForEvent('close');
    for (const { pid } of processes.filter(isDoomed)) kill(pid);
    await closed;
    if (killsApp) app = undefined;
    const soFar = structuredClone(acknowledged);
    // A project that is still being written to can't be copied.
    using project = killsApp ? openSoundCopy(folder) : Project.open(folder);
    await expectWhole(project, out, soFar);
  }

  expect(acknowledged['segment.add'].length).toBeGreaterThan(0);
  expect([...failures].filter((message) => !message.startsWith('The engine stopped unexpectedly'))).toEqual([]);
}
