import { basename } from 'node:path';
import { Command, CommanderError } from 'commander';
import { toFailure } from '../../native-worker/api/errors.ts';
import { keepFileThreadsAwake } from '../../native-worker/io/files/watchdog.ts';
import manifest from '../../package.json' with { type: 'json' };
import { TOOLS } from '../tools/index.ts';
import type { Tool } from '../tools/tool.ts';
import { EXIT } from './exit-codes.ts';
import { say } from './terminal.ts';

type Maker = () => Command;

const COMMANDS = new Map<string, () => Promise<Maker>>([
  ...TOOLS.flatMap((tool: Tool) => Object.entries(tool.commands)),
  ['doctor', async () => (await import('../doctor/command.ts')).doctorCommand],
  ['project', async () => (await import('./project/index.ts')).loadProjectCommand()],
]);

function throwInsteadOfExiting(command: Command): void {
  command.exitOverride();
  command.commands.forEach(throwInsteadOfExiting);
}

function programOf(makers: Maker[]): Command {
  const program = new Command('coalign')
    .description(manifest.description)
    .version(manifest.version)
    .enablePositionalOptions();
  for (const makeCommand of makers) program.addCommand(makeCommand());
  throwInsteadOfExiting(program);
  return program;
}

/** A command that is named starts without the others. Help, recipes and batches need them all. */
export async function loadProgram(name: string): Promise<Command> {
  const load = COMMANDS.get(name);
  if (load) return programOf([await load()]);
  const { batchCommand, recipeCommand } = await import('./batch/index.ts');
  const makers = await Promise.all([...COMMANDS.values()].map((each) => each()));
  const makeProgram = (): Command =>
    programOf([...makers, () => recipeCommand(makeProgram), () => batchCommand(makeProgram)]);
  return makeProgram();
}

/** This is only a guess, and a wrong one costs only time. */
const wantsAllCores = (args: string[]): boolean =>
  args.length > 2 &&
  args[0] !== 'project' &&
  COMMANDS.has(args[0]) &&
  !args.some((arg) => /^--(threads|help)/.test(arg));

/** Runs the command in `process.argv`, and sets the exit code. */
export async function main(): Promise<void> {
  keepFileThreadsAwake();

  // A reader that has seen enough, as `head` soon has, is no reason to stop.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

  // A link of Hugin's name stands in for its program.
  const implied = basename(process.argv[1]) === 'align_image_stack' ? ['align-image-stack'] : [];

  try {
    const args = [...implied, ...process.argv.slice(2)];
    // The workers start on the other cores while this one is still reading the command.
    if (wantsAllCores(args)) (await import('../../native-worker/parallel/pool.ts')).useThreads();
    await (await loadProgram(args[0])).parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.usage;
    } else {
      const { kind, message } = toFailure(error);
      say(message);
      if (process.env.COALIGN_DEBUG) console.error(error);
      process.exitCode = kind === 'usage' ? EXIT.usage : EXIT.failed;
    }
  }
}
