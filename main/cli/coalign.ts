#!/usr/bin/env node
import { basename } from 'node:path';
import { Command, CommanderError } from 'commander';
import { toFailure } from '../../native-worker/api/errors.ts';
import manifest from '../../package.json' with { type: 'json' };
import { alignCommand } from './align.ts';
import { alignImageStackCommand } from './align-image-stack.ts';
import { applyCommand } from './apply.ts';
import { batchCommand, recipeCommand } from './batch/index.ts';
import { cosegmentCommand } from './cosegment.ts';
import { depthCommand } from './depth.ts';
import { findCommand } from './find.ts';
import { landmarksCommand } from './landmarks.ts';
import { projectCommand } from './project/index.ts';
import { propagateCommand } from './propagate.ts';
import { learnCommand, refineCommand } from './refine.ts';
import { restoreCommand } from './restore.ts';
import { segmentCommand } from './segment.ts';
import { EXIT } from './solver-command.ts';
import { fitCommand, regionsCommand } from './structures.ts';
import { say } from './terminal.ts';

const COMMANDS: (() => Command)[] = [
  alignCommand,
  applyCommand,
  alignImageStackCommand,
  segmentCommand,
  refineCommand,
  learnCommand,
  propagateCommand,
  restoreCommand,
  cosegmentCommand,
  findCommand,
  landmarksCommand,
  fitCommand,
  regionsCommand,
  depthCommand,
  projectCommand,
];

function throwInsteadOfExiting(command: Command): void {
  command.exitOverride();
  command.commands.forEach(throwInsteadOfExiting);
}

function makeProgram(): Command {
  const program = new Command('coalign')
    .description(manifest.description)
    .version(manifest.version)
    .enablePositionalOptions();
  for (const makeCommand of COMMANDS) program.addCommand(makeCommand());
  program.addCommand(recipeCommand(makeProgram)).addCommand(batchCommand(makeProgram));
  throwInsteadOfExiting(program);
  return program;
}

// A reader that has seen enough, as `head` soon has, is no reason to stop.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

// A link of Hugin's name stands in for its program.
const implied = basename(process.argv[1]) === 'align_image_stack' ? ['align-image-stack'] : [];

try {
  await makeProgram().parseAsync([...implied, ...process.argv.slice(2)], { from: 'user' });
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
