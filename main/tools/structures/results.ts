import { REGION_FILES } from '../../../native-worker/tools/structures/api/regions.ts';
import { type Structures, type StructuresSetup, structuresSetup } from './api.ts';
import type { Project } from '../../projects/project.ts';
import { loadResult, resultFile, resultIds, storeResult } from '../../projects/results.ts';

const TOOL = 'structures';

export const loadSetup = (project: Project, setId: number): StructuresSetup =>
  structuresSetup.parse(project.sets.setup(setId, TOOL) ?? {});

export const saveSetup = (project: Project, setId: number, setup: StructuresSetup): void =>
  project.sets.saveSetup(project.set(setId).id, TOOL, setup);

export const loadStructures = (project: Project, id: number): Structures => loadResult(project, TOOL, id) as Structures;

/** Newest first. */
export const resultIdsIn = (project: Project, setId: number): number[] => resultIds(project, setId, TOOL);

export const labelsFile = (project: Project, id: number): string => resultFile(project, id, REGION_FILES.labels);

/** The reconstruction of a coding, or the second view aligned plane by plane. */
export function productFile(project: Project, id: number): string {
  const { regions } = loadStructures(project, id).outcome;
  return resultFile(project, id, regions?.coding ? REGION_FILES.reconstruction : REGION_FILES.aligned);
}

/** Takes over the folder that the operation wrote. */
export const saveStructures = (
  project: Project,
  result: Pick<Structures, 'setId' | 'title' | 'recipe' | 'outcome'>,
  written: string,
): Structures => storeResult(project, { ...result, tool: TOOL }, written) as Structures;
