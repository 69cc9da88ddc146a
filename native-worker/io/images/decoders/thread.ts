import { parentPort } from 'node:worker_threads';
import { CoalignError, inputError, toFailure } from '../../../api/errors.ts';
import { addressLimit, describeAddressLimit } from '../../../parallel/address-space.ts';
import { explain } from '../../files/file-errors.ts';
import type { Decoder, OwnFormat, Question } from './decoder.ts';

const DECODERS: Record<OwnFormat, () => Promise<Decoder>> = {
  heic: () => import('./heic.ts'),
  bmp: () => import('./bmp.ts'),
  raw: () => import('./raw.ts'),
};

/** libheif and LibRaw each reserve 2 GB of addresses, and V8 aborts if that leaves it none. */
const LEAST_ADDRESS_SPACE = 7 * 2 ** 30;

function blameFile(error: unknown, file: string): unknown {
  const explained = explain(error, 'input', file);
  if (explained instanceof CoalignError) return explained;
  const { message } = toFailure(error);
  if (/memory allocation|out of memory|allocation failed/i.test(message))
    return inputError(file, 'there is not enough memory to decode it');
  return inputError(file, `the file is damaged or incomplete (${message.split('\n')[0].trim()})`);
}

async function answer({ format, method, file, longestSide }: Question): Promise<void> {
  if (format !== 'bmp' && addressLimit < LEAST_ADDRESS_SPACE) {
    const refusal = inputError(file, `${describeAddressLimit()}, and ${format.toUpperCase()} needs at least 7 GB`);
    return parentPort?.postMessage({ failure: toFailure(refusal) });
  }
  const decoder = await DECODERS[format]();
  try {
    const answer = await decoder[method](file, longestSide);
    parentPort?.postMessage({ answer }, 'data' in answer ? [answer.data.buffer as ArrayBuffer] : []);
  } catch (error) {
    parentPort?.postMessage({ failure: toFailure(blameFile(error, file)) });
  }
}

parentPort?.on('message', (question: Question) => void answer(question));
