import { totalmem } from 'node:os';
import { memoryLimit } from '../parallel/index.ts';

/** How many bytes of photographs may be held ahead of their use. The rest is for the one in hand and its solver. */
export const spareForPhotos = (): number => Math.min(memoryLimit(), totalmem() / 2) / 4;
