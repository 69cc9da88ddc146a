// What a command may replace in its output folder, and what it must leave alone.
import { execFile, spawnSync } from 'node:child_process';
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { beforeEach, expect, test, vi } from 'vitest';
import { run } from '../../../native-worker/index.ts';
import { workName } from '../../../native-worker/io/files/abandoned.ts';
import { COALIGN, coalign } from '../../support/command.ts';
import { temporaryFolder } from '../../support/files.ts';

let home;
const at = (name) => join(home, name);
const textOf = (name) => readFileSync(at(name), 'utf8');
const align = (out, ...flags) =>
  coalign('align', at('a.jpg'), at('b.jpg'), '--model', 'translation', '--out', at(out), ...flags);
const segment = (...flags) => coalign('segment', at('a.jpg'), '--box', '20,20,60,50', '--out', at('out'), ...flags);

/** Release 0.1.0 wrote the same files and kept no ledger, and another computer's ledger is as good as none. */
const forget = () => vi.stubEnv('COALIGN_CACHE', temporaryFolder());

beforeEach(() => {
  home = temporaryFolder();
  mkdirSync(at('out'));
  const bracket = new URL('../projects/fixtures/format-5.coalign/originals/bracket/', import.meta.url);
  for (const [index, name] of ['a.jpg', 'b.jpg'].entries())
    copyFileSync(new URL(`bracket-${index + 1}.jpg`, bracket), at(name));
  forget();
  return () => vi.unstubAllEnvs();
});

test('a frame steps round the user’s files, each time to the same name, unless --replace is given', () => {
  for (const name of ['a.tif', 'a-2.tif']) writeFileSync(at(name), 'master');
  expect(align('.')).toMatchObject({ status: 0, stderr: expect.stringMatching(/a\.tif: it is yours .* a-3\.tif\n/) });
  align('.');
  const written = ['a-3.tif', 'b.tif', 'result.json', 'transforms.json'];
  expect(readdirSync(home).sort()).toEqual(['a-2.tif', 'a.jpg', 'a.tif', 'b.jpg', 'out', ...written].sort());
  expect(['a.tif', 'a-2.tif'].map(textOf)).toEqual(['master', 'master']);
  align('.', '--replace');
  expect(textOf('a.tif')).toMatch(/^II\*/);
});

test.each(['mask.png', 'result.json'])('the user’s %s is refused in one line, before anything is written', (name) => {
  writeFileSync(at(`out/${name}`), '{ "version": 1 }');
  expect(segment()).toMatchObject({ status: 1, stderr: expect.stringMatching(`^.*${name}: Coalign did not .*\n$`) });
  expect([readdirSync(at('out')), textOf(`out/${name}`)]).toEqual([[name], '{ "version": 1 }']);
});

test('commands that share a folder at once, or left it unfinished, each replace their own files', async () => {
  const words = [COALIGN, 'align', at('a.jpg'), at('b.jpg'), '--model', 'translation', '--out', at('out'), '--format'];
  const both = () =>
    Promise.all(['png', 'tiff'].map((format) => promisify(execFile)(process.execPath, [...words, format])));
  await both();
  rmSync(at('out/result.json'));
  await both();
  expect(readdirSync(at('out'))).toEqual(['a.png', 'a.tif', 'b.png', 'b.tif', 'result.json', 'transforms.json']);
});

test('output with no ledger is known by its report, but not a file that has been put in its place since', async () => {
  writeFileSync(at('older.tif'), 'master');
  align('out', '--composite', 'mean');
  await setTimeout(20);
  renameSync(at('older.tif'), at('out/a.tif'));
  writeFileSync(at('out/composite.tif'), 'retouched');
  forget();
  // This replaces the report, which must not orphan the files that it named.
  expect(segment().status).toBe(0);
  expect(align('out', '--composite', 'mean').status).toBe(0);
  expect(readdirSync(at('out')).filter((name) => name.includes('-2'))).toEqual(['a-2.tif', 'composite-2.tif']);
  expect(['out/a.tif', 'out/composite.tif'].map(textOf)).toEqual(['master', 'retouched']);
});

test('the library replaces its own files, keeps those that were edited, and leaves nothing else', async () => {
  const inputs = { frames: [{ file: at('a.jpg') }, { file: at('b.jpg') }] };
  const outputs = async (more = {}) => {
    const { frames } = await run({ operation: 'align', inputs, out: at('out'), threads: 1, ...more });
    return frames.map(({ output }) => output);
  };
  await outputs();
  writeFileSync(at('out/b.tif'), 'retouched');
  expect(await outputs()).toEqual(['a.tif', 'b-2.tif']);
  expect(await outputs({ replace: true })).toEqual(['a.tif', 'b.tif']);
  expect(readdirSync(at('out'))).toEqual(['a.tif', 'b-2.tif', 'b.tif']);

  vi.stubEnv('COALIGN_CACHE', at('a.jpg/unusable'));
  await outputs({ out: at('homeless') });
  expect(await outputs({ out: at('homeless') })).toEqual(['a.tif', 'b.tif']);
});

test('a project’s photograph is never replaced, wherever it lies and whoever asks', () => {
  cpSync(at('a.jpg'), at('camera/a.jpg'));
  coalign('project', 'create', at('Trip'));
  coalign('project', 'add', at('Trip'), at('camera/a.jpg'), at('b.jpg'));
  coalign('project', 'run', at('Trip'), 'align');
  coalign('project', 'collect', at('Trip'));
  coalign('project', 'export', at('Trip'), 'align', '--format', 'jpeg', '--replace', '--out', at('camera'));
  expect(readdirSync(at('camera'))).toEqual(['a-2.jpg', 'a.jpg', 'b.jpg', 'transforms.json']);
  expect(align('camera', '--format', 'jpeg', '--replace').status).toBe(0);
  expect(textOf('camera/a.jpg') === textOf('a.jpg')).toBe(true);
});

test('align-image-stack replaces whatever has its prefix, as Hugin does', () => {
  writeFileSync(at('out/s0000.tif'), 'reserved by the caller');
  expect(coalign('align-image-stack', '-a', at('out/s'), at('a.jpg'), at('b.jpg')).status).toBe(0);
  expect([readdirSync(at('out')), textOf('out/s0000.tif').slice(0, 3)]).toEqual([['s0000.tif', 's0001.tif'], 'II*']);
});

test('a recipe replaces a recipe, and no other JSON', () => {
  writeFileSync(at('package.json'), '{}');
  expect([coalign('recipe', at('package.json'), 'align').status, textOf('package.json')]).toEqual([1, '{}']);
  coalign('recipe', at('stack.json'), 'align');
  forget();
  expect(coalign('recipe', at('stack.json'), 'align', '--crop').status).toBe(0);
});

test('partial files of killed commands are removed, and those that may be in use are not', () => {
  const ended = workName().replace(`-${process.pid}-`, `-${spawnSync(process.execPath, ['--version']).pid}-`);
  const names = [ended, '.coalign-0123456789ab', workName(), '.coalign-ba9876543210'].map((name) =>
    at(`out/${name}.partial`),
  );
  for (const name of names) writeFileSync(name, 'half');
  utimesSync(names[1], 0, 0);
  align('out');
  expect(names.map(existsSync)).toEqual([false, false, true, true]);
});
