// The kernels as solvers call them.
import type { Kernels, ParallelKernels } from './generated/kernels.ts';
import { rawKernels } from './instance.ts';
import { currentPool } from './pool.ts';
import { profile } from './profile.ts';
import { type KernelArgument, toNumber } from './struct.ts';

function wrapKernels<T>(call: (name: string, args: number[]) => unknown): T {
  const wrap =
    (name: string) =>
    (...args: KernelArgument[]) =>
      call(name, args.map(toNumber));
  return Object.fromEntries(Object.keys(rawKernels).map((name) => [name, wrap(name)])) as T;
}

/** The kernels, run on the calling thread. */
export const kernels = wrapKernels<Kernels>((name, args) => rawKernels[name](...args));

/**
 * The range kernels, run on all threads: `parallel.name(count, grain, ...)` covers [0, count) in chunks of `grain`.
 * Chunks depend on the grain alone, so partial sums kept per chunk add up the same at any thread count.
 */
export const parallel = wrapKernels<ParallelKernels>((name, [count, grain, ...args]) => {
  if (count > grain && profile) profile.loop(count, grain, (begin, end) => rawKernels[name](begin, end, ...args));
  else if (count > grain) currentPool().board.run(name, count, grain, args);
  else if (count > 0) rawKernels[name](0, count, ...args);
});
