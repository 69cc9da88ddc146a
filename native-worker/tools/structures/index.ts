import { implement } from '../../host/implement.ts';
import { fitOperation } from './api/fit.ts';
import { regionsOperation } from './api/regions.ts';

export const structuresOperations = {
  fit: implement(fitOperation, async () => (await import('./fit.ts')).runFit),
  regions: implement(regionsOperation, async () => (await import('./regions.ts')).runRegions),
};
