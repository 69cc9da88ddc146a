// HEIC, BMP and RAW are decoded on a thread of their own. Their libraries block for seconds, and WebAssembly gives
// its memory back only when its thread ends.
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';
import { CoalignError, type Failure } from '../../../api/errors.ts';
import type { InputFormat } from '../../../api/formats.ts';
import type { Raster } from '../../../solvers/imaging/raster.ts';
import { builtInProfile } from '../../metadata/profiles.ts';
import { type Header, OWN_FORMATS, type OwnFormat, type Question } from './decoder.ts';

const IDLE_MS = 5000;

let worker: Worker | undefined;
let idle: NodeJS.Timeout | undefined;
let queue: Promise<unknown> = Promise.resolve();

function retire(): void {
  void worker?.terminate();
  worker = undefined;
}

async function answerTo<Answer>(question: Question): Promise<Answer> {
  clearTimeout(idle);
  worker ??= new Worker(createRequire(import.meta.url).resolve('#kernels/decoder-thread.mjs'), { execArgv: [] });
  try {
    worker.ref();
    worker.postMessage(question);
    const [reply] = (await once(worker, 'message')) as [{ answer: Answer } | { failure: Failure }];
    if ('failure' in reply) throw new CoalignError(reply.failure.kind, reply.failure.message);
    worker.unref();
    idle = setTimeout(retire, IDLE_MS).unref();
    return reply.answer;
  } catch (error) {
    // A damaged file may have left the library in any state.
    retire();
    throw error;
  }
}

function ask<Answer>(question: Question): Promise<Answer> {
  const answer = queue.then(() => answerTo<Answer>(question));
  queue = answer.then(
    () => undefined,
    () => undefined,
  );
  return answer;
}

export const needsOwnDecoder = (format: InputFormat): format is OwnFormat => OWN_FORMATS.some((own) => own === format);

export async function readHeader(format: OwnFormat, file: string): Promise<Omit<Header, 'space'>> {
  const { space, icc, ...header } = await ask<Header>({ format, method: 'header', file });
  return { ...header, icc: icc ?? (space && (await builtInProfile(space))) };
}

export const readPixels = (format: OwnFormat, file: string, longestSide?: number): Promise<Raster> =>
  ask({ format, method: 'pixels', file, longestSide });
