export { Arena, type NumberArray } from './arena.ts';
export { limitMemory, memoryLimit } from './heap.ts';
export { type KernelFamily, kernels, parallel, threadCount, useThreads } from './runtime.ts';
export type { Struct, Structs } from './generated/kernels.ts';
export { getField, setFields } from './struct.ts';
