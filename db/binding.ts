import { createRequire } from 'node:module';
import type Database from 'better-sqlite3';
import { CoalignError } from '../native-worker/api/errors.ts';
import manifest from '../package.json' with { type: 'json' };

const load = createRequire(import.meta.url);

/** better-sqlite3's own binaries crash the process on anything older. */
const PREBUILT_NODE_API = 10;

function compiledBinding(): string {
  try {
    return load.resolve(`#native/better-sqlite3-${manifest.dependencies['better-sqlite3']}.node`);
  } catch (cause) {
    const remedy = 'Run `npm run build` to compile it, or use Node 22.14 or later.';
    throw new CoalignError('internal', `projects need SQLite, which is not built for this runtime. ${remedy}`, {
      cause,
    });
  }
}

/** Opens a database with the binding that suits the running Node or Electron. SQLite is not loaded before this. */
export function openSqlite(file: string, options: Database.Options = {}): Database.Database {
  const binding = Number(process.versions.napi) < PREBUILT_NODE_API ? { nativeBinding: compiledBinding() } : {};
  const Sqlite = load('better-sqlite3') as typeof Database;
  return new Sqlite(file, { ...options, ...binding });
}
