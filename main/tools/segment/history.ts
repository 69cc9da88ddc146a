import { Segmentations } from '../../../db/segmentations.ts';
import type { Project } from '../../projects/project.ts';
import { type Draft, type GuessStep, type MaskSource, step, type Step } from './api.ts';

export const sourceOf = (guess?: GuessStep): MaskSource =>
  !guess ? 'drawn' : guess.form === 'probabilities' ? 'probabilities' : 'labels';

export function draftOf(project: Project, imageId: number): Draft {
  const store = new Segmentations(project.db);
  const { position, length, finished } = store.find(imageId);
  const all = store.steps(imageId).map((stored) => step.parse(stored));
  const steps = all.slice(all.findLastIndex(({ kind }) => kind === 'clear') + 1);
  const edits = steps.filter((each) => each.kind !== 'guess' && each.kind !== 'clear');
  const guess = steps.findLast((each) => each.kind === 'guess');
  const [canUndo, canRedo] = [position > 0, position < length];
  return { imageId, edits, guess, source: sourceOf(guess), canUndo, canRedo, finished };
}

export const draftsIn = (project: Project, setId: number): Draft[] =>
  project.images.inSet(setId).map(({ id }) => draftOf(project, id));

export function addStep(project: Project, imageId: number, added: Step): Draft {
  project.image(imageId);
  project.transaction(() => new Segmentations(project.db).push(imageId, added));
  return draftOf(project, imageId);
}

/** Undoes (-1) or redoes (1) a step, if there is one. */
export function travel(project: Project, imageId: number, by: -1 | 1): Draft {
  const store = new Segmentations(project.db);
  project.transaction(() => {
    const { position, length } = store.find(imageId);
    if (position + by >= 0 && position + by <= length) store.moveTo(imageId, position + by);
  });
  return draftOf(project, imageId);
}
