import { readFile } from 'node:fs/promises';
import { inputError } from '../../api/errors.ts';
import { explain } from '../files/file-errors.ts';

/** `advice` follows the complaint about a file that is too large to hold. */
export const readBytes = (file: string, advice = ''): Promise<Buffer> =>
  readFile(file).catch((error: NodeJS.ErrnoException) => {
    throw error.code === 'ERR_FS_FILE_TOO_LARGE'
      ? inputError(file, `it is over 2 GiB${advice}`)
      : explain(error, 'input', file);
  });

/** A copy of part of a file, because a typed array must start on a multiple of its element's size. */
export const alignedCopy = (bytes: Buffer, start: number, end: number): ArrayBuffer =>
  new Uint8Array(bytes.subarray(start, end)).buffer;
