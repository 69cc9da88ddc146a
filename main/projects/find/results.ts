import { mkdirSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { basename } from 'node:path';
import { CoalignError } from '../../../native-worker/api/errors.ts';
import { type FindSetup, findSetup, type Review, review, type Search } from '../../api/find.ts';
import type { Project } from '../project.ts';

const TOOL = 'find';
/** Holds a folder of heat maps and thumbnails for each result, named by its id. */
const FOLDER = 'searches';

export const loadSetup = (project: Project, setId: number): FindSetup =>
  findSetup.parse(project.sets.setup(setId, TOOL) ?? {});

export const saveSetup = (project: Project, setId: number, setup: FindSetup): void =>
  project.sets.saveSetup(project.set(setId).id, TOOL, setup);

export function loadSearch(project: Project, id: number): Search {
  const result = project.results.find(id);
  if (result?.tool !== TOOL) throw new CoalignError('usage', `The project has no search ${id}.`);
  return result as Search;
}

export function latestSearch(project: Project, setId: number): Search | undefined {
  const latest = project.results.inSet(setId).find(({ tool }) => tool === TOOL);
  return latest && loadSearch(project, latest.id);
}

type Reviewed = Pick<Search, 'id' | 'setId'>;

export const loadReview = (project: Project, { id, setId }: Reviewed): Review =>
  review.parse(project.sets.setup(setId, `${TOOL}/${id}`) ?? {});

export const saveReview = (project: Project, { id, setId }: Reviewed, value: Review): void =>
  project.sets.saveSetup(project.set(setId).id, `${TOOL}/${id}`, value);

export const searchPicture = (project: Project, resultId: number, name: string): string =>
  project.file(FOLDER, String(resultId), basename(name));

function removePicturesOfDeleted(project: Project): void {
  const ids = new Set(project.sets.all().flatMap((set) => project.results.inSet(set.id).map(({ id }) => String(id))));
  for (const name of readdirSync(project.file(FOLDER)))
    if (/^\d+$/.test(name) && !ids.has(name)) rmSync(project.file(FOLDER, name), { recursive: true, force: true });
}

/** Takes over the folder `pictures`, which is in place before the result is committed. */
export function saveSearch(
  project: Project,
  search: Omit<Search, 'id' | 'tool' | 'created'>,
  pictures: string,
): Search {
  return project.transaction(() => {
    mkdirSync(project.file(FOLDER), { recursive: true });
    removePicturesOfDeleted(project);
    const id = project.results.add({ ...search, setId: project.set(search.setId).id, tool: TOOL });
    renameSync(pictures, project.file(FOLDER, String(id)));
    return loadSearch(project, id);
  });
}
