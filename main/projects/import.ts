import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, extname, join, resolve } from 'node:path';
import type { FileFacts, ImageRow } from '../../db/images.ts';
import { CoalignError, toFailure } from '../../native-worker/api/errors.ts';
import { PHOTO_EXTENSIONS, RAW_EXTENSIONS } from '../../native-worker/api/formats.ts';
import { stemOf } from '../../native-worker/api/pages.ts';
import { extensionOf, isFolder } from '../../native-worker/io/files/paths.ts';
import type { Engine } from './engine.ts';
import { compareNaturally, freeName } from './names.ts';
import { type Project, PROJECT_EXTENSION } from './project.ts';

export interface ImportReport {
  /** The ids of the new images. */
  added: number[];
  /** The ids of missing images that turned up among the files. */
  relinked: number[];
  /** Files whose content the set already has. */
  duplicates: string[];
  /** A line for each file that could not be added, naming it and the cause. */
  failures: string[];
}

/** Files bound for one set, which is made only when one of them turns out to be readable. */
interface Batch {
  files: string[];
  name: string;
  setId?: number;
  /** The user named the set, so it takes the pages of a stack too. */
  chosen?: boolean;
}

/** The set to add to: one that exists, or a new one of this name. */
export type Destination = { setId: number } | { name: string };

/** A camera set to RAW + JPEG saves each shot twice, and a set wants it once. The developed one is what the user has seen. */
function withoutRawTwins(files: string[]): string[] {
  const isRaw = (file: string): boolean => RAW_EXTENSIONS.includes(extensionOf(file));
  const shotOf = (file: string): string => file.slice(0, -extname(file).length);
  const developed = new Set(files.filter((file) => !isRaw(file)).map(shotOf));
  return files.filter((file) => !isRaw(file) || !developed.has(shotOf(file)));
}

/** The image files under a folder, in natural order. Links to folders are not followed, so it can't loop. */
export async function imageFilesIn(folder: string, failures: string[]): Promise<string[]> {
  const entries = await readdir(folder, { withFileTypes: true }).catch((error: NodeJS.ErrnoException) => {
    failures.push(`${folder}: can't be listed (${error.code})`);
    return [];
  });
  const files: string[] = [];
  for (const entry of entries.sort((a, b) => compareNaturally(a.name, b.name))) {
    if (entry.name.startsWith('.') || entry.name.endsWith(PROJECT_EXTENSION)) continue;
    const path = join(folder, entry.name);
    if (entry.isDirectory()) files.push(...(await imageFilesIn(path, failures)));
    else if (PHOTO_EXTENSIONS.includes(extensionOf(entry.name))) files.push(path);
  }
  return files;
}

/** Finds one file for each shot. */
export const photosIn = async (folder: string, failures: string[]): Promise<string[]> =>
  withoutRawTwins(await imageFilesIn(folder, failures));

export const inNaturalOrder = (paths: string[]): string[] => paths.toSorted(compareNaturally);

async function planBatches(paths: string[], into: Destination | undefined, failures: string[]): Promise<Batch[]> {
  const loose: Batch = { files: [], name: basename(dirname(paths[0])) || 'Photographs', ...into, chosen: !!into };
  const batches = [loose];
  for (const path of paths) {
    if (!isFolder(path)) {
      loose.files.push(path);
      continue;
    }
    const files = await photosIn(path, failures);
    if (files.length === 0) failures.push(`${path}: holds no photographs`);
    if (into) loose.files.push(...files);
    else batches.push({ files, name: basename(path) });
  }
  return batches;
}

export function addSet(project: Project, name: string): number {
  const taken = new Set(project.sets.all().map((set) => set.name));
  return project.sets.add(freeName(name, (candidate) => taken.has(candidate)));
}

/** What the project stores about a file. */
export async function describeFile(project: Project, engine: Engine, file: string): Promise<FileFacts> {
  // Taken first, so that an edit made during the reading is noticed next time.
  const { size = 0, mtimeMs = 0 } = (await stat(file).catch(() => undefined)) ?? {};
  const original = await engine.inspect(file);
  const path = project.storedPath(join(await realpath(dirname(file)), basename(file)));
  return { ...original, path, bytes: size, modified: Math.round(mtimeMs) };
}

export const factsOfPage = (facts: FileFacts, page: ImageRow['page']): FileFacts => ({
  ...facts,
  ...facts.pages?.[(page ?? 1) - 1],
});

async function addFile(project: Project, engine: Engine, file: string, batch: Batch, report: ImportReport) {
  const facts = await describeFile(project, engine, file);
  project.transaction(() => {
    const twins = project.images.withHash(facts.hash);
    const lost = twins.filter((twin) => project.isMissing(twin));
    for (const { id } of lost) project.images.relink(id, facts);
    report.relinked.push(...lost.map(({ id }) => id));
    if (lost.length > 0) return;

    const isOwnSet = facts.pages && !batch.chosen;
    const home = isOwnSet
      ? { name: stemOf(file), setId: twins.find(({ id }) => report.added.includes(id))?.setId }
      : batch;
    const present = new Set(twins.filter(({ setId }) => setId === home.setId).map(({ page }) => page ?? 1));
    const pages = (facts.pages?.map((_, index) => index + 1) ?? [null]).filter((page) => !present.has(page ?? 1));
    if (pages.length === 0) report.duplicates.push(file);
    for (const page of pages) {
      home.setId ??= addSet(project, home.name);
      report.added.push(project.images.add({ ...factsOfPage(facts, page), page, setId: home.setId, credit: null }));
    }
  });
}

/**
 * Adds files and folders. With no destination, each folder or multi-page TIFF becomes a set, and the loose files one more.
 * A file with the content of a missing original relinks that instead of being added.
 */
export async function addPhotos(
  project: Project,
  engine: Engine,
  paths: string[],
  into?: Destination,
): Promise<ImportReport> {
  const report: ImportReport = { added: [], relinked: [], duplicates: [], failures: [] };
  const absolute = paths.map((path) => resolve(path));
  const batches = await planBatches(absolute, into, report.failures);
  const queue = batches.flatMap((batch) => batch.files.map((file) => ({ file, batch })));
  for (const [index, { file, batch }] of queue.entries()) {
    engine.progress({ stage: basename(file), fraction: index / queue.length });
    try {
      await addFile(project, engine, file, batch, report);
    } catch (error) {
      if (error instanceof CoalignError && error.kind === 'cancelled') throw error;
      const { kind, message } = toFailure(error);
      report.failures.push(kind === 'input' ? message : `${file}: ${message}`);
    }
  }
  return report;
}
