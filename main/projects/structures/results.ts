import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { CoalignError } from '../../../native-worker/api/errors.ts';
import { REGION_FILES } from '../../../native-worker/api/regions.ts';
import {
  type Structures,
  type StructuresOutcome,
  type StructuresRecipe,
  type StructuresSetup,
  structuresSetup,
} from '../../api/structures.ts';
import type { Project } from '../project.ts';

const TOOL = 'structures';

export const loadSetup = (project: Project, setId: number): StructuresSetup =>
  structuresSetup.parse(project.sets.setup(setId, TOOL) ?? {});

export const saveSetup = (project: Project, setId: number, setup: StructuresSetup): void =>
  project.sets.saveSetup(project.set(setId).id, TOOL, setup);

export function loadStructures(project: Project, id: number): Structures {
  const result = project.results.find(id);
  if (result?.tool !== TOOL) throw new CoalignError('usage', `The project has no structures result ${id}.`);
  return result as Structures;
}

/** Newest first. */
export const resultIdsIn = (project: Project, setId: number): number[] =>
  project.results.inSet(setId).flatMap(({ id, tool }) => (tool === TOOL ? [id] : []));

/** The result's folder, or a file in it. */
export const pathOf = (project: Project, { outcome }: Structures, ...name: string[]): string =>
  project.file(TOOL, outcome.folder, ...name);

export const labelsFile = (project: Project, id: number): string =>
  pathOf(project, loadStructures(project, id), REGION_FILES.labels);

/** The reconstruction of a coding, or the second view aligned plane by plane. */
export function productFile(project: Project, id: number): string {
  const result = loadStructures(project, id);
  return pathOf(project, result, result.outcome.regions?.coding ? REGION_FILES.reconstruction : REGION_FILES.aligned);
}

/** Deletes the folders of results that have been removed. */
function sweep(project: Project): void {
  const ids = project.sets.all().flatMap(({ id }) => resultIdsIn(project, id));
  const needed = new Set(ids.map((id) => loadStructures(project, id).outcome.folder));
  for (const name of readdirSync(project.file(TOOL)))
    if (!needed.has(name)) rmSync(project.file(TOOL, name), { recursive: true, force: true });
}

interface Finished {
  setId: number;
  title: string;
  recipe: StructuresRecipe;
  outcome: Omit<StructuresOutcome, 'folder'>;
}

/** Moves the folder that the operation wrote into the project. The transaction keeps another process's sweep off it. */
export function saveStructures(project: Project, { setId, outcome, ...result }: Finished, written: string): Structures {
  const folder = randomUUID();
  mkdirSync(project.file(TOOL), { recursive: true });
  return project.transaction(() => {
    sweep(project);
    renameSync(written, project.file(TOOL, folder));
    const row = { ...result, setId: project.set(setId).id, tool: TOOL, outcome: { ...outcome, folder } };
    return loadStructures(project, project.results.add(row));
  });
}
