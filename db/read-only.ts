// A project that can't be written to is read from a copy of its database, since even reading one with a log writes beside it.
import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { explain } from '../native-worker/io/files/file-errors.ts';
import { type Database, openDatabase } from './database.ts';
import { READ_ONLY } from './errors.ts';

/** Looking and exporting write to these, and no work is lost when they are forgotten. */
const PASSING_TABLES = ['view', 'setups', 'labellings'];

/** The other columns of these tables follow the originals, which may have changed or moved. */
const KEPT_COLUMNS: Record<string, string> = { images: 'position, excluded, removal_id', results: 'title, removal_id' };

function refuseEdits(db: Database): void {
  const query = "SELECT name FROM sqlite_schema WHERE type = 'table' AND name NOT LIKE 'sqlite%'";
  for (const table of db.prepare<[], string>(query).pluck().all()) {
    if (PASSING_TABLES.includes(table) || !/^[a-z_]+$/.test(table)) continue;
    const update = Object.hasOwn(KEPT_COLUMNS, table) ? `UPDATE OF ${KEPT_COLUMNS[table]}` : 'UPDATE';
    for (const event of ['INSERT', update, 'DELETE'])
      db.exec(`CREATE TEMP TRIGGER "${event} ${table}" BEFORE ${event} ON "${table}"
               BEGIN SELECT RAISE(ABORT, '${READ_ONLY}'); END`);
  }
}

function copyWithLog(file: string, copy: string): void {
  // The owner may be at work, and a checkpoint between the two reads would make them disagree.
  for (let tries = 0, before; tries < 5 && before !== statSync(file).mtimeMs; tries++) {
    before = statSync(file).mtimeMs;
    writeFileSync(copy, readFileSync(file));
    if (existsSync(`${file}-wal`)) writeFileSync(`${copy}-wal`, readFileSync(`${file}-wal`));
    else rmSync(`${copy}-wal`, { force: true });
  }
}

/** The copy is made in `folder`. It refuses every edit, which would be lost with it. */
export function openCopy(file: string, folder: string): Database {
  const copy = join(folder, basename(file));
  try {
    copyWithLog(file, copy);
  } catch (error) {
    throw explain(error, 'input', file);
  }
  const db = openDatabase(copy, { name: file });
  refuseEdits(db);
  return db;
}
