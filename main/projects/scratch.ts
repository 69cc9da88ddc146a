import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { removeAbandoned, workName } from '../../native-worker/io/files/abandoned.ts';
import { explain } from '../../native-worker/io/files/file-errors.ts';

/**
 * A hidden folder for work in progress, removed with whatever is still in it when it goes out of scope. One that a
 * killed process left behind is removed when the next is made beside it.
 */
export class Scratch {
  readonly path: string;

  constructor(parent: string) {
    this.path = join(parent, workName());
    removeAbandoned(parent);
    try {
      // It may become a result's folder, so it takes the usual mode and not mkdtemp's private one.
      mkdirSync(this.path, { recursive: true });
    } catch (error) {
      throw explain(error, 'output', parent);
    }
  }

  [Symbol.dispose](): void {
    rmSync(this.path, { recursive: true, force: true, maxRetries: 3 });
  }
}
