// Putting files in place so that they stay there, on every system.
import { closeSync, fsyncSync, openSync, renameSync } from 'node:fs';
import { dirname } from 'node:path';

/** On Windows, a virus scanner or an indexer holds each new file for a moment, and these are the errors meanwhile. */
const HELD = ['EPERM', 'EACCES', 'EBUSY'];
const WAITS_MS = [10, 20, 40, 80, 160, 320, 640, 1280];

const sleep = (milliseconds: number): unknown =>
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

export function retryWhileHeld(attempt: () => void, platform = process.platform, wait = sleep): void {
  for (const milliseconds of platform === 'win32' ? WAITS_MS : []) {
    try {
      return attempt();
    } catch (error) {
      if (!HELD.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
      wait(milliseconds);
    }
  }
  attempt();
}

function sync(path: string, flags: string): void {
  const descriptor = openSync(path, flags);
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export const syncFile = (file: string): void => sync(file, 'r+');

/** Makes a folder's names outlast a power cut, and says whether it could. Windows can't open a folder to do so. */
export function syncFolder(folder: string, platform = process.platform): boolean {
  if (platform === 'win32') return false;
  try {
    sync(folder, 'r');
    return true;
  } catch (error) {
    // Some network disks refuse, and so does a folder that may be written to but not listed.
    if (['EIO', 'ENOSPC', 'EDQUOT'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
    return false;
  }
}

/** A caller that moves many files syncs their folder once, afterwards. */
export const rename = (from: string, to: string): void => retryWhileHeld(() => renameSync(from, to));

export function renameDurably(from: string, to: string): void {
  rename(from, to);
  syncFolder(dirname(to));
}
