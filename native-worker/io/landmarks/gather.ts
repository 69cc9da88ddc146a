// Finds which photograph each entry of some landmark files belongs to.
import { readdir } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { inputError } from '../../api/errors.ts';
import { LANDMARK_EXTENSIONS, type LandmarkedImage, TABLE_FILE } from '../../tools/landmarks/api/landmarks.ts';
import { stemOf } from '../../api/pages.ts';
import { explain } from '../files/file-errors.ts';
import { extensionOf, folded } from '../files/paths.ts';
import { readCsv } from './csv.ts';
import type { LandmarkEntry } from './entry.ts';
import { readPts } from './pts.ts';
import { readTps } from './tps.ts';

export async function readEntries(file: string, oneBased = false): Promise<LandmarkEntry[]> {
  const extension = extensionOf(file);
  if (extension === 'pts') return [await readPts(file, Number(oneBased))];
  if (extension === 'tps') return readTps(file);
  if (['csv', 'tsv', 'txt'].includes(extension)) return readCsv(file);
  throw inputError(file, 'landmarks are read from .pts, .tps and .csv files');
}

const lastPart = (path: string): string => path.replace(/^.*[/\\]/s, '');

/** The landmark files in a folder: those named after one of the photographs first, then TPS files and our own table. */
export async function landmarkFilesIn(folder: string, photos: string[]): Promise<string[]> {
  const names = await readdir(folder).catch((error: unknown) => {
    throw explain(error, 'input', folder);
  });
  const stems = new Set(photos.flatMap((photo) => [stemOf(photo), basename(photo)]).map(folded));
  const listed = names
    .filter((name) => !name.startsWith('.') && LANDMARK_EXTENSIONS.includes(extensionOf(name)))
    .sort();
  const own = listed.filter((name) => stems.has(folded(stemOf(name))));
  const shared = listed.filter((name) => extensionOf(name) === 'tps' || folded(name) === TABLE_FILE);
  return [...new Set([...own, ...shared])].map((name) => join(folder, name));
}

/** A file in an old code page has lost its letters beyond ASCII, so any such letters match there. */
function isSameName(written: string, real: string): boolean {
  const blanked = (name: string): string => folded(name).replace(/\P{ASCII}+/gu, '\ufffd');
  return written.includes('\ufffd') ? blanked(written) === blanked(real) : folded(written) === folded(real);
}

/** Those that fit the name best: by their whole path, else by file name, else without the extension. */
function photosNamed(name: string, source: string, photos: string[]): string[] {
  const [path, last] = [resolve(dirname(source), name.replaceAll('\\', '/')), lastPart(name)];
  const hasStem = (photo: string): boolean => isSameName(last, stemOf(photo));
  const tests: ((photo: string) => boolean)[] = [
    (photo) => resolve(photo) === path,
    (photo) => isSameName(last, basename(photo)),
    (photo) => hasStem(photo) && resolve(dirname(photo)) === dirname(path),
    hasStem,
    (photo) => isSameName(stemOf(last), stemOf(photo)),
  ];
  for (const test of tests) if (photos.some(test)) return photos.filter(test);
  return [];
}

export interface Gathering {
  oneBased?: boolean;
  heightOf: (photo: string) => number | Promise<number>;
  /** Takes the points of a file that names no photograph, and is named after none. */
  fallback?: string;
}

/** In the photographs' order. The first entry for a photograph holds; `warnings` lists those that were left out. */
export async function gatherLandmarks(
  sources: string[],
  photos: string[],
  { oneBased, heightOf, fallback }: Gathering,
): Promise<{ marked: LandmarkedImage[]; warnings: string[] }> {
  const found = new Map<string, LandmarkedImage>();
  const warnings: string[] = [];
  for (const source of sources) {
    const entries = await readEntries(source, oneBased);
    for (const { image, upward, points, hidden } of entries) {
      if (image === undefined && entries.length > 1)
        throw inputError(source, 'it has several subjects, but does not name their photographs');
      const name = image ?? stemOf(source);
      const [file = image === undefined ? fallback : undefined, ...others] = photosNamed(name, source, photos) as (
        string | undefined
      )[];
      if (file === undefined) warnings.push(`${source}: there is no photograph called ${lastPart(name)}`);
      else if (others.length > 0) warnings.push(`${source}: several photographs are called ${lastPart(name)}`);
      else if (found.has(file))
        warnings.push(
          `${source}: ${basename(file)} already has points from ${basename(found.get(file)?.source ?? '')}`,
        );
      else {
        const bottom = upward ? (await heightOf(file)) - 1 : undefined;
        const upright = bottom === undefined ? points : points.map((at): typeof at => at && [at[0], bottom - at[1]]);
        found.set(file, { file, source, points: upright, hidden });
      }
    }
  }
  return { marked: photos.flatMap((photo) => found.get(photo) ?? []), warnings };
}
