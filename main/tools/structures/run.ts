import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { ImageRow } from '../../../db/images.ts';
import { CoalignError, inputError } from '../../../native-worker/api/errors.ts';
import { formatCsv } from '../../../native-worker/io/tables/csv-writer.ts';
import { fitResult, needsMatches } from '../../../native-worker/tools/structures/api/fit.ts';
import { regionsResult } from '../../../native-worker/tools/structures/api/regions.ts';
import type { Engine } from '../../projects/engine.ts';
import { fileNameOf, safeName } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';
import { identify, imagesOf } from '../../projects/tool-store.ts';
import {
  isModel,
  partnerOf,
  type Structures,
  type StructuresOptions,
  type StructuresOutcome,
  type StructuresSetup,
  TARGET_NAMES,
} from './api.ts';
import { structureResults } from './store.ts';

/** Photographs of the set, or else a CSV file. */
interface Subject {
  setId: number;
  images: ImageRow[];
  points?: string;
}

async function solve(
  engine: Engine,
  { images, points }: { images: string[]; points?: string },
  options: StructuresOptions,
  out: string,
): Promise<StructuresOutcome & { seed: number }> {
  const { find } = options;
  if (isModel(find) && (points || find !== 'homography')) {
    const request = { inputs: { images, points }, options: { ...options, model: find }, out };
    const report = await engine.run({ operation: 'fit', ...request });
    const { seed, solveSeconds, warnings } = report;
    return { fit: fitResult.parse(report), seed, solveSeconds, warnings };
  }
  const [image, other] = images;
  const request = { inputs: { image, other }, options: { ...options, method: isModel(find) ? undefined : find }, out };
  const report = await engine.run({ operation: 'regions', ...request });
  const { planes, ...regions } = regionsResult.parse(report);
  const { seed, solveSeconds, warnings } = report;
  return { fit: planes, regions, seed, solveSeconds, warnings };
}

async function run(project: Project, engine: Engine, subject: Subject, options: StructuresOptions) {
  using scratch = project.scratch();
  const { setId, images, points } = subject;
  const files = images.map((image) => project.originalOf(image));
  const { seed, ...outcome } = await solve(engine, { images: files, points }, options, scratch.path);
  const title = `${TARGET_NAMES[options.find]} in ${points ? basename(points) : fileNameOf(images[0])}`;
  const recipe = { options, seed, images: identify(images), points: points && basename(points) };
  return structureResults.save(project, { setId, title, recipe, outcome }, scratch.path);
}

export async function findInPhoto(
  project: Project,
  engine: Engine,
  image: ImageRow,
  setup = structureResults.setup(project, image.setId),
): Promise<Structures> {
  const { setId } = image;
  const { find } = setup.options;
  if (find === 'gaussian') throw new CoalignError('usage', 'clusters are found in a CSV file of points');
  const partner = partnerOf(project.images.inSet(setId), image.id, setup);
  if (needsMatches(find) && !partner)
    throw inputError(project.set(setId).name, `${TARGET_NAMES[find].toLowerCase()} need two photographs`);
  return run(project, engine, { setId, images: partner ? [image, partner] : [image] }, setup.options);
}

export async function findInPoints(
  project: Project,
  engine: Engine,
  setId: number,
  points: string,
  { options }: StructuresSetup,
): Promise<Structures> {
  if (!isModel(options.find)) throw new CoalignError('usage', 'regions are found in a photograph, not in a CSV file');
  return run(project, engine, { setId, images: [], points }, options);
}

export async function findStructuresAgain(project: Project, engine: Engine, resultId: number): Promise<Structures> {
  const { setId, recipe, outcome } = structureResults.result(project, resultId);
  const images = imagesOf(project, recipe);
  using scratch = project.scratch();
  // The CSV file may be long gone, but the result holds its points.
  const points = recipe.points && join(scratch.path, safeName(recipe.points));
  if (points) writeFileSync(points, formatCsv(outcome.fit?.points ?? []));
  return await run(project, engine, { setId, images, points }, recipe.options);
}
