import { workerData } from 'node:worker_threads';
import { Board, instantiateKernels, type ThreadSetup } from './board.ts';

const { module, memory, board, index, wanted } = workerData as ThreadSetup;

/** V8 compiles a kernel when it is first called, for all threads. An empty range on a spare memory does no more than that. */
function compileAhead(): void {
  const spare = instantiateKernels(module, new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true }));
  for (const name of wanted) {
    try {
      spare[name](0, 0);
    } catch {
      // Dividing by an argument of zero traps, but only once compiled.
    }
  }
}

if (wanted.length > 0) compileAhead();
const kernels = instantiateKernels(module, memory);
kernels.setThreadIndex(index);
new Board(kernels, memory, board).serveForever();
