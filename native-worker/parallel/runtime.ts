import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { Board, instantiateKernels, type RawKernels, type ThreadSetup } from './board.ts';
import { type Kernels, type ParallelKernels, RANGE_KERNELS } from './generated/kernels.ts';
import { heap } from './heap.ts';
import { type Argument, toNumber } from './struct.ts';

const locate = (file: string): string => createRequire(import.meta.url).resolve(`#kernels/${file}`);

// V8 can't leave its baseline code in the middle of a call, and one kernel call is often the whole job.
setFlagsFromString('--no-liftoff');
// Newer versions inline by counts that only baseline code collects, and abort the process for lack of them.
// Some older ones don't know the flag, and complain.
if (parseFloat(process.versions.v8) >= 13.6) setFlagsFromString('--no-wasm-inlining');
const module = new WebAssembly.Module(readFileSync(locate('kernels.wasm')));
const raw = instantiateKernels(module, heap.memory);

/** A folder of kernels. */
export type KernelFamily = keyof typeof RANGE_KERNELS;

/** The calling thread works too, so a pool of n has n - 1 workers, and it never waits for one to start. */
class Pool {
  readonly board = new Board(raw, heap.memory);
  private readonly workers: Worker[] = [];

  constructor(
    readonly size: number,
    families: KernelFamily[] = [],
  ) {
    const names = families.flatMap((family) => RANGE_KERNELS[family]);
    for (let index = 1; index < size; index++) {
      const wanted = names.filter((_, at) => at % (size - 1) === index - 1);
      const workerData: ThreadSetup = { module, memory: heap.memory, board: this.board.buffer, index, wanted };
      const worker = new Worker(locate('pool-thread.cjs'), { workerData, execArgv: [] });
      worker.unref();
      this.workers.push(worker);
    }
  }

  close(): void {
    for (const worker of this.workers) void worker.terminate();
  }
}

let pool: Pool | undefined;

function currentPool(): Pool {
  return (pool ??= new Pool(availableParallelism()));
}

/**
 * Starts the pool, or resizes it. Call it between jobs: `Arena.perThread` blocks fit one size only. New workers compile
 * the kernels of `families` while the caller is still loading its code and its files.
 */
export function useThreads(count = availableParallelism(), families?: KernelFamily[]): void {
  if (pool?.size === count) return;
  pool?.close();
  pool = new Pool(count, families);
}

export function threadCount(): number {
  return currentPool().size;
}

function wrapKernels<T>(call: (name: keyof RawKernels, args: number[]) => unknown): T {
  const wrap =
    (name: string) =>
    (...args: Argument[]) =>
      call(name, args.map(toNumber));
  return Object.fromEntries(Object.keys(raw).map((name) => [name, wrap(name)])) as T;
}

/** The kernels, run on the calling thread. */
export const kernels = wrapKernels<Kernels>((name, args) => raw[name](...args));

/**
 * The range kernels, run on all threads: `parallel.name(count, grain, ...)` covers [0, count) in chunks of `grain`.
 * Chunks depend on the grain alone, so partial sums kept per chunk add up the same at any thread count.
 */
export const parallel = wrapKernels<ParallelKernels>((name, [count, grain, ...args]) => {
  if (count > grain) currentPool().board.run(name, count, grain, args, heap.pages);
  else if (count > 0) raw[name](0, count, ...args);
});
