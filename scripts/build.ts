// Builds the app and the command line, or only the parts named: npm run build -- kernels cli
import { cp } from 'node:fs/promises';
import { buildApp, buildRenderer } from './build/app.ts';
import { buildCommandLine } from './build/command-line.ts';
import { buildKernels } from './build/kernels.ts';
import { buildLibrary } from './build/library.ts';
import { buildDecoderThread } from './build/node.ts';
import { buildPoolThread } from './build/pool-thread.ts';
import { buildSharp } from './build/sharp.ts';
import { buildSqlite } from './setup/sqlite.ts';

const PARTS: Record<string, () => Promise<unknown>> = {
  async kernels() {
    await buildKernels();
    await cp('native-worker/doctor/charts', 'dist/kernels/charts', { recursive: true });
    await buildSharp();
    await Promise.all([buildPoolThread(), buildDecoderThread()]);
  },
  cli: buildCommandLine,
  app: buildApp,
  renderer: buildRenderer,
  sqlite: buildSqlite,
  library: buildLibrary,
};
/** Its types take long to make, and only the npm package needs it. */
const USUAL = Object.keys(PARTS).filter((part) => part !== 'library');

const named = process.argv.slice(2);
for (const part of named.length > 0 ? named : USUAL) {
  if (!Object.hasOwn(PARTS, part))
    throw new Error(`No part "${part}". The parts are ${Object.keys(PARTS).join(', ')}.`);
  await PARTS[part]();
}
