import { implement } from '../../host/implement.ts';
import { convertDepthOperation, depthOperation, viewDepthOperation } from './api/depth.ts';

export const depthOperations = {
  depth: implement(depthOperation, async () => (await import('./depth.ts')).runDepth),
  viewDepth: implement(viewDepthOperation, async () => (await import('./stored.ts')).runViewDepth),
  convertDepth: implement(convertDepthOperation, async () => (await import('./stored.ts')).runConvertDepth),
};
