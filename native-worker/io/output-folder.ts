import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

/** Where an operation writes. A file appears under its name only once it is whole. */
export class OutputFolder {
  constructor(readonly path: string) {}

  async write(name: string, content: Uint8Array | string): Promise<void> {
    await mkdir(this.path, { recursive: true });
    const partial = join(this.path, `.${name}.${process.pid}.partial`);
    try {
      await writeFile(partial, content, { flush: true });
      await rename(partial, join(this.path, name));
    } finally {
      await rm(partial, { force: true });
    }
  }
}
