// What Segment, and the user's own folders, take from a result.
import { copyFile, rename, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { DEPTH_FILES } from '../../../native-worker/tools/depth/api/depth.ts';
import { CoalignError } from '../../../native-worker/api/errors.ts';
import { type Depth, type DepthExportOptions, imageIdOf } from './api.ts';
import type { Engine } from '../../projects/engine.ts';
import { exportFiles, type ExportReport, exportStems, type ExportTarget } from '../../projects/export.ts';
import type { Project } from '../../projects/project.ts';
import { importGuess } from '../segment/import.ts';
import { depthsIn, filesOf } from './results.ts';

/** Makes the pixels whose values lie in `selection` the photograph's mask in Segment, as a step that can be undone. */
export async function selectByDepth(
  project: Project,
  engine: Engine,
  result: Depth,
  selection: [number, number],
): Promise<void> {
  const [least, most] = result.outcome.span;
  if (selection[0] > Math.min(selection[1], most) || selection[1] < least)
    throw new CoalignError('usage', `nothing is selected: values run from ${least.toFixed(1)} to ${most.toFixed(1)}`);
  using scratch = project.scratch();
  const inputs = { ...filesOf(project, result), selection };
  await engine.run({ operation: 'convertDepth', inputs, out: scratch.path });
  await importGuess(project, engine, imageIdOf(result), 'mask', join(scratch.path, DEPTH_FILES.selection));
}

/** The newest result of each photograph in use. */
export function newestDepths(project: Project, setId: number): Depth[] {
  const results = depthsIn(project, setId);
  const images = project.images.inSet(setId).filter(({ excluded }) => !excluded);
  return images.flatMap(({ id }) => results.find((result) => imageIdOf(result) === id) ?? []);
}

/** Writes NAME-disparity.pfm, NAME-depth.png and so on for each result. */
export function exportDepths(
  project: Project,
  engine: Engine,
  results: Depth[],
  options: DepthExportOptions,
  target: ExportTarget,
): Promise<ExportReport> {
  const hasDepth = results.some(({ outcome }) => outcome.kind === 'disparity');
  if (!options.values && !options.occlusion && !options.record && !(hasDepth && (options.png || options.ply)))
    throw new CoalignError('usage', 'nothing was chosen to export');
  const stems = exportStems(
    project,
    results.map((result) => project.image(imageIdOf(result))),
    target,
  );
  return exportFiles(project, target, async (out) => {
    for (const [index, result] of results.entries()) {
      const named = (file: string): string => join(out, `${stems[index]}-${basename(file)}`);
      const { title, recipe, outcome } = result;
      const files = filesOf(project, result);
      if (options.values) await copyFile(files.values, named(files.values));
      if (options.occlusion) await copyFile(files.occlusion, named(files.occlusion));
      if (options.record)
        await writeFile(named('depth.json'), `${JSON.stringify({ title, ...recipe, ...outcome }, null, 2)}\n`);
      const products = (['png', 'ply'] as const).filter((form) => options[form] && outcome.kind === 'disparity');
      if (products.length === 0) continue;
      await engine.run({ operation: 'convertDepth', inputs: files, options, out });
      for (const form of products) await rename(join(out, DEPTH_FILES[form]), named(DEPTH_FILES[form]));
    }
    return { warnings: [], partial: false };
  });
}
