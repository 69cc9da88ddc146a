import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { inputError } from '../../api/errors.ts';
import { explain } from './file-errors.ts';
import type { ReadAt } from '../metadata/tiff-directory.ts';

/** Lets `work` look at any part of a file without reading the rest. */
export function reading<T>(file: string, work: (read: ReadAt) => T): T {
  let descriptor: number | undefined;
  try {
    const stats = statSync(file);
    // Opening a pipe would wait for ever.
    if (!stats.isFile()) throw inputError(file, 'it is a folder or a device, not a file');
    const opened = (descriptor = openSync(file, 'r'));
    return work((offset, length) => {
      const bytes = Buffer.alloc(Math.max(Math.min(length, stats.size - offset), 0));
      return bytes.length === 0 ? bytes : bytes.subarray(0, readSync(opened, bytes, 0, bytes.length, offset));
    });
  } catch (error) {
    throw explain(error, 'input', file);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
