import type { CommonRecipe, ResultRow } from '../../db/results.ts';
import { CoalignError } from '../../native-worker/api/errors.ts';
import { alignAgain } from './align/run.ts';
import { findDepthAgain } from './depth/run.ts';
import type { Engine } from '../projects/engine.ts';
import { searchAgain } from './find/run.ts';
import { trainAgain } from './landmarks/models.ts';
import { matchAgain } from './match/run.ts';
import type { Project } from '../projects/project.ts';
import { restoreAgain } from './restore/run.ts';
import { findStructuresAgain } from './structures/run.ts';

/** Makes a new result from a stored one's recipe, on those of its photographs that remain, as they are now. */
type Rerun = (project: Project, engine: Engine, resultId: number) => Promise<ResultRow>;

const RERUNS = new Map<string, Rerun>([
  ['align', alignAgain],
  ['find', searchAgain],
  ['landmarks', trainAgain],
  ['match', matchAgain],
  ['structures', findStructuresAgain],
  ['depth', findDepthAgain],
  ['restore', restoreAgain],
]);

export function rerun(project: Project, engine: Engine, resultId: number): Promise<ResultRow> {
  const { tool, recipe } = project.result(resultId);
  const again = RERUNS.get(tool);
  if (!again) throw new CoalignError('usage', `A result of ${tool} can't be run again.`);
  const { seed = 0 } = recipe as CommonRecipe;
  return again(
    project,
    { ...engine, run: (request, progress) => engine.run({ seed, ...request }, progress) },
    resultId,
  );
}
