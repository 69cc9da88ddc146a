import {
  DEPTH_FILES,
  type DepthMap,
  depthSummary,
  type StoredDepth,
} from '../../../native-worker/tools/depth/api/depth.ts';
import { type Depth, type DepthSetup, depthSetup, imageIdOf } from './api.ts';
import type { Engine } from '../../projects/engine.ts';
import type { Project } from '../../projects/project.ts';
import { loadResult, resultFile, resultIds, storeResult } from '../../projects/results.ts';

const TOOL = 'depth';

export const loadSetup = (project: Project, setId: number): DepthSetup =>
  depthSetup.parse(project.sets.setup(setId, TOOL) ?? {});

export const saveSetup = (project: Project, setId: number, setup: DepthSetup): void =>
  project.sets.saveSetup(project.set(setId).id, TOOL, setup);

export const loadDepth = (project: Project, id: number): Depth => loadResult(project, TOOL, id) as Depth;

/** Those whose photograph is still in the set, newest first. */
export function depthsIn(project: Project, setId: number): Depth[] {
  const present = new Set(project.images.inSet(setId).map(({ id }) => id));
  const results = resultIds(project, setId, TOOL).map((id) => loadDepth(project, id));
  return results.filter((result) => present.has(imageIdOf(result)));
}

/** Takes over the folder that the operation wrote. */
export const saveDepth = (
  project: Project,
  result: Pick<Depth, 'setId' | 'title' | 'recipe' | 'outcome'>,
  written: string,
): Depth => storeResult(project, { ...result, tool: TOOL }, written) as Depth;

export function filesOf(project: Project, result: Depth): StoredDepth {
  const { id, outcome } = result;
  return {
    photo: project.originalOf(project.image(imageIdOf(result))),
    values: resultFile(project, id, outcome.kind === 'motion' ? DEPTH_FILES.flow : DEPTH_FILES.disparity),
    occlusion: resultFile(project, id, DEPTH_FILES.occlusion),
    summary: depthSummary.parse(outcome),
  };
}

export async function loadMap(project: Project, engine: Engine, result: Depth): Promise<DepthMap> {
  using scratch = project.scratch();
  return (await engine.run({ operation: 'viewDepth', inputs: filesOf(project, result), out: scratch.path })).map;
}
