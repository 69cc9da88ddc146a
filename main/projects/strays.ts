// This looks after the files of a project that its database does not name.
import { chmodSync, existsSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { StoredFile, StoredFiles } from '../../db/stored-files.ts';
import { count } from '../../native-worker/api/words.ts';
import { renameDurably } from '../../native-worker/io/files/durable.ts';
import { attempt } from '../../native-worker/io/files/file-errors.ts';
import { entryAt } from '../../native-worker/io/files/paths.ts';
import { recoveryFolder } from './layout.ts';

/** This is as much of an open project as tidying its files needs. */
export interface ProjectFiles {
  folder: string;
  storedFiles: StoredFiles;
  file(...parts: string[]): string;
  transaction(work: () => void): void;
  warn(message: string): void;
}

/** A guess is copied in just before its row is written, so a new one may belong to another process's next commit. */
const GUESS_GRACE_MS = 60_000;

const namesIn = (path: string): string[] => (existsSync(path) ? readdirSync(path) : []);

function findStrays(project: ProjectFiles): StoredFile[] {
  const isOldGuess = (name: string): boolean =>
    !name.startsWith('.') &&
    Date.now() - Number(entryAt(join(project.file('guesses'), name))?.mtimeMs) > GUESS_GRACE_MS;
  return (['results', 'guesses'] as const).flatMap((folder) => {
    const names = namesIn(project.file(folder));
    const needed = names.length > 0 ? project.storedFiles.neededIn(folder) : new Set();
    const strays = names.filter(
      (name) => !needed.has(name) && (folder === 'results' ? /^\d+$/.test(name) : isOldGuess(name)),
    );
    return strays.map((name) => ({ folder, name }));
  });
}

/** Moves aside what has no row, as after a crash or with a database that is older than its folder, and says so. */
export function setStraysAside(project: ProjectFiles): void {
  if (findStrays(project).length === 0) return;
  // The write lock keeps this away from a result that another process is just storing.
  project.transaction(() => {
    const strays = findStrays(project);
    if (strays.length === 0) return;
    const aside = recoveryFolder(project.folder);
    for (const { folder, name } of strays) {
      mkdirSync(join(aside, folder), { recursive: true });
      renameDurably(join(project.file(folder), name), join(aside, folder, name));
    }
    // Thumbnails are named by ids, which are about to be given out again.
    rmSync(project.file('cache', 'thumbnails'), { recursive: true, force: true });
    const what = `The project has no record of ${count(strays.length, 'item')} in its folder`;
    project.warn(`${what}, perhaps after a crash or a copy made while it was open. Moved aside to ${aside}`);
  });
}

/** Deletes the files of work that the user has purged or overwritten. */
export function deleteDropped(project: ProjectFiles): void {
  for (const { folder, name } of project.storedFiles.takeDropped()) {
    // A project from someone else may have stored any name.
    if (name === basename(name) && /^\w/.test(name))
      rmSync(join(project.file(folder), name), { recursive: true, force: true });
  }
}

/** Release 0.1.0 made each result's folder private, so that nobody with whom the project was shared could read it. */
export function shareResultFolders(project: ProjectFiles): void {
  const folder = project.file('results');
  for (const name of namesIn(folder)) {
    const entry = entryAt(join(folder, name));
    if (entry?.isDirectory() && (entry.mode & 0o777n) === 0o700n)
      attempt(() => chmodSync(join(folder, name), statSync(folder).mode));
  }
}
