import { workerData } from 'node:worker_threads';
import { Board, instantiateKernels, type ThreadSetup } from './board.ts';

const { module, memory, board, index } = workerData as ThreadSetup;
const kernels = instantiateKernels(module, memory);
kernels.setThreadIndex(index);
new Board(kernels, memory, board).serveForever();
