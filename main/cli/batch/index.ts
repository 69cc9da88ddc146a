import { basename, dirname, resolve } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { CoalignError } from '../../../native-worker/api/errors.ts';
import { OutputFolder } from '../../../native-worker/io/files/output-folder.ts';
import { parseWhole } from '../flags.ts';
import { MAX_THREADS, REPLACE_HELP } from '../solver-command.ts';
import { asUsage, type ProgramMaker, readRecipe, recipeOf } from './recipe.ts';
import { type BatchFlags, runBatch } from './run.ts';

function parseShard(text: string): BatchFlags['shard'] {
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(text)?.map(Number) ?? [];
  if (!(index >= 1 && index <= count)) throw new InvalidArgumentError('It must be i/n, with i from 1 to n.');
  return { index, count };
}

async function save(commands: ProgramMaker, file: string, words: string[], asked = false): Promise<void> {
  // A forgotten name must not cost a photograph.
  if (!/\.json$/i.test(file)) throw new CoalignError('usage', `${file}: the name of a recipe ends in .json`);
  try {
    const text = `${JSON.stringify(recipeOf(commands, words), null, 2)}\n`;
    const replace = asked || (await readRecipe(file).then(Boolean, () => false));
    await new OutputFolder(dirname(file), words, { replace }).write(basename(file), text);
  } catch (error) {
    throw asUsage(error);
  }
}

export const recipeCommand = (commands: ProgramMaker): Command =>
  new Command('recipe')
    .description('Save a command and its options, for `batch` to run over many folders')
    .argument('<file>', 'The .json file to write.')
    .argument('<command...>', 'As you would type it, with {photos}, {photo}, {name} or {folder} for the inputs.')
    .option('--replace', 'Replace the file even if it is not a recipe.')
    .passThroughOptions()
    .action((file: string, words: string[], flags: { replace?: boolean }) =>
      save(commands, file, words, flags.replace),
    );

export const batchCommand = (commands: ProgramMaker): Command =>
  new Command('batch')
    .description('Run a recipe over many folders, going on from where it last stopped')
    .argument('<recipe>', 'A file that `recipe` saved.')
    .argument('<folder...>', 'Folders of photographs.')
    .requiredOption('--out <folder>', 'Where to write; each input folder gets one of its own name.', (path) =>
      resolve(path),
    )
    .addOption(
      new Option('--shard <i/n>', 'Do only the ith of n equal shares, counted from 1.')
        .argParser(parseShard)
        .default({ index: 1, count: 1 }, 'all'),
    )
    .option('--replace', REPLACE_HELP)
    .option('--again', 'Repeat the runs that are done already.')
    .option('--threads <count>', 'How many threads to use. (default: all cores)', parseWhole(1, MAX_THREADS))
    .option('--json', 'Print the outcome of each run as JSON.')
    .option('--quiet', 'Print nothing but errors.')
    .action((file: string, folders: string[], flags: BatchFlags) => runBatch(commands, file, folders, flags));
