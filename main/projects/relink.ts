import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { isInputError } from '../../native-worker/api/errors.ts';
import type { Engine } from './engine.ts';
import { describeFile, photosIn } from './import.ts';
import type { Project } from './project.ts';

/** Looks under a folder for missing originals, by content and whatever their names, and says how many it found. */
export async function relinkFrom(project: Project, engine: Engine, folder: string): Promise<number> {
  const missing = project.images.all().filter((image) => project.isMissing(image));
  const sizes = new Set<number | undefined>(missing.map(({ bytes }) => bytes));
  const files = await photosIn(folder, []);
  const candidates = files.filter((file) => sizes.has(statSync(file, { throwIfNoEntry: false })?.size));
  const found = new Set<number>();
  for (const [index, file] of candidates.entries()) {
    engine.progress({ stage: basename(file), fraction: index / candidates.length });
    try {
      const facts = await describeFile(project, engine, file);
      for (const { id } of missing.filter(({ hash }) => hash === facts.hash)) {
        project.images.relink(id, facts);
        found.add(id);
      }
    } catch (error) {
      if (!isInputError(error)) throw error;
    }
  }
  return found.size;
}
