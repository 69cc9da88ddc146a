// What the other tools, and the user's own folders, take from a result.
import { copyFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { CoalignError } from '../../../native-worker/api/errors.ts';
import { IDENTITY } from '../../../native-worker/api/geometry.ts';
import { REGION_FILES } from '../../../native-worker/tools/structures/api/regions.ts';
import { imageIdOf } from '../../api/results.ts';
import type { Engine } from '../../projects/engine.ts';
import { exportFiles } from '../../projects/export.ts';
import { type Exporter, NO_SHORTFALL, nothingChosen, writeRecord } from '../../projects/exporter.ts';
import { fileNameOf } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';
import { resultFile, resultFileNames } from '../../projects/results.ts';
import { imagesOf } from '../../projects/tool-store.ts';
import { type Alignment, alignSetup, type PlacedFrame } from '../align/api.ts';
import { alignments } from '../align/store.ts';
import { importGuess } from '../segment/import.ts';
import { type Structures, STRUCTURES_FORMAT, type StructuresExportOptions } from './api.ts';

/** Gives Align a result in which the second photograph follows one plane of the first. */
export function alignOnPlane(project: Project, { setId, recipe, outcome }: Structures, label: number): Alignment {
  const plane = outcome.fit?.models.find((model) => model.label === label);
  const size = outcome.fit?.size;
  if (plane?.kind !== 'homography' || !size)
    throw new CoalignError('usage', `the result has no plane ${label} between two photographs`);
  const [reference, other] = imagesOf(project, recipe);
  const reason = `On plane ${label}, ${plane.count} matches agree to about ${plane.noise.toFixed(1)} px.`;
  const frames: PlacedFrame[] = [
    { imageId: reference.id, matrix: IDENTITY, verdict: 'aligned', reason: 'The reference.' },
    { imageId: other.id, matrix: plane.matrix, verdict: 'aligned', reason },
  ];
  const referenceId = reference.id;
  return alignments.save(project, {
    setId,
    title: `Plane ${label} of ${fileNameOf(reference)}`,
    recipe: { ...alignSetup.parse({ referenceId }), images: recipe.images, seed: recipe.seed },
    outcome: { referenceId, size, frames, warnings: [] },
  });
}

/** Makes the regions the photograph's labels in Segment, as a step that can be undone there. */
export async function sendToSegment(project: Project, engine: Engine, result: Structures): Promise<void> {
  if (!result.outcome.regions) throw new CoalignError('usage', 'the result has no regions');
  await importGuess(project, engine, imageIdOf(result), 'labels', resultFile(project, result.id, REGION_FILES.labels));
}

export const exportStructures: Exporter<Structures, StructuresExportOptions> = async (
  project,
  _engine,
  result,
  options,
  target,
) => {
  const wanted: Record<string, boolean> = { '.csv': options.tables, '.svg': options.overlays, '.png': options.images };
  const names = resultFileNames(project, result.id).filter((name) => wanted[extname(name)]);
  if (names.length === 0 && !options.models) throw nothingChosen();
  const { title, recipe, outcome } = result;
  const record = { ...STRUCTURES_FORMAT, title, ...recipe, fit: outcome.fit, regions: outcome.regions };
  return exportFiles(project, target, { results: [result] }, async (folder) => {
    for (const name of names) await copyFile(resultFile(project, result.id, name), join(folder, name));
    if (options.models) await writeRecord(join(folder, 'structures.json'), record);
    return NO_SHORTFALL;
  });
};
