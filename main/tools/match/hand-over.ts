// Makes a result's masks the photographs' masks in Segment, where they can be corrected, and never over the user's own.
import { CoalignError } from '../../../native-worker/api/errors.ts';
import type { Engine } from '../../projects/engine.ts';
import { fileNameOf } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';
import { remainingImages } from '../../projects/results.ts';
import { isBlank } from '../segment/api.ts';
import { addStep, draftOf } from '../segment/history.ts';
import { adoptGuess } from '../segment/import.ts';
import { valuesIn } from '../segment/labels.ts';
import { setFinished } from '../segment/solve.ts';
import type { StoredMatch } from './api.ts';
import { isOwn, markingIn, readMarking } from './masks.ts';

/** Returns whether Segment now has the result's mask. It is a step that can be undone there. */
export async function handOver(
  project: Project,
  engine: Engine,
  match: StoredMatch,
  imageId: number,
): Promise<boolean> {
  const marking = markingIn(project, match, imageId);
  if (!marking) return false;
  const labels = await readMarking(project, engine, marking);
  // Only now, because the user may have drawn while the file was read.
  const draft = draftOf(project, imageId);
  if (isOwn(draft)) return false;
  if (draft.guess?.matchId === match.id) return true;
  if (valuesIn(labels).length < 2) {
    if (!isBlank(draft)) addStep(project, imageId, { kind: 'clear' });
    return false;
  }
  adoptGuess(project, imageId, { ...marking, exact: true, name: match.title, matchId: match.id }, labels);
  return true;
}

/** Returns how many masks were handed over. */
export async function handOverAll(project: Project, engine: Engine, match: StoredMatch): Promise<number> {
  const images = remainingImages(project, match);
  let handed = 0;
  for (const [index, image] of images.entries()) {
    engine.progress({ stage: fileNameOf(image), fraction: index / images.length });
    if (await handOver(project, engine, match, image.id)) handed++;
  }
  return handed;
}

/** Finishes the photograph with the mask that it shows, which makes that mask the user's own. */
export async function accept(project: Project, engine: Engine, match: StoredMatch | undefined, imageId: number) {
  if (!isOwn(draftOf(project, imageId)) && !(match && (await handOver(project, engine, match, imageId))))
    throw new CoalignError('usage', 'This photograph has no mask to accept.');
  await setFinished(project, engine, imageId, true);
}
