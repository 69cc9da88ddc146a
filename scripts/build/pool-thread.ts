import { readdir, readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';
import { NODE_BUNDLE } from './node.ts';
import { AS_SCRIPT, buildScriptBundle } from './script-bundle.ts';

/** The file of each task that is defined under `folder`, by name. */
async function findTasks(folder: string): Promise<Map<string, string>> {
  const tasks = new Map<string, string>();
  for (const name of (await readdir(folder, { recursive: true })).sort()) {
    if (!name.endsWith('.ts')) continue;
    const file = resolve(join(folder, name));
    for (const [, task] of (await readFile(file, 'utf8')).matchAll(/\bdefineTask(?:<[^']*?>)?\(\s*'([^']+)'/g)) {
      if (tasks.has(task)) throw new Error(`The task ${task} is defined in both ${tasks.get(task)} and ${file}.`);
      tasks.set(task, file);
    }
  }
  return tasks;
}

/** Its tasks load synchronously, because a worker that serves the pool never returns to its event loop. */
export async function buildPoolThread(
  folder = 'native-worker',
  outfile = 'dist/kernels/pool-thread.cjs',
): Promise<void> {
  const loaders = [...(await findTasks(folder))].map(
    ([task, file]) => `${JSON.stringify(task)}: () => require(${JSON.stringify(file)})`,
  );
  const contents = `
    import { serve as serveWith } from './native-worker/parallel/serve.ts';
    // Nearly every task needs this and zod, so a worker loads them while it has nothing else to do.
    import './native-worker/api/geometry.ts';
    const loaders = { ${loaders.join()} };
    export const serve = () => serveWith(loaders);
    export const loadAll = () => Object.values(loaders).forEach((load) => load());`;
  await build({ ...NODE_BUNDLE, ...AS_SCRIPT, entryPoints: ['native-worker/parallel/worker.ts'], outfile });
  await buildScriptBundle(contents, outfile.replace(/\.cjs$/, '-tasks.cjs'));
}
