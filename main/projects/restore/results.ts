import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { CoalignError } from '../../../native-worker/api/errors.ts';
import {
  type Restoration,
  type RestoreOutcome,
  type RestoreRecipe,
  type RestoreSetup,
  restoreSetup,
} from '../../api/restore.ts';
import { fileNameOf } from '../names.ts';
import type { Project } from '../project.ts';

const TOOL = 'restore';
const FOLDER = 'restored';
/** Only files of such names are ours to delete. */
const OWN_NAME = /^[\da-f-]{36}\.(png|tif)$/;

export const loadSetup = (project: Project, setId: number): RestoreSetup =>
  restoreSetup.parse(project.sets.setup(setId, TOOL) ?? {});

export const saveSetup = (project: Project, setId: number, setup: RestoreSetup): void =>
  project.sets.saveSetup(project.set(setId).id, TOOL, setup);

export function loadRestoration(project: Project, id: number): Restoration {
  const result = project.results.find(id);
  if (result?.tool !== TOOL) throw new CoalignError('usage', `The project has no restored picture ${id}.`);
  return result as Restoration;
}

/** Newest first. */
export function restorationsIn(project: Project, setId: number): Restoration[] {
  return project.results.inSet(setId).flatMap(({ id, tool }) => (tool === TOOL ? loadRestoration(project, id) : []));
}

export const pictureOf = (project: Project, { outcome }: Restoration): string => project.file(FOLDER, outcome.file);

/** Only the latest preview is kept. */
export const previewFile = (project: Project): string => project.file('cache', 'restore-preview.png');

/** Moves the picture into the project and records it in one transaction, so that no sweep comes between the two. */
export function saveRestoration(
  project: Project,
  picture: string,
  recipe: RestoreRecipe,
  outcome: RestoreOutcome,
): Restoration {
  const image = project.image(recipe.image.id);
  const title = `${fileNameOf(image)}, ${recipe.options.method}`;
  return project.transaction(() => {
    mkdirSync(project.file(FOLDER), { recursive: true });
    renameSync(picture, project.file(FOLDER, outcome.file));
    return loadRestoration(project, project.results.add({ setId: image.setId, tool: TOOL, title, recipe, outcome }));
  });
}

/** Deletes the pictures of results that are gone. */
export function sweepRestored(project: Project): void {
  if (!existsSync(project.file(FOLDER))) return;
  project.transaction(() => {
    const results = project.sets.all().flatMap(({ id }) => restorationsIn(project, id));
    const kept = new Set(results.map(({ outcome }) => outcome.file));
    for (const name of readdirSync(project.file(FOLDER))) {
      if (OWN_NAME.test(name) && !kept.has(name)) rmSync(project.file(FOLDER, name), { force: true });
    }
  });
}
