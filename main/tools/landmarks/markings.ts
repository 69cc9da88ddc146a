import type { ImageRow } from '../../../db/images.ts';
import { Markings } from '../../../db/markings.ts';
import type { Project } from '../../projects/project.ts';
import { imagesInUse } from '../../projects/tool-store.ts';
import { marking, type Marking, type MarkingDraft, NO_MARKING } from './api.ts';

export function draftOf(project: Project, imageId: number): MarkingDraft & { version: number | null } {
  const { version, value, canRedo } = new Markings(project.db).find(imageId);
  return { imageId, version, marking: marking.parse(value ?? NO_MARKING), canUndo: version !== null, canRedo };
}

export interface PhotoMarking {
  image: ImageRow;
  marking: Marking;
  version: number | null;
}

/** Of the photographs that are not excluded, in order. */
export const markingsIn = (project: Project, setId: number): PhotoMarking[] =>
  imagesInUse(project, setId).map((image) => ({ image, ...draftOf(project, image.id) }));

export const isExample = ({ marking }: PhotoMarking): boolean => marking.example && marking.points.length > 0;

export function saveMarking(project: Project, imageId: number, value: Marking): MarkingDraft {
  project.transaction(() => new Markings(project.db).push(project.image(imageId).id, value));
  return draftOf(project, imageId);
}

export function travel(project: Project, imageId: number, way: 'undo' | 'redo'): MarkingDraft {
  new Markings(project.db)[way](project.image(imageId).id);
  return draftOf(project, imageId);
}
