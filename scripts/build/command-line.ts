import { rm, writeFile } from 'node:fs/promises';
import { build } from 'esbuild';
import { NODE_BUNDLE } from './node.ts';
import { AS_SCRIPT, buildScriptBundle } from './script-bundle.ts';

const PROGRAM = `
  import { loadProgram, main } from './main/cli/coalign.ts';
  export { main };
  export async function loadAll() {
    await loadProgram('help');
    await import('./native-worker/host/run.ts');
    const { OPERATIONS } = await import('./native-worker/tools/index.ts');
    for (const { options, load } of Object.values(OPERATIONS)) {
      options.safeParse({});
      await load();
    }
  }`;

/** One file loads in a third of the time that Node takes over a hundred modules. */
export async function buildCommandLine(): Promise<void> {
  await rm('dist/cli', { recursive: true, force: true });
  const entryPoints = ['main/cli/launch.ts'];
  await build({ ...NODE_BUNDLE, ...AS_SCRIPT, entryPoints, outfile: 'dist/cli/coalign.js' });
  // The executable keeps its released name. The program stays outside this folder, where the package's `imports` hold.
  await writeFile('dist/cli/package.json', JSON.stringify({ type: 'commonjs' }));
  await buildScriptBundle(PROGRAM, 'dist/program/program.cjs');
}
