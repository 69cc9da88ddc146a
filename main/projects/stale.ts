// Work that no longer belongs to the photographs as they are now.
import type { CommonRecipe, ResultSummary } from '../../db/results.ts';
import { count } from '../../native-worker/api/words.ts';
import { fileNameOf } from './names.ts';
import type { Project } from './project.ts';

/** What an export is made from. */
export interface Sources {
  results?: Pick<ResultSummary, 'id'>[];
  /** The photographs whose own masks or points are used, which belong to no result. */
  marked?: { imageId: number }[];
}

function staleResult(project: Project, id: number): string[] {
  const { stale, title, recipe } = project.result(id);
  if (!stale) return [];
  const changed = (recipe as CommonRecipe).images.flatMap((used) => {
    const image = project.images.find(used.id);
    return image && image.hash !== used.hash ? [fileNameOf(image)] : [];
  });
  const [first = 'a removed photograph', ...others] = changed;
  const who = others.length > 0 ? `${first} and ${count(others.length, 'other')} have` : `${first} has`;
  return [`${who} changed since “${title}” was made`];
}

/** A line for each source that is stale. Rows are read afresh, since a change may have been noticed a moment ago. */
export function staleAmong(project: Project, { results = [], marked = [] }: Sources): string[] {
  const changed = marked.map(({ imageId }) => project.image(imageId)).filter(({ formerHash }) => formerHash);
  return [
    ...results.flatMap(({ id }) => staleResult(project, id)),
    ...changed.map((image) => `${fileNameOf(image)} has changed since it was marked`),
  ];
}
