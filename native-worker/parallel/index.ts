export { Arena, type NumberArray } from './arena.ts';
export type { TaskContext } from './executor.ts';
export type { Struct, Structs } from './generated/kernels.ts';
export { limitMemory, memoryLimit } from './heap.ts';
export { threadCount, useThreads } from './pool.ts';
export { kernels, parallel } from './runtime.ts';
export { getField, setFields } from './struct.ts';
export { defineTask, runTasks, type Task, TaskGroup } from './tasks.ts';
