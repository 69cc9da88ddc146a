import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { CoalignError } from '../../api/errors.ts';
import { splitPage } from '../../api/pages.ts';
import { explain } from './file-errors.ts';
import { type Sink, writeAtomically } from './partial-file.ts';
import { folded } from './paths.ts';

/** The same for every path to a file: through links, or in another case on a disk that ignores case. */
export function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}

/** Every string in an operation's inputs. Taking them all for paths means that no operation can forget to name one. */
export function pathsIn(inputs: unknown): string[] {
  if (typeof inputs === 'string') return [inputs];
  if (typeof inputs !== 'object' || inputs === null || ArrayBuffer.isView(inputs)) return [];
  return Object.values(inputs).flatMap(pathsIn);
}

/** Where an operation writes. A file appears under its name only once it is whole, and never in place of an input. */
export class OutputFolder {
  private inputs: Set<string | undefined>;
  private readonly taken = new Set<string>();

  constructor(
    readonly path: string,
    inputs: string[] = [],
  ) {
    this.inputs = new Set(inputs.map((input) => identityOf(input) ?? identityOf(splitPage(input).file)));
    this.inputs.delete(undefined);
  }

  /** A folder inside this one, in which inputs are just as safe. */
  within(name: string): OutputFolder {
    const inner = new OutputFolder(this.pathOf(name));
    inner.inputs = this.inputs;
    return inner;
  }

  /** Fails now, before any work, if the folder or any of these files could not be written later. Creates nothing. */
  check(...names: string[]): void {
    let existing = resolve(this.path);
    while (!existsSync(existing) && existing !== dirname(existing)) existing = dirname(existing);
    if (!statSync(existing).isDirectory()) throw new CoalignError('output', `${existing}: it is a file, not a folder`);
    try {
      accessSync(existing, constants.W_OK);
    } catch (error) {
      throw explain(error, 'output', this.path);
    }
    for (const name of names) this.refuseInput(name);
  }

  /** Checks names that are fixed, and keeps `uniqueName` from giving them out. */
  reserve(...names: string[]): void {
    this.check(...names);
    for (const name of names) this.taken.add(folded(name));
  }

  /** `stem.extension`, or `stem-2.extension` and so on if that is an input or has been given out already. */
  uniqueName(stem: string, extension: string): string {
    for (let count = 1; ; count++) {
      const name = `${stem}${count > 1 ? `-${count}` : ''}.${extension}`;
      if (this.taken.has(folded(name)) || this.isInput(name)) continue;
      this.taken.add(folded(name));
      return name;
    }
  }

  write(name: string, content: Uint8Array | string): Promise<void> {
    return this.stream(name, (sink) => sink.append(typeof content === 'string' ? Buffer.from(content) : content));
  }

  async stream(name: string, fill: (sink: Sink) => Promise<void>): Promise<void> {
    this.refuseInput(name);
    const path = this.pathOf(name);
    try {
      await mkdir(this.path, { recursive: true });
      await writeAtomically(path, fill);
    } catch (error) {
      throw explain(error, 'output', path);
    }
  }

  private pathOf(name: string): string {
    const path = join(this.path, name);
    if (name.includes('\0') || dirname(resolve(path)) !== resolve(this.path)) {
      throw new CoalignError('usage', `"${name}" is not a plain file name`);
    }
    return path;
  }

  private isInput(name: string): boolean {
    return this.inputs.has(identityOf(this.pathOf(name)));
  }

  private refuseInput(name: string): void {
    if (!this.isInput(name)) return;
    throw new CoalignError('output', `${this.pathOf(name)}: it is an input and would be overwritten; write elsewhere`);
  }
}
