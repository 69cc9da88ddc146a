import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { inputError, toFailure } from '../../../native-worker/api/errors.ts';
import { OutputFolder } from '../../../native-worker/io/files/output-folder.ts';
import { EXIT } from '../exit-codes.ts';
import { printable, say } from '../terminal.ts';
import { asUsage, commandNamed, flagsFor, type ProgramMaker, readRecipe, type Recipe } from './recipe.ts';
import { type BatchRun, fillIn, fingerprint, planTasks } from './tasks.ts';

export interface BatchFlags {
  out: string;
  shard: { index: number; count: number };
  threads?: number;
  replace?: boolean;
  again?: boolean;
  json?: boolean;
  quiet?: boolean;
}

/** Written last, so that a run which was interrupted has none. It holds the fingerprint and the status. */
const RECEIPT = '.coalign-done';

interface RunOutcome {
  out: string;
  status: 'done' | 'partial' | 'failed';
  /** It had been done before. */
  skipped: boolean;
  error?: string;
}

async function perform(commands: ProgramMaker, recipe: Recipe, task: BatchRun, flags: BatchFlags): Promise<RunOutcome> {
  const { out } = task;
  if (task.photos.length === 0) throw inputError(task.folder, 'it is not a folder with photographs');
  const [receipt, stamp] = [join(out, RECEIPT), fingerprint(recipe, task)];
  const [earlier, itsStatus] = existsSync(receipt) ? readFileSync(receipt, 'utf8').trim().split(' ') : [];
  if (earlier === stamp && !flags.again)
    return { out, status: itsStatus === 'done' ? 'done' : 'partial', skipped: true };
  rmSync(receipt, { force: true });

  const { command } = commandNamed(commands, recipe.command);
  const own = [
    `--out=${out}`,
    flags.threads && `--threads=${flags.threads}`,
    flags.quiet && '--quiet',
    flags.replace && '--replace',
  ];
  const words = [...flagsFor(command, recipe.options), '--', ...recipe.arguments].flatMap((word) => fillIn(word, task));
  process.exitCode = EXIT.done;
  await command.parseAsync([...own.filter((flag) => typeof flag === 'string'), ...words], { from: 'user' });
  const status = process.exitCode === EXIT.done ? 'done' : 'partial';
  await OutputFolder.private(out).write(RECEIPT, `${stamp} ${status}\n`);
  return { out, status, skipped: false };
}

/** A mistake in the recipe would otherwise be found again in every folder. */
function checkRecipe(commands: ProgramMaker, recipe: Recipe, file: string): void {
  try {
    const { command } = commandNamed(commands, recipe.command);
    command.parseOptions(flagsFor(command, recipe.options));
  } catch (error) {
    throw inputError(file, toFailure(asUsage(error)).message);
  }
}

/** Runs this shard's tasks one after another, each on all threads. One that fails does so alone. */
export async function runBatch(
  commands: ProgramMaker,
  file: string,
  folders: string[],
  flags: BatchFlags,
): Promise<void> {
  const recipe = await readRecipe(file);
  checkRecipe(commands, recipe, file);
  const { index, count } = flags.shard;
  const tasks = (await planTasks(recipe, folders, flags.out)).filter((_, at) => at % count === index - 1);
  const outcomes: RunOutcome[] = [];
  for (const task of tasks) {
    const outcome = await perform(commands, recipe, task, flags).catch((error): RunOutcome => ({
      out: task.out,
      status: 'failed',
      skipped: false,
      error: toFailure(asUsage(error)).message,
    }));
    outcomes.push(outcome);
    const { status, skipped, error, out } = outcome;
    if (error) say(error.startsWith(task.folder) ? error : `${task.folder}: ${error}`);
    if (!flags.quiet && !flags.json)
      console.log(printable(`${outcomes.length}/${tasks.length} ${status}${skipped ? ' before' : ''}: ${out}`));
  }
  if (flags.json) console.log(JSON.stringify({ version: 1, runs: outcomes }, null, 2));
  const all = (wanted: RunOutcome['status']): boolean => outcomes.every(({ status }) => status === wanted);
  process.exitCode = all('done') ? EXIT.done : all('failed') ? EXIT.failed : EXIT.partial;
}
