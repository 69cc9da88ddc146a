import { type Label, Labels } from '../../../db/labels.ts';
import { CoalignError } from '../../../native-worker/api/errors.ts';
import { count } from '../../../native-worker/api/words.ts';
import { BACKGROUND, type LabelRuns, MAX_LABEL } from '../../../native-worker/tools/segment/api/segment.ts';
import { fileNameOf } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';
import { draftOf } from './history.ts';
import { storedLabelling } from './stored.ts';

/** For labels 1, 2 and so on: bright, far apart, and none like the background's red. */
const COLOURS = [
  '#2ec4ff',
  '#ffd23f',
  '#5ce06b',
  '#c77dff',
  '#ff9a3c',
  '#19e3c5',
  '#ff7ac8',
  '#6b7dff',
  '#c6f135',
  '#d9a679',
];

export const newLabel = (value: number): Label => ({
  value,
  name: `Label ${value}`,
  colour: COLOURS[(value - 1) % COLOURS.length],
});

export const labelsOf = (project: Project): Label[] => new Labels(project.db).all();

export function valuesIn({ runs }: LabelRuns): number[] {
  const present = new Set<number>();
  for (const run of runs) present.add(run & 255);
  return [...present].sort((a, b) => a - b);
}

export function saveLabel(project: Project, label: Label): void {
  new Labels(project.db).save(label);
}

export function addLabel(project: Project): Label {
  const taken = new Set(labelsOf(project).map(({ value }) => value));
  let value = 1;
  while (taken.has(value)) value++;
  if (value > MAX_LABEL) throw new CoalignError('usage', `A project can have no more than ${MAX_LABEL} labels.`);
  saveLabel(project, newLabel(value));
  return newLabel(value);
}

/** An import, or a redo, may bring labels that the project does not have. */
export function adoptLabels(project: Project, labels: LabelRuns): void {
  const known = new Set(labelsOf(project).map(({ value }) => value));
  for (const value of valuesIn(labels)) if (!known.has(value)) saveLabel(project, newLabel(value));
}

function uses(project: Project, imageId: number, value: number): boolean {
  const { edits, guess } = draftOf(project, imageId);
  if (edits.some((edit) => edit.kind !== 'eraser' && edit.label === value)) return true;
  const stored = guess && storedLabelling(project, imageId);
  return stored !== undefined && valuesIn(stored.labels).includes(value);
}

export function removeLabel(project: Project, value: number): void {
  if (value === BACKGROUND) throw new CoalignError('usage', "The background can't be removed.");
  const users = project.images.all().filter(({ id }) => uses(project, id, value));
  if (users.length > 0) {
    const where = `${count(users.length, 'photograph')}, such as ${fileNameOf(users[0])}`;
    throw new CoalignError('usage', `This label is used in ${where}. Undo or clear it there first.`);
  }
  new Labels(project.db).remove(value);
}
