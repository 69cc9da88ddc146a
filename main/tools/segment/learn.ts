import { join } from 'node:path';
import { CoalignError } from '../../../native-worker/api/errors.ts';
import { learnedOptions } from '../../../native-worker/tools/segment/api/crf-settings.ts';
import type { LearningExample } from '../../../native-worker/tools/segment/api/learn.ts';
import { CUT_CUES } from '../../../native-worker/tools/segment/api/segment.ts';
import { eachPhoto } from '../../projects/each-photo.ts';
import type { Engine } from '../../projects/engine.ts';
import type { Project } from '../../projects/project.ts';
import { type Draft, type Lesson, type MaskSource, optionsFor } from './api.ts';
import { draftOf } from './history.ts';
import { loadSettings, saveSettings } from './settings.ts';
import { labellingOf, recipeFor } from './solve.ts';

export const finishedDrafts = (project: Project, source: MaskSource): Draft[] =>
  project.images
    .all()
    .map(({ id }) => draftOf(project, id))
    .filter((draft) => draft.finished && draft.source === source);

/** What the CRF was given for a photograph, and what the user made of it. */
async function exampleFrom(
  project: Project,
  engine: Engine,
  draft: Draft,
  out: string,
): Promise<LearningExample | undefined> {
  const { labels } = await labellingOf(project, engine, draft.imageId);
  const { inputs, options } = recipeFor(project, draft);
  const { file, guess } = inputs;
  const name = String(draft.imageId);
  if (guess) {
    const truth = { name: `${name}.png` };
    const written = guess.form === 'mask' ? { masks: [truth] } : { labelImage: { ...truth, palette: [] } };
    await engine.run({ operation: 'writeMasks', inputs: { file, labels, ...written }, out });
    return { file, [guess.form]: guess.file, truth: join(out, truth.name) };
  }
  const { example } = await engine.run({
    operation: 'writeExample',
    inputs: { ...inputs, truth: labels, name },
    options,
    out,
  });
  return (
    example && { file: join(out, example.file), labels: join(out, example.labels), truth: join(out, example.truth) }
  );
}

export interface LearnReport extends Lesson {
  /** False if the settings did no better on the photographs left out, and so were not stored. */
  adopted: boolean;
  warnings: string[];
}

/** Fits the CRF to the project's finished photographs of one source, starting afresh each time. */
export async function learnFromMasks(project: Project, engine: Engine, source: MaskSource): Promise<LearnReport> {
  using scratch = project.scratch();
  const drafts = finishedDrafts(project, source);
  const { values, failures } = await eachPhoto(project, engine, drafts, (draft, part) =>
    exampleFrom(project, part, draft, scratch.path),
  );
  const examples = values.filter((example) => example !== undefined);
  if (examples.length < 2)
    throw new CoalignError(
      'usage',
      'Finish at least two photographs that began with a box, strokes or an import, so that one can be left out.',
    );

  const { options: current, learned } = loadSettings(project, source);
  const fitted = learnedOptions.omit({ solver: true, iterations: true });
  const chosen = Object.entries(current).filter(([name]) => !learned || !(name in fitted.shape));
  const previous = { ...learned?.previous, ...Object.fromEntries(chosen) };
  const start = fitted.parse(optionsFor(source).parse(previous));
  const inputs = { examples, cues: source === 'drawn' ? CUT_CUES : undefined };
  const { settings, heldOut, ...report } = await engine.run({
    operation: 'learn',
    inputs,
    options: start,
    out: scratch.path,
  });

  const lesson = { images: report.examples.filter(({ error }) => !error).length, heldOut };
  const adopted = heldOut.after.iou > heldOut.before.iou;
  const numbers = Object.entries(fitted.parse(settings.options)).map(
    ([name, value]) => [name, Number(value.toPrecision(3))] as const,
  );
  const options = { ...previous, ...Object.fromEntries(numbers) };
  if (adopted) saveSettings(project, source, { options, learned: { ...lesson, weights: settings.weights, previous } });
  return {
    ...lesson,
    adopted,
    warnings: [...failures.values(), ...report.examples.flatMap(({ error }) => error ?? [])],
  };
}
