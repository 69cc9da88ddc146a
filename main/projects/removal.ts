// Removing sets, photographs and results. Nothing is deleted until the removal is purged, and never an original.
import { type Removable, type Removal, Removals } from '../../db/removals.ts';
import { CoalignError } from '../../native-worker/api/errors.ts';
import { count } from '../../native-worker/api/words.ts';
import { fileNameOf } from './names.ts';
import type { Project } from './project.ts';
import { deleteDropped } from './strays.ts';

export const DAYS_KEPT = 30;

function remove(project: Project, table: Removable, ids: number[], describe: () => string): string {
  return project.transaction(() => {
    const title = describe();
    new Removals(project.db).add(title, table, ids);
    return title;
  });
}

// Each of these three returns what it removed, in words.

export const removeSet = (project: Project, id: number): string =>
  remove(project, 'sets', [id], () => `the set “${project.set(id).name}”`);

export const removePhotos = (project: Project, ids: number[]): string =>
  remove(project, 'images', ids, () => {
    const names = ids.map((id) => fileNameOf(project.image(id)));
    return names.length === 1 ? names[0] : count(names.length, 'photograph');
  });

export const removeResult = (project: Project, id: number): string =>
  remove(project, 'results', [id], () => `the result “${project.result(id).title}”`);

/** The newest comes first. */
export const removalsIn = (project: Project): Removal[] => new Removals(project.db).all();

/** Brings back what was removed last, with all the work on it. */
export function undoRemoval(project: Project): Removal {
  const undone = project.transaction(() => new Removals(project.db).undoNewest());
  if (!undone) throw new CoalignError('usage', 'There is no removal to undo.');
  return undone;
}

/** Deletes for good what was removed at least so many days ago, and says how many removals that was. */
export function purgeRemovals(project: Project, days = 0): number {
  const purged = new Removals(project.db).purge(new Date(Date.now() - days * 86_400_000));
  deleteDropped(project);
  return purged;
}
