import type { ImageRow } from '../../../db/images.ts';
import { inputError } from '../../../native-worker/api/errors.ts';
import { depthResult, depthSettings, MAX_VIEWS } from '../../../native-worker/tools/depth/api/depth.ts';
import type { OptionValues } from '../../api/options.ts';
import type { Engine } from '../../projects/engine.ts';
import { fileNameOf } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';
import { identify, imagesOf } from '../../projects/tool-store.ts';
import { type DepthRun, viewsFor } from './api.ts';
import { depths } from './store.ts';

async function run(project: Project, engine: Engine, images: ImageRow[], reference: number, options: OptionValues) {
  using scratch = project.scratch();
  const { id, setId } = images[reference];
  const inputs = {
    images: images.map((image) => project.originalOf(image)),
    reference,
    previews: Boolean(engine.show),
  };
  const progress = depths.showing(engine, ({ best }) => (best ? { [id]: best } : undefined));
  const report = await engine.run({ operation: 'depth', inputs, options, out: scratch.path }, progress);
  const { seed, solveSeconds, warnings } = report;
  const recipe = { images: identify(images), reference, options: depthSettings.parse(report.options), seed };
  const title = `${fileNameOf(images[reference])}, ${report.kind === 'motion' ? 'motion' : report.method}`;
  const outcome = { ...depthResult.parse(report), solveSeconds, warnings };
  return depths.save(project, { setId, title, recipe, outcome }, scratch.path);
}

/** If the engine can show it, the window sees a preview and then the current best. */
export function findDepth(
  project: Project,
  engine: Engine,
  image: ImageRow,
  setup = depths.setup(project, image.setId),
): Promise<DepthRun> {
  const images = viewsFor(project.images.inSet(image.setId), image.id, setup);
  if (images.length === 0)
    throw inputError(project.set(image.setId).name, `depth needs from 2 to ${MAX_VIEWS} photographs in use`);
  const reference = images.findIndex(({ id }) => id === image.id);
  return run(project, engine, images, reference, setup.options);
}

export function findDepthAgain(project: Project, engine: Engine, resultId: number): Promise<DepthRun> {
  const { recipe } = depths.result(project, resultId);
  return run(project, engine, imagesOf(project, recipe), recipe.reference, recipe.options);
}
