export { Arena, type NumberArray } from './arena.ts';
export { limitMemory, memoryLimit } from './heap.ts';
export { kernels, parallel, threadCount, useThreads } from './runtime.ts';
