export { Arena, type NumberArray } from './arena.ts';
export { kernels, parallel, threadCount, useThreads } from './runtime.ts';
