import { Command } from 'commander';
import { type OperationName, OPERATIONS, type Report, type Request } from '../../native-worker/api/index.ts';
import { addOptionFlags, parseWhole } from './flags.ts';

export const EXIT = { done: 0, failed: 1, usage: 2, partial: 3 } as const;

export interface SolverFlags extends Record<string, unknown> {
  out: string;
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
    .option('--threads <count>', 'How many threads to use. (default: all cores)', parseWhole(1))
    .option('--seed <number>', 'Seeds every random choice.', parseWhole(0), 0)
    .option('--json', 'Also print the result.')
    .option('--quiet', 'Print no progress or warnings.');
  return addOptionFlags(command, OPERATIONS[operation].options);
}

/** Runs the operation with the options among `flags`, and writes result.json. */
export async function solve<Name extends OperationName>(
  operation: Name,
  inputs: Request<Name>['inputs'],
  flags: SolverFlags,
): Promise<Report<Name>> {
  const { runOperation } = await import('../../native-worker/operations/index.ts');
  const { OutputFolder } = await import('../../native-worker/io/output-folder.ts');
  const { out, threads, seed } = flags;
  const options = flags as Request<Name>['options'];
  const warning = (message: string): void => console.error(`coalign: warning: ${message}`);
  const report = await runOperation({ operation, inputs, options, out, threads, seed }, flags.quiet ? {} : { warning });
  const text = `${JSON.stringify(report, null, 2)}\n`;
  await new OutputFolder(out).write('result.json', text);
  if (flags.json) process.stdout.write(text);
  return report;
}
