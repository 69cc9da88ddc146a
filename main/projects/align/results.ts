import { CoalignError } from '../../../native-worker/api/errors.ts';
import { type Alignment, type AlignOutcome, type AlignRecipe, type AlignSetup, alignSetup } from '../../api/align.ts';
import type { Project } from '../project.ts';

const TOOL = 'align';

export const loadSetup = (project: Project, setId: number): AlignSetup =>
  alignSetup.parse(project.sets.setup(setId, TOOL) ?? {});

export const saveSetup = (project: Project, setId: number, setup: AlignSetup): void =>
  project.sets.saveSetup(project.set(setId).id, TOOL, setup);

export function loadAlignment(project: Project, id: number): Alignment {
  const result = project.results.find(id);
  if (result?.tool !== TOOL) throw new CoalignError('usage', `The project has no alignment ${id}.`);
  return result as Alignment;
}

export function latestAlignment(project: Project, setId: number): Alignment | undefined {
  const latest = project.results.inSet(setId).find(({ tool }) => tool === TOOL);
  return latest && loadAlignment(project, latest.id);
}

export function saveAlignment(
  project: Project,
  setId: number,
  title: string,
  recipe: AlignRecipe,
  outcome: AlignOutcome,
): Alignment {
  const id = project.results.add({ setId: project.set(setId).id, tool: TOOL, title, recipe, outcome });
  return loadAlignment(project, id);
}
