import { Command, Option } from 'commander';
import { RESULT_FILE } from '../../native-worker/api/formats.ts';
import { type OperationName, OPERATIONS, type Report, type Request } from '../../native-worker/tools/index.ts';
import { addOptionFlags, parseWhole } from './flags.ts';
import { clearProgress, terminalObserver } from './terminal.ts';

export const MAX_THREADS = 256;

export const REPLACE_HELP =
  'Also replace files that Coalign did not write, other than inputs and projects’ photographs.';

export interface SolverFlags extends Record<string, unknown> {
  out: string;
  replace?: boolean;
  threads?: number;
  seed: number;
  json?: boolean;
  quiet?: boolean;
}

/** A command with the flags that all solver commands share, and one for each of the operation's options. */
export function solverCommand(name: string, operation: OperationName): Command {
  const command = new Command(name)
    .description(OPERATIONS[operation].summary)
    .requiredOption('--out <folder>', 'Where to write the results; created if missing.')
    .option('--replace', REPLACE_HELP)
    .option('--threads <count>', 'How many threads to use. (default: all cores)', parseWhole(1, MAX_THREADS))
    .option('--seed <number>', 'Seeds every random choice.', parseWhole(0), 0)
    .option('--json', 'Also print the result.')
    .option('--quiet', 'Print no progress or warnings.');
  return addOptionFlags(command, OPERATIONS[operation].options);
}

export const cropFlag = (): Option => new Option('--crop', 'Short for --canvas common.').conflicts('canvas');

/**
 * Runs the operation with the options among `flags`, and writes result.json.
 * `alsoRead` names files that the command read itself, which must no more be overwritten than the operation's inputs.
 */
export async function solve<Name extends OperationName>(
  operation: Name,
  inputs: Request<Name>['inputs'],
  flags: SolverFlags,
  alsoRead: string[] = [],
): Promise<Report<Name>> {
  // The engine is loaded only now, so that help and usage errors come at once.
  const { runOperation } = await import('../../native-worker/host/run.ts');
  const { OutputFolder, pathsIn } = await import('../../native-worker/io/files/output-folder.ts');
  const { out, replace, threads, seed } = flags;
  const folder = new OutputFolder(out, [...pathsIn(inputs), ...alsoRead], { replace });
  folder.reserve(RESULT_FILE);
  const options = flags as Request<Name>['options'];
  const observer = flags.quiet ? {} : terminalObserver();
  const report = await runOperation({ operation, inputs, options, out, replace, threads, seed }, observer).finally(
    clearProgress,
  );
  const text = `${JSON.stringify(report, null, 2)}\n`;
  await folder.write(RESULT_FILE, text);
  if (flags.json) process.stdout.write(text);
  return report;
}
