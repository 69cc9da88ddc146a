import type { Operation } from '../api/operation.ts';
import type { Runner } from './job.ts';

/** Joins an operation to its code, which is loaded on demand so that a command starts without the other solvers. */
export const implement = <Declared extends Operation>(
  operation: Declared,
  load: () => Promise<Runner<Declared>>,
): Declared & { load: typeof load } => ({ ...operation, load });
