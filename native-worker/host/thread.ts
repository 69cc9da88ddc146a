import { parentPort, workerData } from 'node:worker_threads';
import type { Order, Reply, Services, ServiceCall } from './protocol.ts';
import { toFailure } from '../api/errors.ts';
import type { Observer } from './job.ts';

const cancelled = workerData as Int32Array;

const reply = (message: Reply): void => parentPort?.postMessage(message);

const observerFor = (slot: number): Observer => ({
  progress: (progress) => reply({ slot, type: 'progress', progress }),
  cancelled: () => Atomics.load(cancelled, 0) === 1,
});

async function preparePictures(): Promise<void> {
  await Promise.all([
    import('../pictures/inspect.ts'),
    import('../pictures/tiles.ts'),
    import('../pictures/thumbnail.ts'),
  ]);
  await (await import('../pictures/prepare.ts')).prepareCodecs();
}

/** Loaded on demand: a process that only serves pictures starts no solver threads. */
const servicesFor = (slot: number): Services => ({
  run: async (request) => (await import('./run.ts')).runOperation(request, observerFor(slot)),
  inspect: async (file) => (await import('../pictures/inspect.ts')).inspect(file),
  tile: async ({ file, address, cacheMegabytes }) =>
    (await import('../pictures/tiles.ts')).readTile(file, address, cacheMegabytes),
  thumbnail: async ({ file, target }) => (await import('../pictures/thumbnail.ts')).writeThumbnail(file, target),
  prepare: preparePictures,
  check: async (check) => (await import('../doctor/checks.ts')).runCheck(check),
});

async function perform(slot: number, { service, argument }: ServiceCall): Promise<void> {
  try {
    reply({ slot, type: 'done', answer: await servicesFor(slot)[service](argument as never) });
  } catch (error) {
    const failure = toFailure(error);
    if (failure.kind === 'internal') console.error(error);
    reply({ slot, type: 'failed', failure });
  }
}

async function warm(): Promise<void> {
  await preparePictures();
  await import('./run.ts');
  (await import('../parallel/index.ts')).threadCount();
}

let warming: Promise<void> | undefined;

async function obey(order: Order): Promise<void> {
  if (order.type !== 'start') return (warming ??= warm());
  if (order.call.service === 'run') await (warming ??= warm());
  await perform(order.slot, order.call);
}

parentPort?.on('message', (order: Order) => void obey(order));
