import { rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { build } from 'esbuild';
import { runAloud } from '../../main/setup/shell.ts';
import { packageNotices, writeNotices } from '../package/notices.ts';
import { NODE_BUNDLE } from './node.ts';

/** What programs import from the package, with its types. The entries share chunks, and so one heap and one pool. */
export async function buildLibrary(): Promise<void> {
  for (const folder of ['dist/library', 'dist/types']) await rm(folder, { recursive: true, force: true });
  const entryPoints = { index: 'native-worker/index.ts', solvers: 'native-worker/solvers/index.ts' };
  await build({ ...NODE_BUNDLE, entryPoints, splitting: true, outdir: 'dist/library' });
  writeNotices('dist/library', packageNotices());
  runAloud(process.execPath, [
    createRequire(import.meta.url).resolve('typescript/bin/tsc'),
    '-p',
    'tsconfig.library.json',
  ]);
}
