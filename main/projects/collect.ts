import { constants, existsSync, mkdirSync, statSync } from 'node:fs';
import { chmod, copyFile, utimes } from 'node:fs/promises';
import { join, parse, sep } from 'node:path';
import type { ImageRow } from '../../db/images.ts';
import { inputError, isInputError } from '../../native-worker/api/errors.ts';
import { renameDurably, syncFile } from '../../native-worker/io/files/durable.ts';
import { explain } from '../../native-worker/io/files/file-errors.ts';
import type { Engine } from './engine.ts';
import { fileNameOf, freeName, safeName } from './names.ts';
import type { Project } from './project.ts';

export const ORIGINALS_FOLDER = 'originals';

export interface CollectReport {
  copied: number;
  /** A line for each original that stays outside, naming it and the cause. */
  failures: string[];
}

async function copyChecked(engine: Engine, original: string, hash: string, copy: string): Promise<void> {
  // Whatever path a project from someone else names, only an image is copied.
  if ((await engine.inspect(original)).hash !== hash) throw inputError(original, 'it has changed');
  try {
    const { atime, mtime } = statSync(original);
    await copyFile(original, copy, constants.COPYFILE_FICLONE);
    await chmod(copy, 0o644);
    await utimes(copy, atime, mtime);
    syncFile(copy);
  } catch (error) {
    throw explain(error, 'output', copy);
  }
  if ((await engine.inspect(copy)).hash !== hash) throw inputError(original, 'its copy came out different');
}

/** `images` share one file. They keep to the old one until its copy is whole and on disk. */
async function collectFile(project: Project, engine: Engine, images: ImageRow[]): Promise<void> {
  const [image] = images;
  const { name, ext } = parse(safeName(fileNameOf({ path: image.path })));
  using scratch = project.scratch();
  const draft = join(scratch.path, name + ext);
  await copyChecked(engine, project.fileOf(image), image.hash, draft);
  project.transaction(() => {
    const folder = project.file(ORIGINALS_FOLDER, safeName(project.set(image.setId).name));
    mkdirSync(folder, { recursive: true });
    const copy = join(folder, freeName(name, (stem) => existsSync(join(folder, stem + ext))) + ext);
    renameDurably(draft, copy);
    const place = { path: project.storedPath(copy), modified: Math.round(statSync(copy).mtimeMs) };
    for (const { id } of images) project.images.relink(id, place);
  });
}

/** Copies the originals into the project, a folder for each set, so that it can be moved or sent on its own. */
export async function collectOriginals(project: Project, engine: Engine): Promise<CollectReport> {
  const outside = new Map<string, ImageRow[]>();
  for (const image of project.images.all()) {
    const file = project.fileOf(image);
    if (!file.startsWith(project.folder + sep)) outside.set(file, [...(outside.get(file) ?? []), image]);
  }
  const failures: string[] = [];
  for (const [index, images] of [...outside.values()].entries()) {
    engine.progress({ stage: fileNameOf(images[0]), fraction: index / outside.size });
    try {
      await collectFile(project, engine, images);
    } catch (error) {
      if (!isInputError(error)) throw error;
      failures.push(error.message);
    }
  }
  return { copied: outside.size - failures.length, failures };
}
