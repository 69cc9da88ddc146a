import { randomUUID } from 'node:crypto';
import { renameSync } from 'node:fs';
import { join } from 'node:path';
import type { ImageRow } from '../../../db/images.ts';
import type { Box } from '../../../native-worker/api/geometry.ts';
import { eachPhoto } from '../../projects/each-photo.ts';
import type { Engine } from '../../projects/engine.ts';
import { fileNameOf } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';
import { identify, imagesInUse, previewFile } from '../../projects/tool-store.ts';
import type { RestoredPhoto, RestoreOutcome, RestoreSetup } from './api.ts';
import { restorations } from './store.ts';

function requestFor(project: Project, image: ImageRow, setup: RestoreSetup, out: string, region?: Box) {
  const inputs = { file: project.originalOf(image), strokes: setup.strokes[image.id], region };
  // Only TIFF holds floating-point samples.
  const format = image.depth === 32 && !region ? 'tiff' : 'png';
  return { operation: 'restore', inputs, options: { ...setup.options, format }, out } as const;
}

/** The result is stored once `turn` has resolved, so that those of a set are numbered in its order. */
export async function restoreImage(
  project: Project,
  engine: Engine,
  image: ImageRow,
  setup = restorations.setup(project, image.setId),
  turn?: Promise<unknown>,
): Promise<RestoredPhoto> {
  using scratch = project.scratch();
  const report = await engine.run(requestFor(project, image, setup, scratch.path));
  await turn;
  const { output, options, seed, region, prior, filledPixels, energy, stopReason, parts, solveSeconds, warnings } =
    report;
  const recipe = { images: identify([image]), strokes: setup.strokes[image.id] ?? [], options, seed };
  const outcome = { file: output, region, prior, filledPixels, energy, stopReason, parts, solveSeconds, warnings };
  const title = `${fileNameOf(image)}, ${options.method}`;
  return restorations.save(project, { setId: project.image(image.id).setId, title, recipe, outcome }, scratch.path);
}

/** A cut's graph takes far more than the pixels do, so only small photographs are restored side by side. */
const BYTES_PER_PIXEL = 600;

/** Restores each photograph, by default those of the set that are in use, and shows it as soon as it is stored. */
export function restoreSet(
  project: Project,
  engine: Engine,
  setId: number,
  setup = restorations.setup(project, setId),
  images = imagesInUse(project, setId),
) {
  const items = images.map((image) => ({ imageId: image.id, image }));
  const restore = async ({ image }: { image: ImageRow }, part: Engine, turn: Promise<unknown>) => {
    const result = await restoreImage(project, part, image, setup, turn);
    engine.show?.({ tool: restorations.tool, values: { [image.id]: result } });
    return result;
  };
  return eachPhoto(project, engine, items, restore, BYTES_PER_PIXEL);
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
