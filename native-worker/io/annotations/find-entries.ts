// Works out what kind of annotations a file or folder holds.
import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { inputError, isInputError } from '../../api/errors.ts';
import { explain } from '../files/file-errors.ts';
import { identityOf } from '../files/paths.ts';
import { readJson } from '../files/text.ts';
import type { AnnotationEntry } from './entry.ts';
import { cocoEntries, isCoco } from './read-coco.ts';
import { labelImageEntry, legendFor } from './read-label-images.ts';
import { isLabelme, labelmeEntry } from './read-labelme.ts';

/** Where data sets keep their masks. */
const SUBFOLDERS = ['annotations', 'segmentationclass', 'segmentationclasspng'];

const isPng = (file: string): boolean => /\.png$/i.test(file);

function filesIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return SUBFOLDERS.includes(entry.name.toLowerCase()) ? filesIn(path) : [];
    return entry.name.startsWith('.') ? [] : path;
  });
}

async function entriesInJson(file: string): Promise<AnnotationEntry[]> {
  const json = await readJson(file);
  if (typeof json !== 'object' || json === null) return [];
  return isCoco(json) ? cocoEntries(file, json) : isLabelme(json) ? [labelmeEntry(file, json)] : [];
}

/** A label image is named after its photograph, perhaps with an ending. Of several, the best is listed. */
async function entriesInPngs(files: string[]): Promise<AnnotationEntry[]> {
  const legends = new Map<string, Awaited<ReturnType<typeof legendFor>>>();
  const entries = new Map<string, AnnotationEntry>();
  for (const ending of [/[-_]labels?(?=\.png$)/i, /^/, /[-_]mask(?=\.png$)/i]) {
    for (const file of files.filter((each) => ending.test(each))) {
      const [folder, name] = [dirname(file), basename(file).replace(ending, '')];
      const legend = legends.get(folder) ?? (await legendFor(folder));
      legends.set(folder, legend);
      if (!entries.has(name)) entries.set(name, labelImageEntry(file, name, legend));
    }
  }
  return [...entries.values()];
}

/** In a folder, a file that can't be read is one of the `faults`, and the `photographs` are not taken for labels. */
export async function findEntries(
  source: string,
  photographs: string[],
): Promise<{ entries: AnnotationEntry[]; faults: string[] }> {
  let files: string[];
  try {
    files = statSync(source).isDirectory() ? filesIn(source) : [source];
  } catch (error) {
    throw explain(error, 'input', source);
  }
  const [found, faults]: [AnnotationEntry[][], string[]] = [[], []];
  for (const file of files.filter((each) => (each === source ? !isPng(each) : /\.json$/i.test(each)))) {
    try {
      found.push(await entriesInJson(file));
    } catch (error) {
      if (!isInputError(error) || file === source) throw error;
      faults.push(error.message);
    }
  }
  const originals = new Set(photographs.map(identityOf));
  const pngs = files.filter((file) => isPng(file) && !originals.has(identityOf(file)));
  const entries = found.some(({ length }) => length > 0) ? found.flat() : await entriesInPngs(pngs);
  if (entries.length > 0) return { entries, faults };
  throw inputError(source, faults.at(0) ?? 'it holds no COCO or labelme JSON, and no label PNG');
}
