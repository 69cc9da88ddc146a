import type { ImageRow } from '../../../db/images.ts';
import { type DepthMap, depthResult, depthSettings, MAX_VIEWS } from '../../../native-worker/tools/depth/api/depth.ts';
import { inputError } from '../../../native-worker/api/errors.ts';
import type { Progress } from '../../../native-worker/api/operation.ts';
import { type Depth, type DepthSetup, viewsFor } from './api.ts';
import type { OptionValues } from '../../api/options.ts';
import type { Engine } from '../../projects/engine.ts';
import { fileNameOf } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';
import { loadDepth, saveDepth } from './results.ts';

type Show = (best: DepthMap) => void;

async function run(
  project: Project,
  engine: Engine,
  images: ImageRow[],
  reference: number,
  options: OptionValues,
  show?: Show,
): Promise<Depth> {
  using scratch = project.scratch();
  const inputs = { images: images.map((image) => project.originalOf(image)), reference, previews: Boolean(show) };
  const hear = ({ best, ...progress }: Progress): void => {
    if (best) show?.(best as DepthMap);
    engine.progress(progress);
  };
  const report = await engine.run({ operation: 'depth', inputs, options, out: scratch.path }, show && hear);
  const { seed, solveSeconds, warnings } = report;
  const recipe = {
    images: images.map(({ id, hash }) => ({ id, hash })),
    reference,
    options: depthSettings.parse(report.options),
    seed,
  };
  const title = `${fileNameOf(images[reference])}, ${report.kind === 'motion' ? 'motion' : report.method}`;
  const outcome = { ...depthResult.parse(report), solveSeconds, warnings };
  return saveDepth(project, { setId: images[0].setId, title, recipe, outcome }, scratch.path);
}

/** `show` hears of a preview, and then of the current best. */
export function findDepth(
  project: Project,
  engine: Engine,
  image: ImageRow,
  setup: DepthSetup,
  show?: Show,
): Promise<Depth> {
  const images = viewsFor(project.images.inSet(image.setId), image.id, setup);
  if (images.length === 0)
    throw inputError(project.set(image.setId).name, `depth needs from 2 to ${MAX_VIEWS} photographs in use`);
  const reference = images.findIndex(({ id }) => id === image.id);
  return run(project, engine, images, reference, setup.options, show);
}

export function findDepthAgain(project: Project, engine: Engine, resultId: number): Promise<Depth> {
  const { images, reference, options } = loadDepth(project, resultId).recipe;
  const rows = images.map(({ id }) => project.image(id));
  return run(project, engine, rows, reference, options);
}
