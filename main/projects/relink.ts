import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { adoptFiles, factsIfReadable, workedHash } from './changes.ts';
import type { Engine } from './engine.ts';
import { imageFilesIn } from './import.ts';
import type { Project } from './project.ts';

/**
 * Looks under a folder for missing originals, and for the former content of changed ones, whatever their names. Says how
 * many it found.
 */
export async function relinkFrom(project: Project, engine: Engine, folder: string): Promise<number> {
  const lost = project.images.all().filter((image) => image.formerHash || project.isMissing(image));
  const sizes = new Set<number | undefined>(lost.map(({ bytes }) => bytes));
  const anySize = lost.some(({ formerHash }) => formerHash);
  const files = await imageFilesIn(resolve(folder), []);
  const candidates = files.filter((file) => anySize || sizes.has(statSync(file, { throwIfNoEntry: false })?.size));
  const wanted = new Set(lost);
  for (const [index, file] of candidates.entries()) {
    if (wanted.size === 0) break;
    engine.progress({ stage: basename(file), fraction: index / candidates.length });
    const facts = await factsIfReadable(project, engine, file);
    if (!facts) continue;
    const found = [...wanted].filter(
      (image) => facts.hash === workedHash(image) || (facts.hash === image.hash && project.isMissing(image)),
    );
    adoptFiles(project, new Map(found.map((image) => [image, facts])));
    for (const image of found) wanted.delete(image);
  }
  return lost.length - wanted.size;
}
