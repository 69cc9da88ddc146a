// Which mask a photograph has: the user's own if there is one, and otherwise what a result found.
import { pairFiles } from '../../../native-worker/tools/match/api/pair.ts';
import { frameFiles, type MarkingForm } from '../../../native-worker/tools/match/api/set-masks.ts';
import type { LabelRuns } from '../../../native-worker/tools/segment/api/segment.ts';
import type { Engine } from '../../projects/engine.ts';
import type { Project } from '../../projects/project.ts';
import { resultFile } from '../../projects/results.ts';
import type { Draft } from '../segment/api.ts';
import { draftOf, draftsIn } from '../segment/history.ts';
import { labellingOf } from '../segment/solve.ts';
import { isPairMatch, type Masks, type OwnMask, type SetMatch, type StoredMatch } from './api.ts';

/** A mask that Match handed over is not the user's until they touch it. */
export const isOwn = ({ finished, edits, guess }: Draft): boolean =>
  finished || edits.length > 0 || (guess !== undefined && guess.matchId === undefined);

export const ownMasksIn = (project: Project, setId: number): OwnMask[] =>
  draftsIn(project, setId).flatMap((draft) =>
    isOwn(draft) ? [{ imageId: draft.imageId, finished: draft.finished }] : [],
  );

/** Undefined while the marks are too few to make a mask of. */
export async function ownLabels(project: Project, engine: Engine, imageId: number): Promise<LabelRuns | undefined> {
  const draft = draftOf(project, imageId);
  if (!isOwn(draft)) return undefined;
  const { labels, advice } = await labellingOf(project, engine, imageId);
  return advice && !draft.finished ? undefined : labels;
}

export interface MaskFile {
  file: string;
  form: MarkingForm;
}

/** The file of a photograph's labels in a result, if it has one that still fits the photograph. */
export function markingIn(project: Project, match: StoredMatch, imageId: number): MaskFile | undefined {
  const place = match.recipe.images.findIndex(({ id }) => id === imageId);
  if (match.recipe.images[place]?.hash !== project.image(imageId).hash) return undefined;
  const at = (name: string, form: MarkingForm): MaskFile => ({ file: resultFile(project, match.id, name), form });
  if (isPairMatch(match)) return at(pairFiles(place + 1).mask, 'mask');
  const frame = match.outcome.frames.find((each) => each.imageId === imageId);
  if (!frame?.output) return undefined;
  const { mask, labels } = frameFiles(frame.number);
  return match.recipe.mode === 'carry' ? at(labels, 'labels') : at(mask, 'mask');
}

async function readRuns(project: Project, engine: Engine, files: string[], form: MarkingForm): Promise<LabelRuns[]> {
  const request = { inputs: { files, form }, out: project.file('cache') };
  return (await engine.run({ operation: 'readRuns', ...request }, () => undefined)).labels;
}

export const readMarking = async (project: Project, engine: Engine, { file, form }: MaskFile): Promise<LabelRuns> =>
  (await readRuns(project, engine, [file], form))[0];

export async function foundLabels(project: Project, engine: Engine, match: StoredMatch, imageId: number) {
  const marking = markingIn(project, match, imageId);
  return marking && readMarking(project, engine, marking);
}

/** Every mask of a result, at a small size. */
export async function miniaturesOf(project: Project, engine: Engine, { id, outcome }: SetMatch): Promise<Masks> {
  const frames = outcome.frames.filter(({ output }) => output !== null);
  const files = frames.map(({ number }) => resultFile(project, id, frameFiles(number).miniature));
  const labels = await readRuns(project, engine, files, 'labels');
  return Object.fromEntries(frames.map(({ imageId }, index) => [imageId, labels[index]]));
}
