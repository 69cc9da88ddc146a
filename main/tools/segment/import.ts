import { randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, extname, join } from 'node:path';
import { Segmentations } from '../../../db/segmentations.ts';
import { inputError } from '../../../native-worker/api/errors.ts';
import { stemOf } from '../../../native-worker/api/pages.ts';
import type { GuessForm } from '../../../native-worker/tools/segment/api/refine.ts';
import type { LabelRuns } from '../../../native-worker/tools/segment/api/segment.ts';
import { eachPhoto } from '../../projects/each-photo.ts';
import type { Engine } from '../../projects/engine.ts';
import { fileNameOf } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';
import type { Draft, GuessStep, ImportedStep } from './api.ts';
import { addStep, draftOf, draftsIn, sourceOf, travel } from './history.ts';
import { GUESS_FOLDER, keep, recipeFor, solve } from './solve.ts';

export const GUESS_EXTENSIONS: Record<GuessForm, string[]> = {
  mask: ['png', 'tif', 'tiff', 'jpg', 'jpeg'],
  labels: ['png'],
  probabilities: ['npy'],
};

function copyIn(project: Project, file: string, guess: GuessStep): void {
  mkdirSync(project.file(GUESS_FOLDER), { recursive: true });
  writeFileSync(project.file(GUESS_FOLDER, guess.file), readFileSync(file), { flush: true });
}

/** Refines a guess from another tool and, if that works, makes a copy of it a step of the photograph's history. */
export async function importGuess(project: Project, engine: Engine, imageId: number, form: GuessForm, file: string) {
  const guess: GuessStep = { kind: 'guess', form, file: randomUUID() + extname(file), name: basename(file) };
  const recipe = recipeFor(project, { ...draftOf(project, imageId), guess, source: sourceOf(guess) });
  // The original is read, so that any complaint names the file that the user knows.
  const labelling = await solve(project, engine, { ...recipe, inputs: { ...recipe.inputs, guess: { form, file } } });
  copyIn(project, file, guess);
  const draft = addStep(project, imageId, guess);
  keep(project, imageId, recipe, labelling);
  return draft;
}

/** Makes a copy of `found.file` a step of the photograph's history, and its `labels` the answer until an edit is made. */
export function adoptGuess(project: Project, imageId: number, found: Omit<GuessStep, 'kind'>, labels: LabelRuns): void {
  const guess: GuessStep = { ...found, kind: 'guess', file: randomUUID() + extname(found.file) };
  copyIn(project, found.file, guess);
  project.transaction(() => keep(project, imageId, recipeFor(project, addStep(project, imageId, guess)), { labels }));
}

/** Tells the window that a job has given this photograph its mask. */
export const showStarted = (engine: Engine, imageId: number): void =>
  engine.show?.({ tool: 'segment', values: { [imageId]: { imageId, finished: false } } });

export interface MaskImportReport {
  imported: ImportedStep[];
  /** Photographs that had no file in the folder, or were finished already. */
  skipped: string[];
  failures: string[];
}

/** Gives each unfinished photograph the folder's file of the same name, or of that name with -mask or -labels. */
export async function importGuesses(
  project: Project,
  engine: Engine,
  setId: number,
  form: GuessForm,
  folder: string,
): Promise<MaskImportReport> {
  const names = await readdir(folder).catch(() =>
    Promise.reject(inputError(folder, 'it is not a folder that can be read')),
  );
  const originals = new Set(project.images.all().map((image) => project.fileOf(image)));
  const files = names.map((name) => join(folder, name)).filter((file) => !originals.has(file));
  const byName = new Map(files.map((file) => [basename(file).toLowerCase(), file]));
  const nameOf = ({ imageId }: Draft): string => fileNameOf(project.image(imageId));
  const fileFor = (draft: Draft): string | undefined => {
    const stem = stemOf(nameOf(draft)).toLowerCase();
    const candidates = [`${stem}-${form}`, `${stem}_${form}`, stem].flatMap((name) =>
      GUESS_EXTENSIONS[form].map((extension) => `${name}.${extension}`),
    );
    return candidates.map((name) => byName.get(name)).find(Boolean);
  };

  const drafts = draftsIn(project, setId);
  if (!drafts.some(fileFor)) {
    const example = `${stemOf(drafts.length > 0 ? nameOf(drafts[0]) : 'photo')}.${GUESS_EXTENSIONS[form][0]}`;
    throw inputError(folder, `no file there is named after a photograph of the set, as ${example} would be`);
  }
  const chosen = drafts.filter((draft) => !draft.finished && fileFor(draft));
  const { values, failures } = await eachPhoto(project, engine, chosen, async (draft, part) => {
    const { imageId, guess } = await importGuess(project, part, draft.imageId, form, fileFor(draft) ?? '');
    showStarted(engine, imageId);
    return guess ? [{ imageId, file: guess.file, steps: 1 }] : [];
  });
  const skipped = drafts.filter((draft) => !chosen.includes(draft));
  const why = (draft: Draft): string =>
    `${nameOf(draft)}: ${draft.finished ? 'left alone, as it is finished' : 'the folder has no file for it'}`;
  return { imported: values.flat(), skipped: skipped.map(why), failures: [...failures.values()] };
}

/** Undoes an import in every photograph at once, other than those that have been worked on since. Says in how many. */
export function undoImport(project: Project, imported: ImportedStep[]): number {
  const store = new Segmentations(project.db);
  return project.transaction(() => {
    const untouched = imported.filter(({ imageId, file }) => {
      const last = store.steps(imageId).at(-1) as Partial<GuessStep> | undefined;
      return last?.file === file && !store.find(imageId).finished;
    });
    for (const { imageId, steps } of untouched)
      for (let count = 0; count < steps; count++) travel(project, imageId, -1);
    return untouched.length;
  });
}
