import type { ImageRow } from '../../db/images.ts';
import type { SortOrder } from '../api/library.ts';
import { compareNaturally, fileNameOf } from './names.ts';
import type { Project } from './project.ts';

const byName = (a: ImageRow, b: ImageRow): number => compareNaturally(fileNameOf(a), fileNameOf(b)) || a.id - b.id;

/** A burst shares its second, and a scan has only its file's date. */
const byTime = (a: ImageRow, b: ImageRow): number => (a.taken ?? a.modified) - (b.taken ?? b.modified) || byName(a, b);

/** The order is the set's own: chains, sister sets and exports all follow it. */
export function sortSet(project: Project, setId: number, { by, reverse }: SortOrder): void {
  project.transaction(() => {
    const sorted = project.images.inSet(setId).sort(by === 'name' ? byName : byTime);
    project.images.arrange((reverse ? sorted.reverse() : sorted).map(({ id }) => id));
  });
}
