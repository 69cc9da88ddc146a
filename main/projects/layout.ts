// What a project's folder holds.
import { lstatSync, mkdirSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { inputError } from '../../native-worker/api/errors.ts';

export const DATABASE = 'project.sqlite';

/** Windows and Linux open no folder as a document, so this empty file is there to be double-clicked. */
export const HANDLE = 'Open.coalign-project';

/** A path inside the project's folder, whatever a project from someone else may have stored or linked to. */
export function pathIn(folder: string, ...parts: string[]): string {
  const path = join(folder, ...parts);
  if (!path.startsWith(folder + sep)) throw inputError(folder, 'names a file outside itself');
  for (let part = path; part !== folder; part = dirname(part)) {
    if (lstatSync(part, { throwIfNoEntry: false })?.isSymbolicLink())
      throw inputError(part, 'it is a link, which a project must not hold');
  }
  return path;
}

/** The present time as a file's name. Such names sort by time. */
export const nameForNow = (): string => new Date().toISOString().replace(/[:.]/g, '-');

/** Makes a new folder for what would otherwise be lost. Coalign never deletes one. */
export function recoveryFolder(folder: string): string {
  const path = pathIn(folder, 'recovered', nameForNow());
  mkdirSync(path, { recursive: true });
  return path;
}
