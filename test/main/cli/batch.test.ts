import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { Command, Option } from 'commander';
import { expect, test } from 'vitest';
import { flagsFor, readRecipe, recipeOf } from '../../../main/cli/batch/recipe.ts';
import { planTasks } from '../../../main/cli/batch/tasks.ts';
import { parseBox, parseNumber } from '../../../main/cli/flags.ts';
import { COALIGN, coalign } from '../../support/command.ts';
import { temporaryFolder } from '../../support/files.ts';
import { savePhotos } from '../../support/projects.ts';
import { disagreement, moved, shoot } from '../../support/shots.ts';

const toy = () =>
  new Command('cut')
    .argument('<image>')
    .option('--out <folder>')
    .option('--size <number>', '', parseNumber, 3)
    .option('--no-soft')
    .option('--canvas <name>', '', 'whole')
    .addOption(new Option('--crop').conflicts('canvas'))
    .option('--box <box>', '', (text, earlier = []) => [...earlier, parseBox(text)]);
const toys = () => new Command().addCommand(toy()).addCommand(new Command('list'));

const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

test.each([[[]], [['--size', '-2', '--no-soft', '--crop']], [['--box', '1,2,3,4', '--box=5,6,7,8', '--canvas', '--']]])(
  'a recipe gives its command the options that were typed: %j',
  (flags) => {
    const { options, ...rest } = JSON.parse(JSON.stringify(recipeOf(toys, ['cut', ...flags])));
    expect([rest.command, rest.arguments, Object.keys(options)]).toEqual([
      ['cut'],
      ['{photo}'],
      expect.arrayContaining(['size', 'soft']),
    ]);
    const parsed = (words) =>
      toy()
        .exitOverride()
        .parse([...words, 'a.png'], { from: 'user' })
        .opts();
    expect(parsed(flagsFor(toy(), options))).toEqual(parsed(flags));
  },
);

test.each([
  [['list'], 'not a command that writes'],
  [['cut', '--sise', '2'], '--sise can'],
  [['cut', '--out', 'here'], '--out can'],
  [['cut', 'one.png'], 'say where the photographs go'],
])('%j is no recipe', (words, message) => expect(() => recipeOf(toys, words)).toThrow(message));

test('a damaged or newer recipe is refused by name', async () => {
  const file = join(temporaryFolder(), 'old.json');
  writeFileSync(file, JSON.stringify({ ...recipeOf(toys, ['cut']), version: 2 }));
  await expect(readRecipe(file)).rejects.toThrow(/old\.json: .*newer Coalign/);
  expect(() => flagsFor(toy(), { out: 'elsewhere' })).toThrow('no option "out"');
});

test('every run has its own folder, whatever the order of the inputs, and results are never inputs', async () => {
  const home = temporaryFolder();
  await savePhotos(home, ['mon/a/1.png', 'mon/a/1.jpg', 'tue/a/1.png', 'b/x/1.png', 'b/out/b/1.png']);
  const [out, folders] = [join(home, 'b/out'), ['tue/a', 'b', 'mon/a'].map((name) => join(home, name))];
  const plan = async (given) =>
    (await planTasks(recipeOf(toys, ['cut']), given, out)).map((task) => relative(out, task.out));
  expect(await plan(folders)).toEqual(['b/x-1', 'mon/a/1', 'mon/a/1-2', 'tue/a/1'].map((path) => join(path)));
  expect(await plan(folders.toReversed())).toEqual(await plan(folders));
});

test('a batch goes on after it was killed, splits into shards, and lets a folder fail alone', async () => {
  const home = temporaryFolder();
  const folders = ['1', '2', '3', '4'].map((name) => join(home, 'in', name));
  for (const [index, folder] of folders.entries())
    for (const shot of [0, 1]) await shoot(join(folder, `${shot}.png`), moved(shot * (index + 2), 0));
  const [recipe, out] = [join(home, 'stack.json'), join(home, 'out')];
  expect(coalign('recipe', recipe, 'align', '--model', 'translation', '--crop', '--format', 'jpeg').status).toBe(0);
  expect(readJson(recipe)).toMatchObject({
    arguments: ['{photos}'],
    options: { model: 'translation', loss: 'lorentzian' },
  });
  const args = ['batch', recipe, ...folders, '--out', out];
  const batch = (...more) =>
    JSON.parse(coalign(...args, '--json', ...more).stdout).runs.map(
      ({ out, status, skipped }) => `${out.at(-1)} ${skipped ? 'skipped' : status}`,
    );

  const first = spawn(process.execPath, [COALIGN, ...args, '--shard', '1/2']);
  await once(first.stdout, 'data');
  first.kill('SIGKILL');
  await once(first, 'exit');
  expect(batch('--shard', '2/2')).toEqual(['2 done', '4 done']);
  expect(batch()).toEqual(['1 skipped', '2 skipped', expect.stringMatching(/^3 (done|skipped)/), '4 skipped']);
  for (const [index, name] of readdirSync(out).entries())
    expect(disagreement(readJson(out, name, 'result.json').frames[1].matrix, moved(index + 2, 0))).toBeLessThan(0.1);

  writeFileSync(join(folders[0], '0.png'), 'damaged');
  await shoot(join(folders[1], '2.png'), moved(1, 1));
  mkdirSync(join(home, 'empty'));
  const { status, stdout, stderr } = coalign(...args, join(home, 'empty'));
  expect([status, stdout.match(/failed|done before|done/g)]).toEqual([
    3,
    ['failed', 'failed', 'done', 'done before', 'done before'],
  ]);
  expect(stderr).toMatch(/empty: it is not a folder with photographs\n.*0\.png: it is not/);
  expect(existsSync(join(out, '2/2.jpg'))).toBe(true);
});
