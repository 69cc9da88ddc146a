import { existsSync, readdirSync, renameSync } from 'node:fs';
import { extname, join, parse } from 'node:path';
import { OutputFolder } from '../../native-worker/io/output-folder.ts';
import type { Project } from './project.ts';
import { Scratch } from './scratch.ts';

export interface ExportTarget {
  folder: string;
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

/** Writes an export's files, without subfolders, into an empty folder. */
export type ExportWriter = (folder: string) => Promise<Shortfall>;

/** The names, changed where they would land on one of the `kept` files. */
function namesAvoiding(kept: string[], folder: string, names: string[]): string[] {
  const out = new OutputFolder(folder, kept);
  return names.map((name) => out.uniqueName(parse(name).name, extname(name).slice(1)));
}

/**
 * Lets `write` fill a hidden folder inside the target, then moves its files out. So an export that fails or is
 * cancelled leaves nothing behind, and none ever replaces an original.
 */
export async function exportFiles(project: Project, target: ExportTarget, write: ExportWriter): Promise<ExportReport> {
  const { folder } = target;
  using staging = new Scratch(folder);
  const shortfall = await write(staging.path);
  const written = readdirSync(staging.path);

  const originals = project.images.everyPath().map((path) => project.originalOf({ path }));
  let files = namesAvoiding(originals, folder, written);
  const clashes = files.filter((name) => existsSync(join(folder, name)));
  if (clashes.length > 0 && !(await target.mayReplace(clashes))) {
    const existing = readdirSync(folder).map((name) => join(folder, name));
    files = namesAvoiding(existing, folder, written);
  }
  for (const [index, name] of written.entries()) renameSync(join(staging.path, name), join(folder, files[index]));
  return { folder, files, ...shortfall };
}
