// Multi-page TIFFs as stacks. api/pages.ts says how a page is named.
import { existsSync, statSync } from 'node:fs';
import { isInputError } from '../../api/errors.ts';
import { pageName, splitPage } from '../../api/pages.ts';
import { formatOf } from './identify.ts';
import { reading } from '../files/read-at.ts';
import { numberIn, type ReadAt, TAG, TiffReader } from '../metadata/tiff-directory.ts';

/** The bits of a subfile's type that mark a smaller copy or a transparency mask of another image. */
const NOT_A_PAGE = 0b101;

/** A file that really is called a.tif#2 is taken at its word. */
export const locate = (name: string): ReturnType<typeof splitPage> =>
  existsSync(name) ? { file: name } : splitPage(name);

/** An image in a TIFF. */
export interface TiffPage {
  /** Its place among the file's directories. */
  index: number;
  /** Where its directory starts. */
  offset: number;
  /** How many directories the file has. */
  directories: number;
}

/** The pages of a TIFF. Thumbnails and pyramids don't count. */
export function pagesIn(read: ReadAt): TiffPage[] {
  const reader = new TiffReader(read);
  const found = Array.from(reader.chain(), ({ offset, entries }) => {
    const subfileType = numberIn(reader.valueOf(entries.get(TAG.subfileType))) ?? 0;
    return { offset, isPage: entries.has(TAG.width) && !(subfileType & NOT_A_PAGE) };
  });
  return found.flatMap(({ offset, isPage }, index) => (isPage ? { index, offset, directories: found.length } : []));
}

/** A shorter chain is as quickly read again. */
const WORTH_REMEMBERING = 16;
const MOST_REMEMBERED = 16;
const remembered = new Map<string, TiffPage[]>();

/** The same, remembered until the file changes, so that opening every page in turn follows their chain only once. */
export function pagesOf(file: string, read: ReadAt): TiffPage[] {
  const { dev, ino, size, mtimeMs, ctimeMs } = statSync(file);
  const version = [file, dev, ino, size, mtimeMs, ctimeMs].join();
  const pages = remembered.get(version) ?? pagesIn(read);
  if (pages.at(0) && pages[0].directories >= WORTH_REMEMBERING) remembered.set(version, pages);
  if (remembered.size > MOST_REMEMBERED) remembered.delete([...remembered.keys()][0]);
  return pages;
}

/** Any other file counts as one page, and so does one that can't be read, since decoding it will say why. */
export function pageCount(file: string): number {
  if (!existsSync(file)) return 1;
  try {
    return reading(file, (read) => (formatOf(file, read) === 'tiff' ? Math.max(pagesOf(file, read).length, 1) : 1));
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
