import { type Restoration, type RestoreOutcome, type RestoreRecipe, type RestoreSetup, restoreSetup } from './api.ts';
import { fileNameOf } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';
import { loadResult, resultFile, resultIds, storeResult } from '../../projects/results.ts';

const TOOL = 'restore';

export const loadSetup = (project: Project, setId: number): RestoreSetup =>
  restoreSetup.parse(project.sets.setup(setId, TOOL) ?? {});

export const saveSetup = (project: Project, setId: number, setup: RestoreSetup): void =>
  project.sets.saveSetup(project.set(setId).id, TOOL, setup);

export const loadRestoration = (project: Project, id: number): Restoration =>
  loadResult(project, TOOL, id) as Restoration;

/** Newest first. */
export function restorationsIn(project: Project, setId: number): Restoration[] {
  return resultIds(project, setId, TOOL).map((id) => loadRestoration(project, id));
}

export const pictureOf = (project: Project, { id, outcome }: Restoration): string =>
  resultFile(project, id, outcome.file);

/** Only the latest preview is kept. */
export const previewFile = (project: Project): string => project.file('cache', 'restore-preview.png');

/** Takes over the folder that holds the picture. */
export function saveRestoration(
  project: Project,
  folder: string,
  recipe: RestoreRecipe,
  outcome: RestoreOutcome,
): Restoration {
  const image = project.image(recipe.images[0].id);
  const title = `${fileNameOf(image)}, ${recipe.options.method}`;
  return storeResult(project, { setId: image.setId, tool: TOOL, title, recipe, outcome }, folder) as Restoration;
}
