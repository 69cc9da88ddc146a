// The history of every tool: a row for each run, and a folder named by its id for the files that it made.
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { ImageRow } from '../../db/images.ts';
import type { CommonRecipe, NewResult, ResultRow } from '../../db/results.ts';
import { CoalignError } from '../../native-worker/api/errors.ts';
import type { Project } from './project.ts';

const FOLDER = 'results';

/** Newest first. */
export const resultIds = (project: Project, setId: number, tool: string): number[] =>
  project.results.inSet(setId).flatMap((result) => (result.tool === tool ? [result.id] : []));

/** The caller knows the shape of its own tool's rows. */
export function loadResult(project: Project, tool: string, id: number): ResultRow {
  const result = project.results.find(id);
  if (result?.tool !== tool) throw new CoalignError('usage', `The project has no result ${id} of ${tool}.`);
  return result;
}

/** The photographs that a result was made from, less any that have been removed, in their set's order. */
export function remainingImages(project: Project, { setId, recipe }: ResultRow<CommonRecipe>): ImageRow[] {
  const used = new Set(recipe.images.map(({ id }) => id));
  return project.images.inSet(setId).filter(({ id }) => used.has(id));
}

export const resultFile = (project: Project, id: number, name: string): string =>
  project.file(FOLDER, String(id), basename(name));

export function resultFileNames(project: Project, id: number): string[] {
  const folder = project.file(FOLDER, String(id));
  return existsSync(folder) ? readdirSync(folder) : [];
}

/** Deletes the files of results that are gone for good, or that a crash kept from being recorded. */
export function sweepResultFiles(project: Project): void {
  const folder = project.file(FOLDER);
  if (!existsSync(folder)) return;
  // The write lock keeps this away from a result that another process is just storing.
  project.transaction(() => {
    const needed = new Set(project.results.everyId().map(String));
    for (const name of readdirSync(folder))
      if (/^\d+$/.test(name) && !needed.has(name)) rmSync(join(folder, name), { recursive: true, force: true });
  });
}

/** Takes over the folder `files`, which is in place before the row is committed. */
export function storeResult(project: Project, result: NewResult, files?: string): ResultRow {
  return project.transaction(() => {
    project.set(result.setId);
    sweepResultFiles(project);
    const id = project.results.add(result);
    if (files) {
      mkdirSync(project.file(FOLDER), { recursive: true });
      renameSync(files, project.file(FOLDER, String(id)));
    }
    return loadResult(project, result.tool, id);
  });
}
