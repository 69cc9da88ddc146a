import {
  DEPTH_FILES,
  type DepthMap,
  depthSummary,
  type StoredDepth,
} from '../../../native-worker/tools/depth/api/depth.ts';
import { imageIdOf } from '../../api/results.ts';
import type { Engine } from '../../projects/engine.ts';
import type { Project } from '../../projects/project.ts';
import { resultFile } from '../../projects/results.ts';
import { ToolStore } from '../../projects/tool-store.ts';
import { type DepthRun, depthSetup, type DepthSetup } from './api.ts';

export const depths = new ToolStore<DepthSetup, DepthRun>('depth', depthSetup);

export function filesOf(project: Project, result: DepthRun): StoredDepth {
  const { id, outcome } = result;
  return {
    photo: project.originalOf(project.image(imageIdOf(result))),
    values: resultFile(project, id, outcome.kind === 'motion' ? DEPTH_FILES.flow : DEPTH_FILES.disparity),
    occlusion: resultFile(project, id, DEPTH_FILES.occlusion),
    summary: depthSummary.parse(outcome),
  };
}

export async function loadMap(project: Project, engine: Engine, result: DepthRun): Promise<DepthMap> {
  using scratch = project.scratch();
  return (await engine.run({ operation: 'viewDepth', inputs: filesOf(project, result), out: scratch.path })).map;
}
