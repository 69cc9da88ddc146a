// Multi-page TIFFs as stacks. api/pages.ts says how a page is named.
import { existsSync } from 'node:fs';
import { isInputError } from '../../api/errors.ts';
import { pageName, splitPage } from '../../api/pages.ts';
import { formatOf } from './identify.ts';
import { reading } from '../files/read-at.ts';
import { directoryOffsets, numberIn, type ReadAt, readDirectory } from '../metadata/tiff-directory.ts';

const TAG = { subfileType: 254, width: 256 };
/** The bits of a subfile's type that mark a smaller copy or a transparency mask of another image. */
const NOT_A_PAGE = 0b101;

/** A file that really is called a.tif#2 is taken at its word. */
export const locate = (name: string): ReturnType<typeof splitPage> =>
  existsSync(name) ? { file: name } : splitPage(name);

/** Each page's place among a TIFF's directories, and where its directory starts. Thumbnails and pyramids don't count. */
export function pagesIn(read: ReadAt): { index: number; offset: number }[] {
  return directoryOffsets(read).flatMap((offset, index) => {
    const directory = readDirectory(read, {}, offset, Object.values(TAG));
    const isPage = directory.has(TAG.width) && !((numberIn(directory.get(TAG.subfileType)) ?? 0) & NOT_A_PAGE);
    return isPage ? { index, offset } : [];
  });
}

/** One for any other file, and for one that can't be read: decoding it will say why. */
export function pageCount(file: string): number {
  if (!existsSync(file)) return 1;
  try {
    return reading(file, (read) => (formatOf(file, read) === 'tiff' ? Math.max(pagesIn(read).length, 1) : 1));
  } catch (error) {
    if (isInputError(error)) return 1;
    throw error;
  }
}

/** The files, with each multi-page TIFF replaced by its pages. */
export const withPages = (files: string[]): string[] =>
  files.flatMap((file) => {
    const length = pageCount(file);
    return length === 1 ? file : Array.from({ length }, (_, index) => pageName(file, index + 1));
  });
