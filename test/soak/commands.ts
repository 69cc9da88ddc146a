import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, watch } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect } from '../e2e/fixtures.ts';
import { COALIGN, coalign } from '../support/command.ts';
import { expectWholeFiles, EXPORTED, openSoundCopy, pictureOfResult, prepareProject, visibleIn } from './checks.ts';

/** Kills the command at some moment after it first touches `watched`, and says whether it was still running then. */
async function runAndKill({ words, watched }, wait) {
  const watcher = watch(watched);
  const child = spawn(process.execPath, [COALIGN, ...words, '--quiet'], { stdio: 'inherit' });
  const closed = once(child, 'close');
  await Promise.race([once(watcher, 'change').then(() => setTimeout(wait)), closed]);
  watcher.close();
  child.kill('SIGKILL');
  const [status, signal] = await closed;
  expect(signal ?? status, words.join(' ')).toBe(signal ? 'SIGKILL' : 0);
  return signal !== null;
}

export async function killCommands(home, kills, random) {
  const { folder, pair } = await prepareProject(home);
  const [out, exported, results] = [join(home, 'out'), join(home, 'exported'), join(folder, 'results')];
  for (const path of [out, exported, results]) mkdirSync(path, { recursive: true });
  const asPng = ['--format', 'png', '--out'];
  const [aligning, exporting, restoring] = [
    { words: ['align', ...pair, ...asPng, out], watched: out, writesForMs: 60 },
    {
      words: ['project', 'export', folder, 'align', '--replace', ...asPng, exported],
      watched: exported,
      writesForMs: 400,
    },
    { words: ['project', 'run', folder, 'restore', '--set', 'noisy'], watched: results, writesForMs: 20 },
  ];

  let finishedRuns = 0;
  for (let round = 0, killed = 0; killed < kills; round++) {
    const command = [aligning, exporting, restoring][round % 3];
    if (await runAndKill(command, random.uniform(0, command.writesForMs))) killed++;
    else if (command === restoring) finishedRuns++;
    using project = openSoundCopy(folder);
    const pictures = project.results.inSet(2).map(({ id }) => pictureOfResult(project, id));
    expect(pictures.length).toBeGreaterThanOrEqual(finishedRuns);
    const written = [out, exported].flatMap((path) => visibleIn(path).map((name) => join(path, name)));
    await expectWholeFiles([...pictures.slice(0, 2), ...written]);
  }

  // A run that is left in peace takes over all that the killed ones left.
  for (const { words } of [aligning, exporting]) expect(coalign(...words).status).toBe(0);
  expect([readdirSync(out), readdirSync(exported)]).toEqual([[...EXPORTED, 'result.json'].sort(), EXPORTED]);
}
