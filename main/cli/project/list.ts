import type { ResultSummary } from '../../../db/results.ts';
import { count } from '../../../native-worker/api/words.ts';
import { searchFor } from '../../api/library.ts';
import { type ImageInfo, overviewOf, type SetInfo } from '../../projects/overview.ts';
import type { Project } from '../../projects/project.ts';
import { printJson, printList } from './output.ts';

export interface ListFlags {
  search?: string;
  result?: number;
  json?: boolean;
}

const line = (...parts: (string | false)[]): string => parts.filter(Boolean).join('  ');

const imageLine = ({ name, width, height, excluded, missing, changed }: ImageInfo): string =>
  line(name, `${width}x${height}`, excluded && 'excluded', missing && 'missing', changed && 'changed');

const resultLine = ({ id, tool, title, created, stale }: ResultSummary): string =>
  line(`result ${id}`, tool, created, title, stale && 'stale');

function narrowed(sets: SetInfo[], query: string): SetInfo[] {
  const passes = searchFor(query);
  return sets
    .map((set) => ({ ...set, images: set.images.filter((image) => passes(image, set.name)) }))
    .filter(({ images }) => images.length > 0);
}

export function list(project: Project, { search, result, json }: ListFlags): void {
  if (result !== undefined) return printJson(project.result(result));
  const overview = overviewOf(project);
  if (search !== undefined) overview.sets = narrowed(overview.sets, search);
  if (json) return printJson(overview);
  for (const { name, images, results } of overview.sets)
    printList([
      `${name} (${count(images.length, 'photograph')})`,
      ...images.map(imageLine),
      ...results.map(resultLine),
    ]);
  if (overview.removals.length > 0 && search === undefined)
    printList(['Removed, newest first', ...overview.removals.map(({ title, created }) => line(created, title))]);
}
