// Kills the app or its engines while they edit, solve and export, and checks the project after each time.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import sharp from 'sharp';
import { Project } from '../../main/projects/project.ts';
import { pictureOf, restorations } from '../../main/tools/restore/store.ts';
import { draftOf } from '../../main/tools/segment/history.ts';
import { Random } from '../../native-worker/solvers/random.ts';
import { coalign } from '../support/command.ts';
import { writeDamagedPhoto } from '../support/damage.ts';
import { moved, shoot } from '../support/shots.ts';
import { expect, test } from './fixtures.ts';

const KILLS = 50;
/** The others kill the engines alone. */
const killsApp = (round) => round % 5 === 4;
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

async function expectWhole(folder, out, acknowledged) {
  using project = Project.open(folder);
  expect(project.db.pragma('integrity_check', { simple: true })).toBe('ok');
  const stored = new Set(draftOf(project, 1).edits.map(({ radius }) => radius));
  expect(acknowledged['segment.add'].filter((radius) => !stored.has(radius))).toEqual([]);
  const results = project.results.inSet(2).map(({ id }) => id);
  expect(results).toEqual(expect.arrayContaining(acknowledged['restore.run']));

  const exported = readdirSync(out).filter((name) => !name.startsWith('.'));
  expect(exported).toEqual(expect.arrayContaining(acknowledged['align.export'].flat()));
  const pictures = results.slice(0, 3).map((id) => pictureOf(project, restorations.result(project, id)));
  for (const file of [...pictures, ...exported.map((name) => join(out, name))]) {
    if (file.endsWith('.json')) expect(JSON.parse(readFileSync(file, 'utf8')).frames).toHaveLength(2);
    else expect((await sharp(readFileSync(file)).raw().toBuffer()).length).toBeGreaterThan(0);
  }
}

function kill(pid) {
  try {
    process.kill(pid, 'SIGKILL');
  } catch (error) {
    // An engine may have gone down with the app.
    if (error.code !== 'ESRCH') throw error;
  }
}

test(`${KILLS} kills lose no acknowledged work, and leave no half-written file`, async ({ home, launch }) => {
  test.setTimeout(600_000);
  const [folder, out] = [join(home, 'Kept.coalign'), join(home, 'out')];
  for (const index of [0, 1]) await shoot(join(home, `set/${index}.png`), moved(5 * index, 0));
  coalign('project', 'create', folder);
  coalign('project', 'add', folder, join(home, 'set'));
  coalign('project', 'add', folder, await writeDamagedPhoto(home, { noise: 10 }));
  coalign('project', 'run', folder, 'align');
  expect(coalign('project', 'export', folder, 'align', '--format', 'png', '--out', out).status).toBe(0);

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

  const random = new Random(1);
  let app;
  for (let round = 0; round < KILLS; round++) {
    app ??= await start();
    // A new engine takes a while to start, and a kill before that would test nothing.
    const jobs = () => acknowledged['restore.run'].length + acknowledged['align.export'].length;
    await expect.poll(jobs, { intervals: [20] }).toBeGreaterThan(jobs());
    await setTimeout(random.uniform(0, LONGEST_WAIT_MS));
    let processes;
    while (!processes) processes = await app.inMain(({ app }) => app.getAppMetrics());
    const isDoomed = ({ type, name }) => (killsApp(round) ? type === 'Browser' : name?.startsWith('Coalign '));
    const closed = killsApp(round) && app.electron.waitForEvent('close');
    for (const { pid } of processes.filter(isDoomed)) kill(pid);
    await closed;
    if (killsApp(round)) app = undefined;
    await expectWhole(folder, out, structuredClone(acknowledged));
  }

  for (const done of Object.values(acknowledged)) expect(done.length).toBeGreaterThan(5);
  expect([...failures].filter((message) => !message.startsWith('The engine stopped unexpectedly'))).toEqual([]);
  coalign('project', 'export', folder, 'align', '--format', 'png', '--out', out, '--replace');
  expect(readdirSync(out)).toEqual(['0.png', '1.png', 'transforms.json']);
});
