import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { CoalignError } from '../../api/errors.ts';
import { RESULT_FILE } from '../../api/formats.ts';
import { splitPage } from '../../api/pages.ts';
import { isWorkInProgress, removeAbandoned } from './abandoned.ts';
import { filesOfEarlierRun } from './earlier-run.ts';
import { explain } from './file-errors.ts';
import { KnownPhotographs } from './known-photographs.ts';
import { enterInLedger, isInLedger } from './ledger.ts';
import { type Sink, writeAtomically } from './partial-file.ts';
import { entryAt, folded, identityOf } from './paths.ts';

/** Every string in an operation's inputs. Taking them all for paths means that no operation can forget to name one. */
export function pathsIn(inputs: unknown): string[] {
  if (typeof inputs === 'string') return [inputs];
  if (typeof inputs !== 'object' || inputs === null || ArrayBuffer.isView(inputs)) return [];
  return Object.values(inputs).flatMap(pathsIn);
}

export interface Permission {
  /** The user has asked for their own files to be replaced too. Inputs and projects' photographs never are. */
  replace?: boolean;
  /** Hears of each file that got another name, to spare one that was there. */
  warn?: (message: string) => void;
}

const IS_INPUT = 'it is an input and would be overwritten; write elsewhere';

/**
 * Where an operation writes. A file appears under its name only once it is whole, and takes the place of nothing but
 * Coalign's own earlier output.
 */
export class OutputFolder {
  private inputs: Set<string | undefined>;
  private readonly taken = new Set<string>();
  /** Nothing of the user's lies here, so nothing need be checked or recorded. */
  private isPrivate: boolean;
  private known?: KnownPhotographs;
  private hasReadReport = false;
  private hasSwept = false;

  constructor(
    readonly path: string,
    inputs: string[] = [],
    private readonly permission: Permission = {},
  ) {
    this.inputs = new Set(inputs.map((input) => identityOf(input) ?? identityOf(splitPage(input).file)));
    this.inputs.delete(undefined);
    this.isPrivate = isWorkInProgress(path);
  }

  /** A folder that is Coalign's own, such as a cache, in which any file may be replaced. */
  static private(path: string): OutputFolder {
    const folder = new OutputFolder(path);
    folder.isPrivate = true;
    return folder;
  }

  /** A folder inside this one, in which files are just as safe. */
  within(name: string): OutputFolder {
    const inner = new OutputFolder(this.pathOf(name), [], this.permission);
    inner.inputs = this.inputs;
    inner.isPrivate = this.isPrivate;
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
    for (const name of names) this.refuseIfBarred(name);
  }

  /** Checks names that are fixed, and keeps `uniqueName` from giving them out. */
  reserve(...names: string[]): void {
    this.check(...names);
    for (const name of names) this.taken.add(folded(name));
  }

  /** `stem.extension`, or `stem-2.extension` and so on if that may not be replaced or has been given out already. */
  uniqueName(stem: string, extension: string): string {
    let spared: string | undefined;
    for (let count = 1; ; count++) {
      const name = `${stem}${count > 1 ? `-${count}` : ''}.${extension}`;
      if (this.taken.has(folded(name))) continue;
      const objection = this.objectionTo(name);
      if (objection && objection !== IS_INPUT) spared ??= name;
      if (objection) continue;
      if (spared)
        this.permission.warn?.(`${this.pathOf(spared)}: it is yours and was kept, so the new file is ${name}`);
      this.taken.add(folded(name));
      return name;
    }
  }

  write(name: string, content: Uint8Array | string): Promise<void> {
    return this.stream(name, (sink) => sink.append(typeof content === 'string' ? Buffer.from(content) : content));
  }

  async stream(name: string, fill: (sink: Sink) => Promise<void>): Promise<void> {
    this.refuseIfBarred(name);
    const path = this.pathOf(name);
    if (!this.hasSwept) removeAbandoned(this.path);
    this.hasSwept = true;
    try {
      await mkdir(this.path, { recursive: true });
      await writeAtomically(path, fill, (partial) => {
        // Writing may have taken long enough for another file to arrive.
        this.refuseIfBarred(name);
        if (!this.isPrivate) enterInLedger(path, statSync(partial, { bigint: true }));
      });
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

  /** Why the file of this name must stay, if there is one. */
  private objectionTo(name: string): string | undefined {
    const path = this.pathOf(name);
    if (this.inputs.has(identityOf(path))) return IS_INPUT;
    const entry = entryAt(path);
    if (!entry || this.isPrivate) return undefined;
    if (entry.isDirectory()) return 'it is a folder, not a file';
    this.adoptEarlierRun();
    const project = (this.known ??= new KnownPhotographs()).projectWith(path);
    if (project) return `it is a photograph of the project ${project}; write elsewhere`;
    if (this.permission.replace || isInLedger(path, entry)) return undefined;
    return 'Coalign did not write it, or it has been changed since; move it, write elsewhere, or give --replace';
  }

  /** A report that the ledger lacks came from elsewhere, and its files are entered before it is replaced. */
  private adoptEarlierRun(): void {
    if (this.hasReadReport) return;
    this.hasReadReport = true;
    const path = this.pathOf(RESULT_FILE);
    const report = entryAt(path);
    if (!report?.isFile() || isInLedger(path, report)) return;
    const files = filesOfEarlierRun(this.path, report);
    // The report goes last, since finding it there tells other commands that the rest have been entered.
    for (const [file, entry] of files) if (file !== path) enterInLedger(file, entry);
    if (files.has(path)) enterInLedger(path, report);
  }

  private refuseIfBarred(name: string): void {
    const objection = this.objectionTo(name);
    if (objection) throw new CoalignError('output', `${this.pathOf(name)}: ${objection}`);
  }
}
