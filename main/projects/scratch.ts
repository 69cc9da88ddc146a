import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { CoalignError } from '../../native-worker/api/errors.ts';

/** A process id means nothing on another computer that shares the folder. */
const PREFIX = `.coalign-${createHash('sha1').update(hostname()).digest('hex').slice(0, 6)}-`;

function hasEnded(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

function removeAbandoned(parent: string): void {
  for (const name of readdirSync(parent)) {
    const owner = name.startsWith(PREFIX) && parseInt(name.slice(PREFIX.length));
    if (owner && hasEnded(owner)) rmSync(join(parent, name), { recursive: true, force: true, maxRetries: 3 });
  }
}

/**
 * A hidden folder for work in progress, removed with whatever is still in it when it goes out of scope. One that a
 * killed process left behind is removed when the next is made beside it.
 */
export class Scratch {
  readonly path: string;

  constructor(parent: string) {
    try {
      mkdirSync(parent, { recursive: true });
      removeAbandoned(parent);
      this.path = mkdtempSync(join(parent, `${PREFIX}${process.pid}-`));
    } catch (error) {
      throw new CoalignError('output', `${parent}: can't be written to (${(error as NodeJS.ErrnoException).code})`);
    }
  }

  [Symbol.dispose](): void {
    rmSync(this.path, { recursive: true, force: true, maxRetries: 3 });
  }
}
