import { mkdirSync, readdirSync, statSync } from 'node:fs';
import { chmod, stat } from 'node:fs/promises';
import { dirname, join, parse, sep } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import type { ImageRow } from '../../db/images.ts';
import { CoalignError } from '../../native-worker/api/errors.ts';
import { rename, syncFile, syncFolder } from '../../native-worker/io/files/durable.ts';
import { explain } from '../../native-worker/io/files/file-errors.ts';
import { hashOf, KnownPhotographs } from '../../native-worker/io/files/known-photographs.ts';
import { discardedOnSignal } from '../../native-worker/io/files/partial-file.ts';
import { entryAt, folded, identityOf } from '../../native-worker/io/files/paths.ts';
import { DEFAULT_PATTERN, fillPattern } from '../api/name-patterns.ts';
import { distinctNames } from './names.ts';
import type { Project } from './project.ts';
import { Scratch } from './scratch.ts';
import { type Sources, staleAmong } from './stale.ts';

export interface ExportTarget {
  folder: string;
  /** What each photograph's files are named after. */
  pattern?: string;
  /** It is asked once, with the files that are already there. Unless it agrees, the new ones get other names. */
  mayReplace(names: string[]): boolean | Promise<boolean>;
  /** It is asked first, with a line for each source whose photographs have changed. Unless it agrees, nothing is written. */
  mayBeStale?(reasons: string[]): boolean | Promise<boolean>;
}

export interface Shortfall {
  /** A line for each thing that was left out or lost. */
  warnings: string[];
  /** Some photographs could not be written, or were written from stale work. */
  partial: boolean;
}

export interface ExportReport extends Shortfall {
  folder: string;
  files: string[];
}

/** Writes an export's files into an empty folder. */
export type ExportWriter = (folder: string) => Promise<Shortfall>;

/** What to name each photograph's files after, by the target's pattern. No two get the same. */
export function exportStems(
  project: Project,
  images: ImageRow[],
  { pattern = DEFAULT_PATTERN }: ExportTarget,
): string[] {
  const places = new Map(
    [...new Set(images.map(({ setId }) => setId))].flatMap((setId) => {
      const [set, all] = [project.set(setId).name, project.images.inSet(setId)];
      return all.map(({ id }, place) => [id, { set, place, count: all.length }]);
    }),
  );
  return distinctNames(
    images.map((image) => fillPattern(pattern, { image, set: '', place: 0, count: 1, ...places.get(image.id) })),
  );
}

/** A file, or a folder whose files refer to each other and so must keep their names. */
interface Item {
  name: string;
  /** These paths start at the item, so a file has one, which is empty. */
  files: string[];
}

function itemsIn(folder: string): Item[] {
  return readdirSync(folder, { withFileTypes: true }).map((entry) => {
    const path = join(folder, entry.name);
    const inside = entry.isDirectory() ? readdirSync(path, { recursive: true, encoding: 'utf8' }).sort() : [''];
    return { name: entry.name, files: inside.filter((file) => statSync(join(path, file)).isFile()) };
  });
}

/** Whether something other than plain folders leads to the path, or a folder is at it. A link could lead anywhere. */
function isObstructed(folder: string, path: string): boolean {
  const parts = path.split(sep);
  return parts.some((_, depth) => {
    const entry = entryAt(join(folder, ...parts.slice(0, depth + 1)));
    return entry && entry.isDirectory() === (depth === parts.length - 1);
  });
}

/** The items under their own names where they may have them, and otherwise numbered. */
async function renamed(items: Item[], isBarred: (item: Item, name: string) => Promise<boolean>): Promise<Item[]> {
  const taken = new Set(items.map(({ name }) => folded(name)));
  const placed: Item[] = [];
  for (const item of items) {
    const { name: stem, ext } = parse(item.name);
    let { name } = item;
    for (let number = 2; (name !== item.name && taken.has(folded(name))) || (await isBarred(item, name)); number++)
      name = `${stem}-${number}${ext}`;
    taken.add(folded(name));
    placed.push({ ...item, name });
  }
  return placed;
}

const pathsOf = ({ name, files }: Item): string[] => files.map((file) => join(name, file));

