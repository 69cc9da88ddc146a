import { totalmem } from 'node:os';
import { memoryLimit } from '../parallel/index.ts';

/** The bytes that a job may plan on: the user's limit, or half of what the computer or its container has. */
export const memoryBudget = (): number =>
  Math.min(memoryLimit(), totalmem() / 2, (process.constrainedMemory() || Infinity) / 2);

/** How many bytes of photographs may be held ahead of their use. The rest is for the one in hand and its solver. */
export const spareForPhotos = (): number => memoryBudget() / 4;
