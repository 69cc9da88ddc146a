import { parentPort, workerData } from 'node:worker_threads';
import type { Order, Reply, Services, Task } from '../api/engine.ts';
import { toFailure } from '../api/errors.ts';
import type { Observer } from '../operations/job.ts';

const cancelled = workerData as Int32Array;

const reply = (message: Reply): void => parentPort?.postMessage(message);

const observer: Observer = {
  progress: (progress) => reply({ type: 'progress', progress }),
  cancelled: () => Atomics.load(cancelled, 0) === 1,
};

/** Loaded on demand: a process that only serves pictures starts no solver threads. */
const services: Services = {
  run: async (request) => (await import('../operations/index.ts')).runOperation(request, observer),
  inspect: async (file) => (await import('../pictures/inspect.ts')).inspect(file),
  tile: async ({ file, address, cacheMegabytes }) =>
    (await import('../pictures/tiles.ts')).readTile(file, address, cacheMegabytes),
  thumbnail: async ({ file, target }) => (await import('../pictures/thumbnail.ts')).writeThumbnail(file, target),
};

async function perform({ service, argument }: Task): Promise<void> {
  try {
    reply({ type: 'done', answer: await services[service](argument as never) });
  } catch (error) {
    const failure = toFailure(error);
    if (failure.kind === 'internal') console.error(error);
    reply({ type: 'failed', failure });
  }
}

async function warm(): Promise<void> {
  await Promise.all([import('../operations/index.ts'), import('../io/sharp.ts')]);
  (await import('../parallel/index.ts')).threadCount();
}

parentPort?.on('message', (order: Order) => void (order.type === 'start' ? perform(order.task) : warm()));
