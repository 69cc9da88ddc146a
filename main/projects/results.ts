// The history of every tool: a row for each run, and a folder named by its id for the files that it made.
import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { basename } from 'node:path';
import type { ImageRow } from '../../db/images.ts';
import type { CommonRecipe, NewResult, ResultRow } from '../../db/results.ts';
import { CoalignError } from '../../native-worker/api/errors.ts';
import { renameDurably } from '../../native-worker/io/files/durable.ts';
import type { Project } from './project.ts';
import { setStraysAside } from './strays.ts';

const FOLDER = 'results';

/** The newest comes first. */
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

/** Takes over the folder `files`, which is in place before the row is committed. */
export function storeResult(project: Project, result: NewResult, files?: string): ResultRow {
  return project.transaction(() => {
    project.set(result.setId);
    setStraysAside(project);
    const id = project.results.add(result);
    if (files) {
      mkdirSync(project.file(FOLDER), { recursive: true });
      renameDurably(files, project.file(FOLDER, String(id)));
    }
    return loadResult(project, result.tool, id);
  });
}
