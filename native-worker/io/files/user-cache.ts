import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

function userCache(): string {
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Caches');
  if (process.platform === 'win32') return process.env.LOCALAPPDATA ?? join(homedir(), 'AppData', 'Local');
  return process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
}

/** Where an entry lives in the cache that all of this user's copies of Coalign share. */
export const cachePath = (name: string): string =>
  resolve(process.env.COALIGN_CACHE || join(userCache(), 'coalign'), name);
