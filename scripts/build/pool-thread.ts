import { readdir, readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';
import { NODE_BUNDLE } from './node.ts';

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

/** One CommonJS file, because a worker that serves the pool never returns to its event loop to await an import. */
export async function buildPoolThread(
  folder = 'native-worker',
  outfile = 'dist/kernels/pool-thread.cjs',
): Promise<void> {
  const loaders = [...(await findTasks(folder))].map(
    ([task, file]) => `${JSON.stringify(task)}: () => require(${JSON.stringify(file)})`,
  );
  const contents = `require('./pool-thread.ts').serve({ ${loaders.join()} });`;
  await build({
    ...NODE_BUNDLE,
    stdin: { contents, resolveDir: 'native-worker/parallel' },
    format: 'cjs',
    banner: {},
    // createRequire takes a path as well as a URL.
    define: { 'import.meta.url': '__filename' },
    outfile,
  });
}
