// Rolling copies of a project's database.
import { copyFileSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { type Database, isOpenElsewhere, openDatabase } from '../../db/database.ts';
import { DamagedDatabase } from '../../db/errors.ts';
import { CoalignError, inputError } from '../../native-worker/api/errors.ts';
import { renameDurably, syncFile, syncFolder } from '../../native-worker/io/files/durable.ts';
import { explain } from '../../native-worker/io/files/file-errors.ts';
import { DATABASE, nameForNow, pathIn, recoveryFolder } from './layout.ts';
import { Scratch } from './scratch.ts';

const FOLDER = 'backups';
const NAME = /^(\d{4}-\d\d-\d\dT\d\d)-(\d\d)-(\d\d)-(\d{3})Z\.sqlite$/;

const MOST_KEPT = 5;
/** All but the newest are at least this far apart, so that a busy hour can't push out the older ones. */
const SPACING_MS = 3_600_000;

export interface Backup {
  name: string;
  /** The time is in ISO 8601. */
  created: string;
}

export const timeOf = ({ created }: Backup): number => Date.parse(created);

/** The newest comes first. */
export function backupsIn(folder: string): Backup[] {
  const path = pathIn(folder, FOLDER);
  const names = existsSync(path) ? readdirSync(path).filter((name) => NAME.test(name)) : [];
  return names
    .sort()
    .reverse()
    .map((name) => ({ name, created: name.replace(NAME, '$1:$2:$3.$4Z') }));
}

export function backUp(folder: string, db: Database): void {
  const name = `${nameForNow()}.sqlite`;
  using scratch = new Scratch(pathIn(folder, FOLDER));
  const draft = join(scratch.path, name);
  db.prepare('VACUUM INTO ?').run(draft);
  syncFile(draft);
  renameDurably(draft, pathIn(folder, FOLDER, name));

  const older = backupsIn(folder).filter((backup) => backup.name !== name);
  const isCrowded = older.length > 1 && timeOf(older[0]) - timeOf(older[1]) < SPACING_MS;
  const surplus = [...older.splice(0, Number(isCrowded)), ...older.slice(MOST_KEPT - 1)];
  for (const backup of surplus) rmSync(pathIn(folder, FOLDER, backup.name), { force: true });
}

/** Copies the backup to `draft`, and says whether it is sound. */
function tryBackup(folder: string, { name }: Backup, draft: string): boolean {
  copyFileSync(pathIn(folder, FOLDER, name), draft);
  try {
    openDatabase(draft, { checkedBytes: Infinity }).close();
    return true;
  } catch (error) {
    if (error instanceof DamagedDatabase) return false;
    throw error;
  }
}

function replaceDatabase(folder: string, draft: string): string {
  const [file, aside] = [pathIn(folder, DATABASE), recoveryFolder(folder)];
  // They are copied first, since merely opening a damaged database can discard its log.
  for (const name of [DATABASE, `${DATABASE}-wal`].filter((each) => existsSync(pathIn(folder, each)))) {
    copyFileSync(pathIn(folder, name), join(aside, name));
    syncFile(join(aside, name));
  }
  syncFolder(aside);
  if (isOpenElsewhere(file)) {
    rmSync(aside, { recursive: true });
    throw new CoalignError('output', `${folder}: it is open in another window or command; close it there first`);
  }
  for (const suffix of ['-wal', '-shm']) rmSync(file + suffix, { force: true });
  rmSync(pathIn(folder, 'cache', 'thumbnails'), { recursive: true, force: true });
  syncFile(draft);
  renameDurably(draft, file);
  return aside;
}

/** Puts the named backup, or the newest sound one, in the place of a closed project's database, which is kept `aside`. */
export function restoreBackup(folder: string, name?: string): Backup & { aside: string } {
  const backups = backupsIn(folder).filter((backup) => name === undefined || backup.name === name);
  if (backups.length === 0) throw inputError(folder, `it has no backup${name === undefined ? '' : ` "${name}"`}`);
  using scratch = new Scratch(pathIn(folder, FOLDER));
  const draft = join(scratch.path, DATABASE);
  try {
    const backup = backups.find((each) => tryBackup(folder, each, draft));
    if (!backup) throw inputError(folder, name === undefined ? 'all its backups are damaged' : `${name} is damaged`);
    return { ...backup, aside: replaceDatabase(folder, draft) };
  } catch (error) {
    throw explain(error, 'output', folder);
  }
}
