import { randomUUID } from 'node:crypto';
import { renameSync } from 'node:fs';
import { join } from 'node:path';
import type { ImageRow } from '../../../db/images.ts';
import type { Box } from '../../../native-worker/api/geometry.ts';
import type { Engine } from '../../projects/engine.ts';
import { fileNameOf } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';
import { identify, previewFile } from '../../projects/tool-store.ts';
import type { RestoredPhoto, RestoreOutcome, RestoreSetup } from './api.ts';
import { restorations } from './store.ts';

function requestFor(project: Project, image: ImageRow, setup: RestoreSetup, out: string, region?: Box) {
  const inputs = { file: project.originalOf(image), strokes: setup.strokes[image.id], region };
  // Only TIFF holds floating-point samples.
  const format = image.depth === 32 && !region ? 'tiff' : 'png';
  return { operation: 'restore', inputs, options: { ...setup.options, format }, out } as const;
}

export async function restoreImage(
  project: Project,
  engine: Engine,
  image: ImageRow,
  setup = restorations.setup(project, image.setId),
): Promise<RestoredPhoto> {
  using scratch = project.scratch();
  const report = await engine.run(requestFor(project, image, setup, scratch.path));
  const { output, options, seed, region, prior, filledPixels, energy, stopReason, parts, solveSeconds, warnings } =
    report;
  const recipe = { images: identify([image]), strokes: setup.strokes[image.id] ?? [], options, seed };
  const outcome = { file: output, region, prior, filledPixels, energy, stopReason, parts, solveSeconds, warnings };
  const title = `${fileNameOf(image)}, ${options.method}`;
  return restorations.save(project, { setId: project.image(image.id).setId, title, recipe, outcome }, scratch.path);
}

export function restoreAgain(project: Project, engine: Engine, resultId: number): Promise<RestoredPhoto> {
  const { images, strokes, options } = restorations.result(project, resultId).recipe;
  const image = project.image(images[0].id);
  return restoreImage(project, engine, image, { options, strokes: { [image.id]: strokes } });
}

/** Restores a crop into the project's cache. `file` then only tells one preview from another. */
export async function previewImage(
  project: Project,
  engine: Engine,
  image: ImageRow,
  crop: Box,
): Promise<RestoreOutcome> {
  using scratch = project.scratch();
  const report = await engine.run(
    requestFor(project, image, restorations.setup(project, image.setId), scratch.path, crop),
  );
  renameSync(join(scratch.path, report.output), previewFile(project));
  return { ...report, file: randomUUID() };
}
