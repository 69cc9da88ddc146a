import type { Project } from '../../projects/project.ts';
import { ToolStore } from '../../projects/tool-store.ts';
import { findSetup, type FindSetup, review, type Review, type ReviewedSearch, type StoredSearch } from './api.ts';

export const searches = new ToolStore<FindSetup, StoredSearch>('find', findSetup);

export const withReview = (project: Project, search: StoredSearch): ReviewedSearch => ({
  ...search,
  review: review.parse(project.sets.setup(search.setId, `find/${search.id}`) ?? {}),
});

export const reviewedSearch = (project: Project, id: number): ReviewedSearch =>
  withReview(project, searches.result(project, id));

export const saveReview = (project: Project, { id, setId }: Pick<StoredSearch, 'id' | 'setId'>, value: Review): void =>
  project.sets.saveSetup(project.set(setId).id, `find/${id}`, value);
