import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { cachePath } from '../../native-worker/io/files/user-cache.ts';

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
