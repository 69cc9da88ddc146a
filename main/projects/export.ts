import { lstatSync, mkdirSync, readdirSync, renameSync, statSync } from 'node:fs';
import { dirname, join, parse, sep } from 'node:path';
import type { ImageRow } from '../../db/images.ts';
import { CoalignError } from '../../native-worker/api/errors.ts';
import { explain } from '../../native-worker/io/files/file-errors.ts';
import { identityOf } from '../../native-worker/io/files/output-folder.ts';
import { discardedOnSignal } from '../../native-worker/io/files/partial-file.ts';
import { folded } from '../../native-worker/io/files/paths.ts';
import { DEFAULT_PATTERN, fillPattern } from '../api/name-patterns.ts';
import { distinctNames, freeName } from './names.ts';
import type { Project } from './project.ts';
import { Scratch } from './scratch.ts';

export interface ExportTarget {
  folder: string;
  /** What each photograph's files are named after. */
  pattern?: string;
  /** Asked once, with the files that are already there. Unless it agrees, the new ones get other names. */
  mayReplace(names: string[]): boolean | Promise<boolean>;
}

export interface Shortfall {
  /** A line for each thing that was left out or lost. */
  warnings: string[];
  /** Some photographs could not be written. */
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
  /** Paths from the item. A file has one, which is empty. */
  files: string[];
}

function itemsIn(folder: string): Item[] {
  return readdirSync(folder, { withFileTypes: true }).map((entry) => {
    const path = join(folder, entry.name);
    const inside = entry.isDirectory() ? readdirSync(path, { recursive: true, encoding: 'utf8' }).sort() : [''];
    return { name: entry.name, files: inside.filter((file) => statSync(join(path, file)).isFile()) };
  });
}

const entryAt = (path: string) => lstatSync(path, { throwIfNoEntry: false });

/** Whether something other than plain folders leads to the path, or a folder is at it. A link could lead anywhere. */
function isObstructed(folder: string, path: string): boolean {
  const parts = path.split(sep);
  return parts.some((_, depth) => {
    const entry = entryAt(join(folder, ...parts.slice(0, depth + 1)));
    return entry && entry.isDirectory() === (depth === parts.length - 1);
  });
}

/** The items under their own names where they may have them, and otherwise numbered. */
function renamed(items: Item[], isBarred: (item: Item) => boolean): Item[] {
  const taken = new Set(items.map(({ name }) => folded(name)));
  return items.map((item) => {
    if (!isBarred(item)) return item;
    const { name, ext } = parse(item.name);
    const stem = freeName(name, (each) => taken.has(folded(each + ext)) || isBarred({ ...item, name: each + ext }));
    taken.add(folded(stem + ext));
    return { ...item, name: stem + ext };
  });
}

const pathsOf = ({ name, files }: Item): string[] => files.map((file) => join(name, file));

async function destinations(project: Project, items: Item[], target: ExportTarget): Promise<string[]> {
  const { folder } = target;
  // A missing original keeps its place, since it may come back.
  const files = project.images.everyPath().map((path) => project.fileOf({ path }));
  const originals = new Set(files.map((file) => identityOf(file) ?? file));
  const isOriginal = (path: string): boolean => originals.has(identityOf(path) ?? path);
  const isBarred = (item: Item): boolean =>
    pathsOf(item).some((path) => isObstructed(folder, path) || isOriginal(join(folder, path)));
  const isThere = ({ name }: Item): boolean => entryAt(join(folder, name)) !== undefined;

  const replacing = renamed(items, isBarred);
  const clashes = replacing.filter(isThere).map(({ name }) => name);
  const mayReplace = clashes.length === 0 || (await target.mayReplace(clashes));
  return (mayReplace ? replacing : renamed(items, (item) => isThere(item) || isBarred(item))).flatMap(pathsOf);
}

function move(from: string, to: string): void {
  try {
    mkdirSync(dirname(to), { recursive: true });
    renameSync(from, to);
  } catch (error) {
    throw explain(error, 'output', to);
  }
}

/** Removed on Ctrl-C too, except in Electron, which has its own use for signals. */
class Staging extends Scratch {
  private readonly guard = process.versions.electron ? undefined : discardedOnSignal(this.path);

  override [Symbol.dispose](): void {
    super[Symbol.dispose]();
    this.guard?.[Symbol.dispose]();
  }
}

/**
 * Lets `write` fill a hidden folder inside the target, then moves its files out. So an export that fails or is
 * cancelled leaves nothing behind, and none ever replaces an original.
 */
export async function exportFiles(project: Project, target: ExportTarget, write: ExportWriter): Promise<ExportReport> {
  const { folder } = target;
  using staging = new Staging(folder);
  const shortfall = await write(staging.path).catch((error: unknown) => {
    if (!(error instanceof CoalignError)) throw explain(error, 'output', folder);
    throw new CoalignError(
      error.kind,
      error.message.replace(staging.path, () => folder),
      { cause: error },
    );
  });
  const items = itemsIn(staging.path);
  const files = await destinations(project, items, target);
  items.flatMap(pathsOf).forEach((path, index) => move(join(staging.path, path), join(folder, files[index])));
  return { folder, files, ...shortfall };
}
