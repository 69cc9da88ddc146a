// The runs that a recipe makes of some folders: one for each folder, or for each photograph if it has {photo}.
import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { basename, join, parse, relative, resolve, sep } from 'node:path';
import { inNaturalOrder, photosIn } from '../../projects/import.ts';
import { distinctStems, safeName } from '../../projects/names.ts';
import type { Recipe } from './recipe.ts';

export interface BatchRun {
  /** The folder for its results. */
  out: string;
  folder: string;
  photos: string[];
}

const tail = (folder: string, parts: number): string => folder.split(sep).slice(-parts).map(safeName).join(sep);

/** Each folder's own name, with as many of its parents' as tell it from the others. */
function distinctNames(folders: string[]): string[] {
  const key = (folder: string, parts: number): string => tail(folder, parts).toLowerCase();

  return folders.map((folder) => {
    const rivals = folders.filter(
      (other) => other !== folder && basename(other).toLowerCase() === basename(folder).toLowerCase(),
    );
    let parts = 1;
    while (parts < folder.split(sep).length && rivals.some((other) => key(other, parts) === key(folder, parts)))
      parts++;
    return tail(folder, parts);
  });
}

/** In an order that doesn't depend on that of `given`, so that every shard has the same list. */
export async function planTasks(recipe: Recipe, given: string[], out: string): Promise<BatchRun[]> {
  const folders = inNaturalOrder([...new Set(given.map((folder) => resolve(folder)))]).filter(
    (folder) => folder !== out,
  );
  const names = distinctNames(folders);
  const isPerPhoto = /\{(photo|name)\}/.test(JSON.stringify(recipe));
  const tasks: BatchRun[] = [];
  for (const [index, folder] of folders.entries()) {
    // Results written inside an input folder must not become inputs when the batch is resumed.
    const isResult = (file: string): boolean => file.startsWith(out + sep) && !folder.startsWith(out + sep);
    const photos = (await photosIn(folder, [])).filter((file) => !isResult(file));
    const whole = { out: join(out, names[index]), folder, photos };
    const stems = distinctStems(photos.map((file) => ({ path: relative(folder, file).replaceAll(sep, '-') })));
    if (!isPerPhoto || photos.length === 0) tasks.push(whole);
    else tasks.push(...photos.map((file, at) => ({ out: join(whole.out, stems[at]), folder, photos: [file] })));
  }
  return tasks;
}

/** The words that a word of the recipe stands for in this task. */
export function fillIn(word: string, { folder, photos }: BatchRun): string[] {
  if (word === '{photos}') return photos;
  const values: Record<string, string> = { photo: photos[0], name: parse(photos[0]).name, folder };
  return [word.replace(/\{(photo|name|folder)\}/g, (_, name: string) => values[name])];
}

/** Changes if the recipe does, or any file that the run names. It has no path in it, so machines may mount them anywhere. */
export function fingerprint(recipe: Recipe, task: BatchRun): string {
  const words = [...recipe.arguments, ...Object.values(recipe.options).flat().map(String)];
  const files = [...task.photos, ...words.flatMap((word) => fillIn(word, task))].flatMap((path) => {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isFile() ? [[basename(path), stats.size, Math.floor(stats.mtimeMs)]] : [];
  });
  return createHash('sha256')
    .update(JSON.stringify([recipe, files]))
    .digest('hex');
}
