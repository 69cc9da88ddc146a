import { implement } from '../../host/implement.ts';
import { cropOperation, findOperation } from './api/find.ts';

export const findOperations = {
  find: implement(findOperation, async () => (await import('./find.ts')).runFind),
  crop: implement(cropOperation, async () => (await import('./crop.ts')).runCrop),
};
