// Opening a file with sharp, and putting its complaints into words.
import type { Sharp } from 'sharp';
import { inputError } from '../../api/errors.ts';
import { MAX_MEGAPIXELS } from '../../api/formats.ts';
import { reading } from '../files/read-at.ts';
import { copyPage } from './page-copy.ts';
import type { TiffPage } from './pages.ts';
import { sharp } from './sharp.ts';

/** A file on disk, and for a TIFF the page that is meant. */
export interface Source {
  file: string;
  page?: TiffPage;
}

export const ODD_SAMPLES = 'its samples are not 8 or 16 unsigned bits or 32-bit floats; save it as one of those';

/** Cameras and editors write many files that decoders warn about but read correctly, so only errors count. */
const TOLERANT = { autoOrient: true, failOn: 'error' } as const;

/** `ignoreIcc` keeps the stored values. With `headerOnly`, only `metadata()` may be asked for. */
export function open(source: Source | Buffer, { ignoreIcc = false, headerOnly = false } = {}): Sharp {
  if (Buffer.isBuffer(source)) return sharp(source, { ...TOLERANT, ignoreIcc, limitInputPixels: false });
  const { file, page } = source;
  const copy = page && reading(file, (read) => copyPage(read, page, headerOnly));
  // libvips allows libtiff 50 MB, which one strip or Photoshop's layers exceed. Our own limit stands instead.
  const limitInputPixels = headerOnly ? false : MAX_MEGAPIXELS * 1e6;
  return sharp(copy ?? file, {
    ...TOLERANT,
    ignoreIcc,
    limitInputPixels,
    unlimited: !!page,
    page: copy ? 0 : (page?.index ?? 0),
  });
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
