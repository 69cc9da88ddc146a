import { existsSync, rmSync, statSync } from 'node:fs';
import type { Database } from 'better-sqlite3';
import { CoalignError, inputError } from '../native-worker/api/errors.ts';
import { openSqlite } from './binding.ts';
import { DamagedDatabase, explainFailures, explainSqlite } from './errors.ts';
import { MIGRATIONS } from './migrations/index.ts';

export type { Database };

/** "Coal", which tells a project from any other SQLite file. */
const APPLICATION_ID = 0x436f616c;

const formatOf = (db: Database): number => db.pragma('user_version', { simple: true }) as number;

export interface OpeningOptions {
  migrations?: string[];
  /** What errors call the file, if it is a copy. */
  name?: string;
  /** A larger database would take too long to check at every opening. Its backups still read all of it. */
  checkedBytes?: number;
}

function checkReadable(db: Database, { migrations, name, checkedBytes }: Required<OpeningOptions>): void {
  if (db.prepare('SELECT count(*) FROM sqlite_schema').pluck().get() === 0) throw new DamagedDatabase(name, 'empty');
  if (db.pragma('application_id', { simple: true }) !== APPLICATION_ID) throw inputError(name, 'not a Coalign project');
  if (formatOf(db) > migrations.length) {
    const formats = `format ${formatOf(db)}; this one reads up to ${migrations.length}`;
    throw inputError(name, `saved by a newer Coalign (${formats}). Update Coalign to open it.`);
  }
  if (statSync(db.name).size <= checkedBytes && db.pragma('quick_check(1)', { simple: true }) !== 'ok')
    throw new DamagedDatabase(name, 'damaged');
}

/** The log lets the app and the command line share a project. On macOS a plain sync stops at the drive's own cache. */
export const pragmasFor = (platform = process.platform): string[] => [
  ...(platform === 'darwin' ? ['fullfsync = ON', 'checkpoint_fullfsync = ON'] : []),
  'journal_mode = WAL',
  'synchronous = FULL',
  'foreign_keys = ON',
  'temp_store = MEMORY',
];

function backUp(db: Database): void {
  const backup = `${db.name}.format-${formatOf(db)}.backup`;
  rmSync(backup, { force: true });
  db.prepare('VACUUM INTO ?').run(backup);
}

function migrate(db: Database, migrations: string[]): void {
  if (formatOf(db) === migrations.length) return;
  if (formatOf(db) > 0) backUp(db);
  db.transaction(() => {
    // Read under the write lock: another process may have just done the same.
    for (const migration of migrations.slice(formatOf(db))) db.exec(migration);
    db.pragma(`application_id = ${APPLICATION_ID}`);
    db.pragma(`user_version = ${migrations.length}`);
  }).immediate();
}

/** Opens a project's database, or creates it if there is no file, and brings it to the current format. */
export function openDatabase(file: string, options: OpeningOptions = {}): Database {
  const { migrations = MIGRATIONS, name = file, checkedBytes = 64 << 20 } = options;
  const size = statSync(file, { throwIfNoEntry: false })?.size;
  // SQLite would take it for a new database, and delete its log.
  if (size === 0) throw new DamagedDatabase(name, 'empty');
  let db: Database | undefined;
  try {
    db = openSqlite(file);
    // The schema of a project from someone else may be anything.
    db.pragma('trusted_schema = OFF');
    if (size !== undefined) checkReadable(db, { migrations, name, checkedBytes });
    for (const pragma of pragmasFor()) db.pragma(pragma);
    migrate(db, migrations);
    explainFailures(db, name);
    return db;
  } catch (error) {
    db?.close();
    const explained = explainSqlite(error, name);
    throw explained instanceof CoalignError ? explained : inputError(name, (error as Error).message);
  }
}

export function isOpenElsewhere(file: string): boolean {
  if (!existsSync(file)) return false;
  const db = openSqlite(file, { timeout: 0 });
  try {
    db.exec('PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT');
    return false;
  } catch (error) {
    return (error as { code?: string }).code === 'SQLITE_BUSY';
  } finally {
    db.close();
  }
}
