// Originals that were edited, or replaced by other files, since the project last saw them.
import { statSync } from 'node:fs';
import type { FileFacts, ImageRow } from '../../db/images.ts';
import { isInputError } from '../../native-worker/api/errors.ts';
import type { Engine } from './engine.ts';
import { describeFile, factsOfPage } from './import.ts';
import { fileNameOf } from './names.ts';
import type { Project } from './project.ts';

/** The hash of the content that the user's work belongs to. */
export const workedHash = ({ formerHash, hash }: ImageRow): string => formerHash ?? hash;

function isTouched(project: Project, image: ImageRow): boolean {
  if (project.isMissing(image)) return false;
  const { size, mtimeMs } = statSync(project.fileOf(image));
  return size !== image.bytes || Math.round(mtimeMs) !== image.modified;
}

/** Gives nothing for a file that is no image, or not yet one. A job that needs it will say why. */
export async function factsIfReadable(project: Project, engine: Engine, file: string): Promise<FileFacts | undefined> {
  try {
    return await describeFile(project, engine, file);
  } catch (error) {
    if (!isInputError(error)) throw error;
    return undefined;
  }
}

/** Points photographs at files, and marks the results that this makes stale, or current again. */
export function adoptFiles(project: Project, files: Map<ImageRow, FileFacts>): void {
  if (files.size === 0) return;
  project.transaction(() => {
    for (const [{ id, page }, facts] of files) project.images.replace(id, factsOfPage(facts, page));
    if ([...files].some(([image, facts]) => image.hash !== facts.hash)) project.results.markStale();
  });
}

export interface Changes {
  /** The photographs whose content is new. */
  changed: ImageRow[];
  /** Whether anything was recorded, if only a date or a former content come back. */
  updated: boolean;
}

/** Reads again the originals whose size or date is new. Where files only traded names, each photograph follows its own. */
export async function noticeChanges(project: Project, engine: Engine): Promise<Changes> {
  const touched = project.images.all().filter((image) => isTouched(project, image));
  const files = new Map<ImageRow, FileFacts>();
  // The pages of a TIFF share their file, which is read once.
  const read = new Map<string, FileFacts | undefined>();
  for (const image of touched) {
    engine.progress({ stage: `Checking ${fileNameOf(image)}`, fraction: 0 });
    if (!read.has(image.path)) read.set(image.path, await factsIfReadable(project, engine, project.fileOf(image)));
    const facts = read.get(image.path);
    if (facts) files.set(image, facts);
  }
  const byContent = new Map([...files.values()].map((facts) => [facts.hash, facts]));
  for (const [image, facts] of files)
    if (facts.hash !== workedHash(image)) files.set(image, byContent.get(workedHash(image)) ?? facts);
  adoptFiles(project, files);
  const changed = [...files].filter(([image, { hash }]) => hash !== image.hash && hash !== workedHash(image));
  return { changed: changed.map(([image]) => image), updated: files.size > 0 };
}
