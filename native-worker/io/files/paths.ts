import { type BigIntStats, lstatSync, statSync } from 'node:fs';
import { extname } from 'node:path';
import { attempt } from './file-errors.ts';

/** Names that would be one file on macOS or Windows count as the same. */
export const folded = (name: string): string => name.normalize().toLowerCase();

export const extensionOf = (file: string): string => extname(file).slice(1).toLowerCase();

export const isFolder = (path: string): boolean => attempt(() => statSync(path).isDirectory()) ?? false;

/** What lies at the path itself, without following a link. */
export const entryAt = (path: string): BigIntStats | undefined =>
  attempt(() => lstatSync(path, { bigint: true, throwIfNoEntry: false }));

/** Every path to a file gives the same identity: through links, or in another case on a disk that ignores case. */
export function identityOf(path: string): string | undefined {
  const stats = attempt(() => statSync(path, { bigint: true, throwIfNoEntry: false }));
  return stats && `${stats.dev}:${stats.ino}`;
}
