// What `coalign doctor` and Help ▸ Check This Computer find out.
import { openSqlite } from '../../db/binding.ts';
import { toFailure } from '../../native-worker/api/errors.ts';
import { ENGINE_CHECKS, type EngineCheck } from '../../native-worker/doctor/api.ts';
import { obtainSqlite } from '../setup/sqlite.ts';

export interface CheckResult {
  name: string;
  works: boolean;
  /** Versions and sizes, or the cause of the failure. */
  detail: string;
}

async function checkSqlite(): Promise<string> {
  await obtainSqlite();
  const database = openSqlite(':memory:');
  try {
    database.exec('CREATE TABLE notes (text); INSERT INTO notes VALUES (sqlite_version())');
    return String(database.prepare('SELECT text FROM notes').pluck().get());
  } finally {
    database.close();
  }
}

async function attempt(name: string, check: () => Promise<string>): Promise<CheckResult> {
  try {
    return { name, works: true, detail: await check() };
  } catch (error) {
    return { name, works: false, detail: toFailure(error).message };
  }
}

/** Gives each result as it comes, so that a crash shows how far things got. */
export async function* examine(inEngine: (check: EngineCheck) => Promise<string>): AsyncGenerator<CheckResult> {
  for (const check of ENGINE_CHECKS) yield await attempt(check, () => inEngine(check));
  yield await attempt('SQLite', checkSqlite);
}

export const lineOf = ({ name, works, detail }: CheckResult): string =>
  `${name}: ${works ? 'works' : 'FAILED'}${detail && ` (${detail})`}`;
