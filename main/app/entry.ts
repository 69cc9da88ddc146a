// The installed `coalign` command is this executable too, since its fuses keep it from running as plain Node.
// The launchers in build/bin set the variable, and put the command's arguments after `--`.
import { createRequire } from 'node:module';
import type * as Command from '../cli/launch.ts';

if (process.env.COALIGN_COMMAND_LINE) {
  const given = process.argv.slice(process.argv.indexOf('--') + 1);
  process.argv = [process.execPath, process.env.COALIGN_COMMAND_LINE, ...given];
  // Electron starts no window system until this module has run, so no display is needed.
  await (createRequire(import.meta.url)('../cli/coalign.js') as typeof Command).finished;
  for (const stream of [process.stdout, process.stderr]) await new Promise((drained) => stream.write('', drained));
  process.exit(process.exitCode);
} else {
  await import('./main.ts');
}
