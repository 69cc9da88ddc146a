import { createHash } from 'node:crypto';
import { Segmentations } from '../../../db/segmentations.ts';
import { CoalignError } from '../../../native-worker/api/errors.ts';
import type { Labelling, MarkedImage, SegmentOptions } from '../../../native-worker/tools/segment/api/segment.ts';
import type { Engine } from '../../projects/engine.ts';
import type { Project } from '../../projects/project.ts';
import { type Draft, optionsFor } from './api.ts';
import { draftOf } from './history.ts';
import { adoptLabels } from './labels.ts';
import { loadSettings } from './settings.ts';
import { storedLabelling, storeLabelling } from './stored.ts';

export const GUESS_FOLDER = 'guesses';

export interface LabelRecipe {
  inputs: MarkedImage;
  options: SegmentOptions;
  /** The same for recipes that give the same labels, wherever the project is moved. */
  basis: string;
}

export function recipeFor(project: Project, { imageId, edits, guess, source }: Draft): LabelRecipe {
  const settings = loadSettings(project, source);
  const options = { iterations: 10, ...optionsFor(source).parse(settings.options) };
  const weights = settings.learned?.weights;
  const copy = guess && { form: guess.form, exact: guess.exact, file: project.file(GUESS_FOLDER, guess.file) };
  const image = project.image(imageId);
  const inputs = { file: project.originalOf(image), edits, guess: copy, weights };
  return {
    inputs,
    options,
    basis: createHash('sha256')
      .update(JSON.stringify([image.hash, edits, guess, options, weights]))
      .digest('hex'),
  };
}

/** With `session`, the engine keeps the photograph for the next call. The seed is fixed, as it is no part of the basis. */
export async function solve(
  project: Project,
  engine: Engine,
  { inputs, options }: LabelRecipe,
  session?: string,
): Promise<Labelling> {
  const request = { inputs: { ...inputs, session }, options, out: project.file('cache'), seed: 0 };
  const { labels, summary, doubt, advice } = await engine.run({ operation: 'label', ...request });
  return { labels, summary, doubt, advice };
}

export function keep(project: Project, imageId: number, { basis }: LabelRecipe, labelling: Labelling): void {
  project.transaction(() => {
    storeLabelling(project, imageId, basis, labelling);
    adoptLabels(project, labelling.labels);
  });
}

/** A photograph's labels as its steps and the settings now stand: the stored ones if they are current. */
export async function labellingOf(project: Project, engine: Engine, imageId: number, live = false): Promise<Labelling> {
  const { labelling, save } = await unsavedLabelling(project, engine, imageId, live);
  save?.();
  return labelling;
}

/** Leaves it to the caller to `save` new labels, so that an editor can show them first. */
export async function unsavedLabelling(project: Project, engine: Engine, imageId: number, live: boolean) {
  const draft = draftOf(project, imageId);
  const recipe = recipeFor(project, draft);
  const stored = storedLabelling(project, imageId, draft.finished ? undefined : recipe.basis);
  if (stored) return { labelling: stored };
  const labelling = await solve(project, engine, recipe, live ? project.image(imageId).hash : undefined);
  return { labelling, save: () => keep(project, imageId, recipe, labelling) };
}

/** Gets the engine ready for the first stroke on a photograph. */
export async function warmUp(project: Project, engine: Engine, imageId: number): Promise<void> {
  await solve(project, engine, recipeFor(project, draftOf(project, imageId)), project.image(imageId).hash);
}

export async function setFinished(
  project: Project,
  engine: Engine,
  imageId: number,
  finished: boolean,
): Promise<Draft> {
  if (finished) await labellingOf(project, engine, imageId, true);
  project.transaction(() => {
    const draft = draftOf(project, imageId);
    if (finished && !draft.finished && !storedLabelling(project, imageId, recipeFor(project, draft).basis))
      throw new CoalignError(
        'usage',
        'The mask is empty, or was still changing. Mark it as finished when it is right.',
      );
    new Segmentations(project.db).finish(imageId, finished);
  });
  return draftOf(project, imageId);
}
