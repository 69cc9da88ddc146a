// SQLite's failures, as lines that name the file and the cause.
import { statfsSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Database, Statement } from 'better-sqlite3';
import { CoalignError } from '../native-worker/api/errors.ts';
import { attempt } from '../native-worker/io/files/file-errors.ts';

export class DamagedDatabase extends CoalignError {
  constructor(
    readonly file: string,
    readonly state: 'missing' | 'empty' | 'damaged',
  ) {
    super('input', `${file}: the project's database is ${state}`);
  }
}

/** The database can still be read, from a copy. */
export class UnwritableDatabase extends CoalignError {
  constructor(
    file: string,
    readonly reason: string,
  ) {
    super('output', `${file}: can't be written: ${reason}`);
  }
}

export const READ_ONLY = 'the project is read-only';
const FULL = 'the disk is full';

/** SQLite reports most failures to grow a file as errors of the disk. */
function isFull(file: string): boolean {
  const space = attempt(() => statfsSync(dirname(file)));
  return space !== undefined && space.bavail * space.bsize < 1 << 20;
}

/** Any error that is not about the file is returned as it is. */
export function explainSqlite(error: unknown, file: string): unknown {
  const [library, code] = String((error as { code?: unknown } | undefined)?.code).split('_');
  if (library !== 'SQLITE') return error;
  if (code === 'CORRUPT' || code === 'NOTADB') return new DamagedDatabase(file, 'damaged');
  if (code === 'BUSY') return new CoalignError('output', `${file}: another program is keeping it locked`);
  if (code === 'FULL' || (['IOERR', 'CANTOPEN'].includes(code) && isFull(file)))
    return new UnwritableDatabase(file, FULL);
  if (code === 'IOERR') return new UnwritableDatabase(file, 'the disk reported an error, or a quota is used up');
  if (code === 'READONLY' || code === 'CANTOPEN' || (error as Error).message === READ_ONLY)
    return new UnwritableDatabase(file, READ_ONLY);
  return error;
}

/** Has every query of this connection explain its failures, so that no caller can forget to. */
export function explainFailures(db: Database, file: string): void {
  const explaining =
    <Args extends unknown[], Output>(work: (...args: Args) => Output) =>
    (...args: Args): Output => {
      try {
        return work(...args);
      } catch (error) {
        throw explainSqlite(error, file);
      }
    };
  const prepare = db.prepare.bind(db) as (source: string) => Statement;
  db.prepare = explaining((source: string) => {
    const statement = prepare(source);
    const [run, get, all] = (['run', 'get', 'all'] as const).map((name) => explaining(statement[name].bind(statement)));
    return Object.assign(statement, { run, get, all });
  }) as Database['prepare'];
}
