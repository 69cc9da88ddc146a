// better-sqlite3's own binaries need Node-API 10 (Node 22.14, Electron 35). For older runtimes we compile its source
// once, against the experimental form of the same calls; that one binary serves both Node 20 and Electron 33.
import { existsSync } from 'node:fs';
import { copyFile, cp, mkdir } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import manifest from '../../package.json' with { type: 'json' };
import { cached } from './cache.ts';
import { announce, ROOT, run, SetupError } from './shell.ts';
import { requirePrograms } from './system.ts';

const BINDING = 'better_sqlite3.node';
const VERSION = manifest.dependencies['better-sqlite3'];

async function compile(folder: string, scratch: string): Promise<void> {
  requirePrograms({ 'g++': 'g++', make: 'make', python3: 'python3' });
  announce('compiling SQLite for this runtime; it takes about two minutes, once');
  const modules = join(ROOT, 'node_modules');
  const source = join(scratch, 'source');
  await cp(join(modules, 'better-sqlite3'), source, {
    recursive: true,
    filter: (path) => basename(path) !== 'prebuilds',
  });
  // Most installations of Node come with its headers, which node-gyp would otherwise download.
  const prefix = dirname(dirname(process.execPath));
  const headers = existsSync(join(prefix, 'include/node/node_api.h')) ? [`--nodedir=${prefix}`] : [];
  const nodeGyp = createRequire(import.meta.url).resolve('node-gyp/bin/node-gyp.js');
  const flags = '-UNAPI_VERSION -DNAPI_EXPERIMENTAL';
  run(process.execPath, [nodeGyp, 'rebuild', '--release', '--force_build=1', '--jobs=max', ...headers], {
    cwd: source,
    // MSVC reads `_CL_`; the others read CXXFLAGS.
    env: { ...process.env, CXXFLAGS: flags, _CL_: flags, NODE_PATH: modules },
  });
  await copyFile(join(source, 'build/Release', BINDING), join(folder, BINDING));
}

/** Puts the compiled binding where db/binding.ts looks for it. */
export async function installCompiledSqlite(): Promise<void> {
  const target = join(ROOT, 'dist/native', `better-sqlite3-${VERSION}.node`);
  if (existsSync(target)) return;
  const folder = await cached(`better-sqlite3-${VERSION}-${process.platform}-${process.arch}`, compile);
  await mkdir(dirname(target), { recursive: true });
  await copyFile(join(folder, BINDING), target);
}

/** For the running Node. Only `coalign project` needs it, so a machine with no compiler still gets all the rest. */
export async function buildSqlite(): Promise<void> {
  if (Number(process.versions.napi) >= 10) return;
  try {
    await installCompiledSqlite();
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    announce(`${error.message}\nUntil that is mended, \`coalign project\` needs Node 22.14 or later.`);
  }
}
