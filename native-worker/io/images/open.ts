// Opening a file with sharp, and putting its complaints into words.
import type { Sharp } from 'sharp';
import { inputError } from '../../api/errors.ts';
import { sharp } from './sharp.ts';

/** A file on disk, and the place of an image among those that it holds. */
export interface Source {
  file: string;
  index: number;
}

export const ODD_SAMPLES = 'its samples are not 8 or 16 unsigned bits or 32-bit floats; save it as one of those';

/** Cameras and editors write many files that decoders warn about but read correctly, so only errors count. */
export function open(source: Source | Buffer, ignoreIcc = false): Sharp {
  const [input, page] = Buffer.isBuffer(source) ? [source, 0] : [source.file, source.index];
  return sharp(input, { autoOrient: true, failOn: 'error', limitInputPixels: false, ignoreIcc, page });
}

/** The work's result, or the decoder's complaint as an error about the file. */
export async function decoding<T>(file: string, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (error) {
    const [line] = (error as Error).message.replace(/^Input file has corrupt header:\s*/, '').split('\n');
    if (/out of memory|allocat/i.test(line)) throw inputError(file, 'there is not enough memory to decode it');
    if (/not a whole number of bytes|samples out of range/.test(line)) throw inputError(file, ODD_SAMPLES);
    throw inputError(file, `the file is damaged or incomplete (${line.trim() || 'bad header'})`);
  }
}
