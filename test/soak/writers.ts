import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { build } from 'esbuild';
import { BINDING_NAME } from '../../db/binding.ts';
import { Segmentations } from '../../db/segmentations.ts';
import { Project } from '../../main/projects/project.ts';
import { ROOT } from '../../main/setup/shell.ts';
import { OutputFolder } from '../../native-worker/io/files/output-folder.ts';
import { NODE_BUNDLE } from '../../scripts/build/node.ts';
import { expect } from '../e2e/fixtures.ts';
import { openSoundCopy, visibleIn } from './checks.ts';

const NAMES = ['first.json', 'second.json'];
const PHOTOGRAPHS = 8;
const LONGEST_LIFE_MS = 60;

async function prepare(home) {
  using project = Project.create(join(home, 'Kept'));
  const setId = project.sets.add('Set');
  const facts = { setId, bytes: 1, modified: 0, width: 9, height: 9, format: 'png', depth: 8, credit: null };
  for (let at = 0; at < PHOTOGRAPHS; at++) project.images.add({ ...facts, path: `../${at}.png`, hash: String(at) });
  for (const name of ['out', 'exported']) mkdirSync(join(home, name));
  symlinkSync(join(ROOT, 'node_modules'), join(home, 'node_modules'), 'junction');
  await build({ ...NODE_BUNDLE, entryPoints: [join(ROOT, 'test/soak/writer.ts')], outfile: join(home, 'writer.mjs') });
}

/** Gives the events that the writer printed. Its life is counted from the first, or from its first finished step. */
async function runAndKill(home, round, random) {
  const binding = join(ROOT, `dist/native/${BINDING_NAME}.node`);
  const child = spawn(process.execPath, [join(home, 'writer.mjs')], { stdio: ['pipe', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  const seed = Math.floor(random.uniform(0, 2 ** 31));
  child.stdin.end(JSON.stringify({ home, round, seed, names: NAMES, binding: existsSync(binding) && binding }));
  const start = round % 5 === 0 ? 'begun' : 'done';
  let printed = '';
  const started = new Promise((resolve) =>
    child.stdout.on('data', (text) => (printed += text).includes(start) && resolve()),
  );
  await Promise.race([started, closed]);
  await setTimeout(random.uniform(0, LONGEST_LIFE_MS));
  child.kill('SIGKILL');
  expect(await closed, 'the writer must not fail by itself').toEqual([null, 'SIGKILL']);
  return printed
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
}

/** What the writers have been told is done. */
class Acknowledged {
  strokes = new Set();
  results = new Map();
  purged = new Set();
  /** The least serial number that each file of these folders must have. */
  least = new Map();

  hear({ done, doomed = [], serial, id, ids }) {
    for (const each of doomed) this.results.delete(each);
    if (done === 'editing') this.strokes.add(serial);
    if (done === 'storing') this.results.set(id, serial);
    if (done === 'purging') for (const each of ids) this.purged.add(each);
    if (done === 'exporting') this.least.set('exported', serial);
    if (done === 'writing output') this.least.set('out', serial);
  }
}

const serialIn = (...path) => JSON.parse(readFileSync(join(...path), 'utf8')).serial;

function expectWhole(home, { strokes, results, purged, least }) {
  using project = openSoundCopy(join(home, 'Kept.coalign'));
  const steps = project.images.all().flatMap(({ id }) => new Segmentations(project.db).steps(id));
  const drawn = new Set(steps.map(({ points }) => points[0][0] + 10_000 * points[0][1]));
  expect([...strokes].filter((serial) => !drawn.has(serial))).toEqual([]);

  const stored = project.results.inSet(1).map(({ id }) => [id, project.result(id).outcome.serial]);
  expect(stored).toEqual(expect.arrayContaining([...results]));
  expect(stored.filter(([id]) => purged.has(id))).toEqual([]);
  for (const [id, serial] of stored)
    expect(NAMES.map((name) => serialIn(project.file('results', String(id), name)))).toEqual([serial, serial]);

  for (const folder of ['exported', 'out']) {
    const names = least.has(folder) ? NAMES : visibleIn(join(home, folder));
    expect(visibleIn(join(home, folder))).toEqual(names);
    for (const name of names) expect(serialIn(home, folder, name)).toBeGreaterThanOrEqual(least.get(folder) ?? 0);
    // Each killed writer's leftovers are removed by the next that writes there.
    expect(readdirSync(join(home, folder)).length).toBeLessThanOrEqual(NAMES.length + 1);
  }
  // Whatever the moment of the kill, the output is still known as Coalign's own.
  new OutputFolder(join(home, 'out')).check(...NAMES);
}

/** Says how many of the kills fell in each kind of step. */
export async function killWriters(home, kills, random) {
  await prepare(home);
  const acknowledged = new Acknowledged();
  const interrupted = {};
  for (let round = 1; round <= kills; round++) {
    const events = await runAndKill(home, round, random);
    for (const event of events) acknowledged.hear(event);
    const { begun } = events.findLast((event) => event.begun);
    interrupted[begun] = (interrupted[begun] ?? 0) + 1;
    expectWhole(home, acknowledged);
  }
  expect(acknowledged.results.size).toBeGreaterThan(0);
  return interrupted;
}
