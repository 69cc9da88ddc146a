import { posix } from 'node:path';
import type { ImageRow } from '../../db/images.ts';

export const fileNameOf = ({ path }: Pick<ImageRow, 'path'>): string => posix.basename(path);

const natural = new Intl.Collator('en', { numeric: true });

/** Puts 2 before 10. */
export const compareNaturally = (a: string, b: string): number => natural.compare(a, b);

/** Text of the user's as one part of a path, on any system. */
export const safeName = (text: string): string =>
  text.replace(/[\p{Cc}/\\:*?"<>|]/gu, '_').replace(/^[. ]+|[. ]+$/g, '') || 'untitled';

/** The first of name, name-2, name-3... that is not taken. */
export function freeName(name: string, isTaken: (name: string) => boolean): string {
  let candidate = name;
  for (let number = 2; isTaken(candidate); number++) candidate = `${name}-${number}`;
  return candidate;
}

/** The images' file names without extension, made distinct even where the file system ignores case. */
export function distinctStems(images: Pick<ImageRow, 'path'>[]): string[] {
  const taken = new Set<string>();
  return images.map(({ path }) => {
    const stem = freeName(safeName(posix.parse(path).name), (name) => taken.has(name.toLowerCase()));
    taken.add(stem.toLowerCase());
    return stem;
  });
}
