import { readFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { ImageRow } from '../../../db/images.ts';
import { CoalignError, inputError } from '../../../native-worker/api/errors.ts';
import { count } from '../../../native-worker/api/words.ts';
import { OutputFolder } from '../../../native-worker/io/files/output-folder.ts';
import {
  LEAST_EXAMPLES,
  MODEL_FILE,
  type ModelPreview,
  type Shape,
} from '../../../native-worker/tools/landmarks/api/landmarks.ts';
import type { OptionValues } from '../../api/options.ts';
import type { Engine } from '../../projects/engine.ts';
import type { Project } from '../../projects/project.ts';
import { remainingImages, resultFile } from '../../projects/results.ts';
import { identify, ToolStore } from '../../projects/tool-store.ts';
import { landmarksSetup, type LandmarksSetup, type StoredModel } from './api.ts';
import { isExample, markingsIn } from './markings.ts';

export const models = new ToolStore<LandmarksSetup, StoredModel>('landmarks', landmarksSetup);

type Example = { image: ImageRow; shape: Shape };

export const modelFile = (project: Project, id: number): string =>
  resultFile(project, models.result(project, id).id, MODEL_FILE);

export async function previewModel(project: Project, engine: Engine, model: string): Promise<ModelPreview> {
  using scratch = project.scratch();
  return await engine.run({ operation: 'previewModel', inputs: { model }, out: scratch.path });
}

async function train(project: Project, engine: Engine, setId: number, examples: Example[], options: OptionValues) {
  if (examples.length < LEAST_EXAMPLES) {
    const cause = `a model needs at least ${LEAST_EXAMPLES} photographs with points, and it has ${examples.length}`;
    throw inputError(project.set(setId).name, cause);
  }
  using scratch = project.scratch();
  const out = join(scratch.path, 'model');
  const inputs = { examples: examples.map(({ image, shape }) => ({ file: project.originalOf(image), ...shape })) };
  const report = await engine.run({ operation: 'trainLandmarks', inputs, options, out });
  const { pointCount, exampleCount, shapeModes, appearanceModes, pixels, solveSeconds, warnings } = report;
  const recipe = {
    images: identify(examples.map(({ image }) => image)),
    shapes: examples.map(({ shape }) => shape),
    options: report.options,
    seed: report.seed,
  };
  const outcome = { pointCount, exampleCount, shapeModes, appearanceModes, pixels, solveSeconds, warnings };
  const title = `${pointCount} points from ${count(exampleCount, 'example')}`;
  return models.save(project, { setId, title, recipe, outcome }, out);
}

export function trainOnSet(project: Project, engine: Engine, setId: number, given?: OptionValues) {
  const options = given ?? models.setup(project, setId).training;
  const examples = markingsIn(project, setId)
    .filter(isExample)
    .map(({ image, marking: { points, hidden } }) => ({ image, shape: { points, hidden } }));
  return train(project, engine, setId, examples, options);
}

/** From the points as they were then. */
export function trainAgain(project: Project, engine: Engine, resultId: number): Promise<StoredModel> {
  const result = models.result(project, resultId);
  const { images, shapes, options, imported } = result.recipe;
  if (imported)
    throw new CoalignError('usage', 'An imported model can’t be trained again: its examples are elsewhere.');
  const examples = remainingImages(project, result).map((image) => ({
    image,
    shape: shapes[images.findIndex(({ id }) => id === image.id)],
  }));
  return train(project, engine, result.setId, examples, options);
}

/** Checks a model file, and keeps a copy as a result of the set. */
export async function importModel(project: Project, engine: Engine, setId: number, file: string): Promise<StoredModel> {
  const { summary } = await previewModel(project, engine, file);
  using scratch = project.scratch();
  const out = join(scratch.path, 'model');
  await new OutputFolder(out).write(MODEL_FILE, await readFile(file));
  const recipe = { images: [], shapes: [], options: {}, imported: basename(file) };
  const outcome = { ...summary, solveSeconds: 0, warnings: [] };
  const title = `${summary.pointCount} points from ${basename(file)}`;
  return models.save(project, { setId, title, recipe, outcome }, out);
}
