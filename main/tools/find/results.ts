import { type FindSetup, findSetup, type Review, review, type Search } from './api.ts';
import type { Project } from '../../projects/project.ts';
import { loadResult, resultIds, storeResult } from '../../projects/results.ts';

const TOOL = 'find';

export const loadSetup = (project: Project, setId: number): FindSetup =>
  findSetup.parse(project.sets.setup(setId, TOOL) ?? {});

export const saveSetup = (project: Project, setId: number, setup: FindSetup): void =>
  project.sets.saveSetup(project.set(setId).id, TOOL, setup);

export const loadSearch = (project: Project, id: number): Search => loadResult(project, TOOL, id) as Search;

export function latestSearch(project: Project, setId: number): Search | undefined {
  const latest = resultIds(project, setId, TOOL).at(0);
  return latest === undefined ? undefined : loadSearch(project, latest);
}

type Reviewed = Pick<Search, 'id' | 'setId'>;

export const loadReview = (project: Project, { id, setId }: Reviewed): Review =>
  review.parse(project.sets.setup(setId, `${TOOL}/${id}`) ?? {});

export const saveReview = (project: Project, { id, setId }: Reviewed, value: Review): void =>
  project.sets.saveSetup(project.set(setId).id, `${TOOL}/${id}`, value);

/** Takes over the folder of heat maps and thumbnails. */
export const saveSearch = (
  project: Project,
  search: Pick<Search, 'setId' | 'title' | 'recipe' | 'outcome'>,
  pictures: string,
): Search => storeResult(project, { ...search, tool: TOOL }, pictures) as Search;
