// This thread's instance of the kernels. The compiled module and the memory are the same on every thread.
import { readFileSync } from 'node:fs';
import { builtFile } from './built-file.ts';
import { heap } from './heap.ts';
import { threadIndex, workerSetup } from './thread.ts';

export const kernelModule = workerSetup?.module ?? new WebAssembly.Module(readFileSync(builtFile('kernels.wasm')));

function abort(): never {
  throw new Error('a kernel aborted');
}

const instance = new WebAssembly.Instance(kernelModule, { env: { memory: heap.shared.memory, abort } });

/** The kernels, over plain numbers and addresses. */
export const rawKernels = instance.exports as Record<string, (...args: number[]) => number>;

rawKernels.setThreadIndex(threadIndex);
