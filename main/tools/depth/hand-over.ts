// What Segment, and the user's own folders, take from a result.
import { copyFile, rename } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { CoalignError } from '../../../native-worker/api/errors.ts';
import { DEPTH_FILES } from '../../../native-worker/tools/depth/api/depth.ts';
import { imageIdOf } from '../../api/results.ts';
import type { Engine } from '../../projects/engine.ts';
import { exportFiles, exportStems } from '../../projects/export.ts';
import { type Exporter, NO_SHORTFALL, nothingChosen, writeRecord } from '../../projects/exporter.ts';
import type { Project } from '../../projects/project.ts';
import { importGuess } from '../segment/import.ts';
import type { DepthExportOptions, DepthRun } from './api.ts';
import { filesOf } from './store.ts';

/** Makes the pixels whose values lie in `selection` the photograph's mask in Segment, as a step that can be undone. */
export async function selectByDepth(project: Project, engine: Engine, result: DepthRun, selection: [number, number]) {
  const [least, most] = result.outcome.span;
  if (selection[0] > Math.min(selection[1], most) || selection[1] < least)
    throw new CoalignError('usage', `nothing is selected: values run from ${least.toFixed(1)} to ${most.toFixed(1)}`);
  using scratch = project.scratch();
  const inputs = { ...filesOf(project, result), selection };
  await engine.run({ operation: 'convertDepth', inputs, out: scratch.path });
  await importGuess(project, engine, imageIdOf(result), 'mask', join(scratch.path, DEPTH_FILES.selection));
}

/** Writes NAME-disparity.pfm, NAME-depth.png and so on for each result. */
export const exportDepths: Exporter<DepthRun[], DepthExportOptions> = (project, engine, results, options, target) => {
  const hasDepth = results.some(({ outcome }) => outcome.kind === 'disparity');
  if (!options.values && !options.occlusion && !options.record && !(hasDepth && (options.png || options.ply)))
    throw nothingChosen();
  const images = results.map((result) => project.image(imageIdOf(result)));
  const stems = exportStems(project, images, target);
  return exportFiles(project, target, { results }, async (out) => {
    for (const [index, result] of results.entries()) {
      const named = (file: string): string => join(out, `${stems[index]}-${basename(file)}`);
      const { title, recipe, outcome } = result;
      const files = filesOf(project, result);
      if (options.values) await copyFile(files.values, named(files.values));
      if (options.occlusion) await copyFile(files.occlusion, named(files.occlusion));
      if (options.record) await writeRecord(named('depth.json'), { title, ...recipe, ...outcome });
      const products = (['png', 'ply'] as const).filter((form) => options[form] && outcome.kind === 'disparity');
      if (products.length === 0) continue;
      await engine.run({ operation: 'convertDepth', inputs: files, options, out });
      for (const form of products) await rename(join(out, DEPTH_FILES[form]), named(DEPTH_FILES[form]));
    }
    return NO_SHORTFALL;
  });
};
