// Which thread this is. The same modules run on the thread that owns the pool and on the pool's workers.
import { workerData } from 'node:worker_threads';

export interface SharedHeap {
  memory: WebAssembly.Memory;
  /** The allocator's lock and free list. */
  ledger: SharedArrayBuffer;
}

/** What a worker is given to join a pool. */
export interface WorkerSetup {
  module: WebAssembly.Module;
  heap: SharedHeap;
  board: SharedArrayBuffer;
  queue: SharedArrayBuffer;
  /** The pool's size. */
  size: number;
  /** From 1. The owner is thread 0, and its stand-in is thread `size`. */
  index: number;
}

/** Undefined on the thread that owns the pool, which may itself be somebody's worker. */
export const workerSetup = (workerData as { coalignPool?: WorkerSetup } | null)?.coalignPool;

export const threadIndex = workerSetup?.index ?? 0;
