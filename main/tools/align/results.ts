import { type Alignment, type AlignOutcome, type AlignRecipe, type AlignSetup, alignSetup } from './api.ts';
import type { Project } from '../../projects/project.ts';
import { loadResult, resultIds, storeResult } from '../../projects/results.ts';

const TOOL = 'align';

export const loadSetup = (project: Project, setId: number): AlignSetup =>
  alignSetup.parse(project.sets.setup(setId, TOOL) ?? {});

export const saveSetup = (project: Project, setId: number, setup: AlignSetup): void =>
  project.sets.saveSetup(project.set(setId).id, TOOL, setup);

export const loadAlignment = (project: Project, id: number): Alignment => loadResult(project, TOOL, id) as Alignment;

export function latestAlignment(project: Project, setId: number): Alignment | undefined {
  const latest = resultIds(project, setId, TOOL).at(0);
  return latest === undefined ? undefined : loadAlignment(project, latest);
}

export function saveAlignment(
  project: Project,
  setId: number,
  title: string,
  recipe: AlignRecipe,
  outcome: AlignOutcome,
): Alignment {
  return storeResult(project, { setId, tool: TOOL, title, recipe, outcome }) as Alignment;
}