/** Tells whether putting the file `from` at `to` would cost a project one of its photographs. */
function photographGuard(project: Project): (from: string, to: string) => Promise<boolean> {
  // A missing original keeps its place, since it may come back.
  const files = project.images.everyPath().map((path) => project.fileOf({ path }));
  const originals = new Set(files.map((file) => identityOf(file) ?? file));
  const known = new KnownPhotographs().including(project.folder, project.images.everyContent());
  return async (from, to) => {
    if (originals.has(identityOf(to) ?? to)) return true;
    // Reading many photographs in a row would freeze the window.
    await setImmediate();
    // A data set holds copies of the photographs, and exporting it again loses none of them.
    return known.projectWith(to) !== undefined && hashOf(from) !== hashOf(to);
  };
}

async function destinations(project: Project, staging: string, items: Item[], target: ExportTarget): Promise<string[]> {
  const { folder } = target;
  const costsPhotograph = photographGuard(project);
  const isThere = (name: string): boolean => entryAt(join(folder, name)) !== undefined;
  const isBarred = async (item: Item, name: string): Promise<boolean> => {
    for (const file of item.files) {
      if (isObstructed(folder, join(name, file))) return true;
      if (await costsPhotograph(join(staging, item.name, file), join(folder, name, file))) return true;
    }
    return false;
  };

  const replacing = await renamed(items, isBarred);
  const clashes = replacing.map(({ name }) => name).filter(isThere);
  if (clashes.length === 0 || (await target.mayReplace(clashes))) return replacing.flatMap(pathsOf);
  return (await renamed(items, async (item, name) => isThere(name) || isBarred(item, name))).flatMap(pathsOf);
}

/** Some writers only copy a file, which must still be on the disk before it replaces another. */
async function flush(file: string): Promise<void> {
  // A copy has the mode of its source, which may be read-only.
  await chmod(file, (await stat(file)).mode | 0o200);
  syncFile(file);
}

function moveAll(sources: string[], targets: string[]): void {
  for (const [index, target] of targets.entries()) {
    try {
      mkdirSync(dirname(target), { recursive: true });
      rename(sources[index], target);
    } catch (error) {
      throw explain(error, 'output', target);
    }
  }
  for (const folder of new Set(targets.map(dirname))) syncFolder(folder);
}

/** The warnings that stale sources call for, if the user wants them exported at all. */
async function staleWarnings(project: Project, sources: Sources, target: ExportTarget): Promise<string[]> {
  const reasons = staleAmong(project, sources);
  if (reasons.length > 0 && !(await target.mayBeStale?.(reasons))) {
    const others = reasons.length > 1 ? ` (and ${reasons.length - 1} more)` : '';
    const remedy = 'do the work again, put the earlier file back, or give --stale to export it as it is';
    throw new CoalignError('input', `${reasons[0]}${others}; ${remedy}`);
  }
  return reasons.map((reason) => `Stale: ${reason}.`);
}

/** It is removed on Ctrl-C too, except in Electron, which has its own use for signals. */
class Staging extends Scratch {
  private readonly guard = process.versions.electron ? undefined : discardedOnSignal(this.path);

  override [Symbol.dispose](): void {
    super[Symbol.dispose]();
    this.guard?.[Symbol.dispose]();
  }
}

/**
 * Lets `write` fill a hidden folder inside the target, then moves its files out. So an export that fails or is
 * cancelled leaves nothing behind, none ever replaces a project's photograph, and none passes stale work off as sound.
 */
export async function exportFiles(
  project: Project,
  target: ExportTarget,
  sources: Sources,
  write: ExportWriter,
): Promise<ExportReport> {
  const { folder } = target;
  const stale = await staleWarnings(project, sources, target);
  using staging = new Staging(folder);
  const { warnings, partial } = await write(staging.path).catch((error: unknown) => {
    if (!(error instanceof CoalignError)) throw explain(error, 'output', folder);
    throw new CoalignError(
      error.kind,
      error.message.replace(staging.path, () => folder),
      { cause: error },
    );
  });
  const items = itemsIn(staging.path);
  const drafts = items.flatMap(pathsOf).map((path) => join(staging.path, path));
  for (const draft of drafts) await flush(draft);
  const files = await destinations(project, staging.path, items, target);
  moveAll(
    drafts,
    files.map((file) => join(folder, file)),
  );
  return { folder, files, warnings: [...stale, ...warnings], partial: partial || stale.length > 0 };
}
