#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { toFailure } from '../../native-worker/api/errors.ts';
import manifest from '../../package.json' with { type: 'json' };
import { alignCommand } from './align.ts';
import { EXIT } from './solver-command.ts';

const COMMANDS: (() => Command)[] = [alignCommand];

function throwInsteadOfExiting(command: Command): void {
  command.exitOverride();
  command.commands.forEach(throwInsteadOfExiting);
}

const program = new Command('coalign').description(manifest.description).version(manifest.version);
for (const makeCommand of COMMANDS) program.addCommand(makeCommand());
throwInsteadOfExiting(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.usage;
  } else {
    const { kind, message } = toFailure(error);
    console.error(`coalign: ${message}`);
    if (process.env.COALIGN_DEBUG) console.error(error);
    process.exitCode = kind === 'usage' ? EXIT.usage : EXIT.failed;
  }
}
