import { rmSync } from 'node:fs';
import type { Database } from 'better-sqlite3';
import { CoalignError, inputError } from '../native-worker/api/errors.ts';
import { openSqlite } from './binding.ts';
import { MIGRATIONS } from './migrations/index.ts';

export type { Database };

/** "Coal", which tells a project from any other SQLite file. */
const APPLICATION_ID = 0x436f616c;

const formatOf = (db: Database): number => db.pragma('user_version', { simple: true }) as number;

function checkReadable(db: Database, newest: number): void {
  const isEmpty = db.prepare('SELECT count(*) FROM sqlite_schema').pluck().get() === 0;
  if (!isEmpty && db.pragma('application_id', { simple: true }) !== APPLICATION_ID) {
    throw inputError(db.name, 'not a Coalign project');
  }
  if (formatOf(db) > newest) {
    const formats = `format ${formatOf(db)}; this one reads up to ${newest}`;
    throw inputError(db.name, `saved by a newer Coalign (${formats}). Update Coalign to open it.`);
  }
}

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

/** Opens or creates a project's database, and brings it to the current format. */
export function openDatabase(file: string, migrations = MIGRATIONS): Database {
  let db: Database | undefined;
  try {
    db = openSqlite(file);
    // The schema of a project from someone else may be anything.
    db.pragma('trusted_schema = OFF');
    checkReadable(db, migrations.length);
    // The log lets the app and the command line share a project; FULL makes a commit outlive a power cut.
    db.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON');
    migrate(db, migrations);
    return db;
  } catch (error) {
    db?.close();
    throw error instanceof CoalignError ? error : inputError(file, (error as Error).message);
  }
}
