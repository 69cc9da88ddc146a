// better-sqlite3's own binaries need Node-API 10 (Node 22.14, Electron 35). For older runtimes we compile its source
// once, against the experimental form of the same calls; that one binary serves both Node 20 and Electron 33.
import { existsSync } from 'node:fs';
import { copyFile, cp } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { BINDING_NAME, lacksBinding, useBinding } from '../../db/binding.ts';
import { CoalignError } from '../../native-worker/api/errors.ts';
import { cached } from './cache.ts';
import { announce, run } from './shell.ts';

const BINDING = 'better_sqlite3.node';

async function compile(folder: string, scratch: string): Promise<void> {
  announce('compiling SQLite for this runtime; it takes about a minute, once');
  const installed = dirname(createRequire(import.meta.url).resolve('better-sqlite3/package.json'));
  const source = join(scratch, 'source');
  await cp(installed, source, { recursive: true, filter: (path) => basename(path) !== 'prebuilds' });
  // Most installations of Node come with its headers, which node-gyp would otherwise download.
  const prefix = dirname(dirname(process.execPath));
  const headers = existsSync(join(prefix, 'include/node/node_api.h')) ? { npm_config_nodedir: prefix } : {};
  const flags = '-UNAPI_VERSION -DNAPI_EXPERIMENTAL';
  // npm brings node-gyp with it.
  run('npm exec --call "node-gyp rebuild --release --force_build=1 --jobs=max"', [], {
    shell: true,
    cwd: source,
    // MSVC reads `_CL_`; the others read CXXFLAGS. SQLite's usual -O3 takes far longer to compile.
    env: { ...process.env, ...headers, CFLAGS: '-O1', CXXFLAGS: flags, _CL_: flags, NODE_PATH: dirname(installed) },
  });
  await copyFile(join(source, 'build/Release', BINDING), join(folder, BINDING));
}

/** The path of the binding in the user's cache. If it has to be compiled, `prepare` is called first. */
export async function compiledSqlite(prepare?: () => void): Promise<string> {
  const entry = await cached(`${BINDING_NAME}-${process.platform}-${process.arch}`, (folder, scratch) => {
    prepare?.();
    return compile(folder, scratch);
  });
  return join(entry, BINDING);
}

/** An installed package has no binding for Node 20 until a project is first opened. */
export async function obtainSqlite(): Promise<void> {
  if (!lacksBinding()) return;
  try {
    useBinding(await compiledSqlite());
  } catch (cause) {
    const needs = 'Node 22.14 or later, or else npm, Python, make and a C++ compiler to build SQLite, which failed';
    throw new CoalignError('internal', `projects need ${needs}`, { cause });
  }
}
