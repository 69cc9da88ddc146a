import { implement } from '../../host/implement.ts';
import { restoreOperation } from './api/restore.ts';

export const restoreOperations = {
  restore: implement(restoreOperation, async () => (await import('./restore.ts')).runRestore),
};
