import { closeSync, mkdirSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { explain } from './file-errors.ts';
import { partialPath } from './partial-file.ts';

/**
 * Working space on disk. It lies in the output folder, since the system's temporary one is often memory, and loses
 * its name at once, so that nothing is left behind however the process ends.
 */
export class SpillFile implements Disposable {
  private readonly descriptor: number;

  constructor(private readonly folder: string) {
    const path = partialPath(folder);
    this.descriptor = this.explaining(() => {
      mkdirSync(folder, { recursive: true });
      const descriptor = openSync(path, 'wx+');
      rmSync(path);
      return descriptor;
    });
  }

  write(position: number, bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length;) {
      done += this.explaining(() => writeSync(this.descriptor, bytes, done, bytes.length - done, position + done));
    }
  }

  read(position: number, target: Uint8Array): void {
    const count = this.explaining(() => readSync(this.descriptor, target, 0, target.length, position));
    if (count < target.length) throw new RangeError('read past the end of the spill file');
  }

  [Symbol.dispose](): void {
    closeSync(this.descriptor);
  }

  private explaining<T>(call: () => T): T {
    try {
      return call();
    } catch (error) {
      throw explain(error, 'output', this.folder);
    }
  }
}
