import { posix } from 'node:path';
import type { ImageRow } from '../../db/images.ts';
import { pageName, stemOf } from '../../native-worker/api/pages.ts';
import { folded } from '../../native-worker/io/files/paths.ts';

export const fileNameOf = ({ path, page }: Pick<ImageRow, 'path' | 'page'>): string =>
  pageName(posix.basename(path), page);

const natural = new Intl.Collator('en', { numeric: true });

/** Puts 2 before 10. */
export const compareNaturally = (a: string, b: string): number => natural.compare(a, b);

/** Windows takes these for devices, whatever their extension. */
const DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[\d¹²³])(?= *(\.|$))/i;

/** Text of the user's as one part of a path. Windows' rules apply everywhere, since projects and exports travel. */
export const safeName = (text: string): string =>
  text
    .replace(/[\p{Cc}/\\:*?"<>|]/gu, '_')
    .replace(/^[. ]+|[. ]+$/g, '')
    .replace(DEVICE, '$1_') || 'untitled';

/** The first of name, name-2, name-3... that is not taken. */
export function freeName(name: string, isTaken: (name: string) => boolean): string {
  let candidate = name;
  for (let number = 2; isTaken(candidate); number++) candidate = `${name}-${number}`;
  return candidate;
}

/** Makes names safe for files, and distinct even where the file system ignores case. */
export function distinctNames(names: string[]): string[] {
  const taken = new Set<string>();
  return names.map((wanted) => {
    const name = freeName(safeName(wanted), (candidate) => taken.has(folded(candidate)));
    taken.add(folded(name));
    return name;
  });
}

/** The images' file names without extension, made distinct. */
export const distinctStems = (images: Pick<ImageRow, 'path' | 'page'>[]): string[] =>
  distinctNames(images.map((image) => stemOf(fileNameOf(image))));
