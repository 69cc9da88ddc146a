import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { CoalignError } from '../../native-worker/api/errors.ts';

/** A hidden folder for work in progress, removed with whatever is still in it when it goes out of scope. */
export class Scratch {
  readonly path: string;

  constructor(parent: string) {
    try {
      mkdirSync(parent, { recursive: true });
      this.path = mkdtempSync(join(parent, '.coalign-'));
    } catch (error) {
      throw new CoalignError('output', `${parent}: can't be written to (${(error as NodeJS.ErrnoException).code})`);
    }
  }

  [Symbol.dispose](): void {
    rmSync(this.path, { recursive: true, force: true, maxRetries: 3 });
  }
}
