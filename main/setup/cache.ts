import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

function userCache(): string {
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Caches');
  if (process.platform === 'win32') return process.env.LOCALAPPDATA ?? join(homedir(), 'AppData', 'Local');
  return process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
}

/** Where an entry lives in the cache that all of this user's checkouts share. */
export const cachePath = (name: string): string =>
  resolve(process.env.COALIGN_CACHE || join(userCache(), 'coalign'), name);

/**
 * The cache's folder of that name, made on first use: `make` fills `folder`, and may litter `scratch`.
 * An entry appears whole or not at all, so checkouts may race for it and a run may be interrupted.
 */
export async function cached(name: string, make: (folder: string, scratch: string) => unknown): Promise<string> {
  const entry = cachePath(name);
  if (existsSync(entry)) return entry;
  await mkdir(cachePath('.'), { recursive: true });
  const scratch = await mkdtemp(`${entry}.partial-`);
  try {
    const folder = join(scratch, 'entry');
    await mkdir(folder);
    await make(folder, scratch);
    await rename(folder, entry).catch((error: unknown) => {
      if (!existsSync(entry)) throw error;
    });
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
  return entry;
}
