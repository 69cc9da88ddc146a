// Hidden work in progress is named after its process, so that what a killed one left can be told from what is in use.
import { createHash, randomBytes } from 'node:crypto';
import { readdirSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { attempt } from './file-errors.ts';
import { entryAt } from './paths.ts';

/** A process id means nothing on another computer that shares the folder. */
const HOST = createHash('sha1').update(hostname()).digest('hex').slice(0, 6);

/** The second form is that of release 0.1.0's partial files, which name no process. */
const WORK_NAME = /^\.coalign-(?:([\da-f]{6})-(\d+)-[\da-zA-Z]{6}(?:\.partial)?|[\da-f]{12}\.partial)$/;

/** When its process can't be asked, work counts as abandoned once it has lain untouched for this long. */
const ABANDONED_MS = 2 * 86_400_000;

export const workName = (): string => `.coalign-${HOST}-${process.pid}-${randomBytes(3).toString('hex')}`;

export const isWorkInProgress = (path: string): boolean => path.split(/[/\\]/).some((part) => WORK_NAME.test(part));

function hasEnded(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

/** Whatever can't be removed, being another user's perhaps, is left. */
export function removeAbandoned(folder: string): void {
  for (const name of attempt(() => readdirSync(folder)) ?? []) {
    const [isWork, host, pid] = WORK_NAME.exec(name) ?? [];
    if (!isWork) continue;
    const path = join(folder, name);
    const isOld = (): boolean => Date.now() - Number(entryAt(path)?.mtimeMs) > ABANDONED_MS;
    if (host === HOST ? hasEnded(Number(pid)) : isOld())
      attempt(() => rmSync(path, { recursive: true, force: true, maxRetries: 3 }));
  }
}
