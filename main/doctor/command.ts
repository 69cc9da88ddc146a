import { Command } from 'commander';
import { EXIT } from '../cli/exit-codes.ts';
import { printable } from '../cli/terminal.ts';
import { describeComputer } from './computer.ts';
import { examine, lineOf } from './examine.ts';

export function doctorCommand(): Command {
  return new Command('doctor')
    .description('Try each decoder, the kernels, the threads and SQLite, and print what a bug report needs')
    .action(async () => {
      const { runCheck } = await import('../../native-worker/doctor/checks.ts');
      for (const line of describeComputer()) console.log(line);
      for await (const result of examine(runCheck)) {
        console.log(printable(lineOf(result)));
        if (!result.works) process.exitCode = EXIT.failed;
      }
    });
}
