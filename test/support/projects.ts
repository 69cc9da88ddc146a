import { realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { addPhotos } from '../../main/projects/import.ts';
import { localEngine } from '../../main/projects/local-engine.ts';
import { overviewOf } from '../../main/projects/overview.ts';
import { Project } from '../../main/projects/project.ts';
import { storeResult } from '../../main/projects/results.ts';
import { saveImage, temporaryFolder } from './files.ts';
import { noise } from './rasters.ts';

/** An empty project in a temporary folder, `home`, and an engine to work on it. */
export function temporaryProject() {
  const home = realpathSync(temporaryFolder());
  const project = Project.create(join(home, 'Test'));
  onTestFinished(() => project[Symbol.dispose]());
  return { home, project, engine: localEngine() };
}

/** Tiny pictures, each of other content. */
export const savePhotos = (home, names, firstSeed = 1) =>
  Promise.all(
    names.map((name, index) => saveImage(join(home, name), noise({ width: 12, height: 8 }, firstSeed + index))),
  );

/** A project with a set for each folder among the paths. The photographs' ids count from 1 in the order given. */
export async function projectWith(...paths) {
  const made = temporaryProject();
  await savePhotos(made.home, paths);
  const folders = new Set(paths.map((path) => join(made.home, path, '..')));
  await addPhotos(made.project, made.engine, [...folders]);
  return made;
}

/** One field of each photograph, by set. */
export const listing = (project, field = 'name') =>
  Object.fromEntries(overviewOf(project).sets.map(({ name, images }) => [name, images.map((image) => image[field])]));

/** Stores a result that was made from these photographs, with one file. */
export function storeNote(project, setId, imageIds) {
  using scratch = project.scratch();
  writeFileSync(join(scratch.path, 'note.txt'), 'kept');
  const recipe = { images: imageIds.map((id) => ({ id, hash: project.image(id).hash })) };
  return storeResult(project, { setId, tool: 'note', title: 'Note', recipe, outcome: {} }, scratch.path).id;
}
