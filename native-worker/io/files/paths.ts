import { statSync } from 'node:fs';
import { extname } from 'node:path';

/** Names that would be one file on macOS or Windows count as the same. */
export const folded = (name: string): string => name.normalize().toLowerCase();

export const extensionOf = (file: string): string => extname(file).slice(1).toLowerCase();

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
