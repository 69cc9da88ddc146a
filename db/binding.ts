import { createRequire } from 'node:module';
import type Database from 'better-sqlite3';
import { CoalignError } from '../native-worker/api/errors.ts';
import manifest from '../package.json' with { type: 'json' };

const load = createRequire(import.meta.url);

export const BINDING_NAME = `better-sqlite3-${manifest.dependencies['better-sqlite3']}`;

/** better-sqlite3's own binaries crash the process on anything older. */
const PREBUILT_NODE_API = 10;

const needsCompiled = (): boolean => Number(process.versions.napi) < PREBUILT_NODE_API;

let given: string | undefined;

/** An installed package comes without a compiled binding, and names the one that it has built. */
export const useBinding = (file: string): void => void (given = file);

function compiledBinding(): string | undefined {
  try {
    return given ?? load.resolve(`#native/${BINDING_NAME}.node`);
  } catch {
    return undefined;
  }
}

export const lacksBinding = (): boolean => needsCompiled() && !compiledBinding();

/** Opens a database with the binding that suits the running Node or Electron. SQLite is not loaded before this. */
export function openSqlite(file: string, options: Database.Options = {}): Database.Database {
  if (lacksBinding()) {
    const remedy = 'Run `npm run build` to compile it, or use Node 22.14 or later.';
    throw new CoalignError('internal', `projects need SQLite, which is not built for this runtime. ${remedy}`);
  }
  const Sqlite = load('better-sqlite3') as typeof Database;
  return new Sqlite(file, { ...options, ...(needsCompiled() && { nativeBinding: compiledBinding() }) });
}
