import type { CommonRecipe, ResultRow } from '../../db/results.ts';
import { CoalignError } from '../../native-worker/api/errors.ts';
import type { Engine } from '../projects/engine.ts';
import type { Project } from '../projects/project.ts';
import { toolNamed } from './index.ts';

export async function rerun(project: Project, engine: Engine, resultId: number): Promise<ResultRow> {
  const { tool, recipe } = project.result(resultId);
  const again = await toolNamed(tool)?.rerun?.();
  if (!again) throw new CoalignError('usage', `A result of ${tool} can't be run again.`);
  const { seed = 0 } = recipe as CommonRecipe;
  const run: Engine['run'] = (request, progress) => engine.run({ seed, ...request }, progress);
  return again(project, { ...engine, run }, resultId);
}
