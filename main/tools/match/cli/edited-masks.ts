// Finds the masks that the user has touched up in an output folder, so that running a command again loses none.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { CoalignError } from '../../../../native-worker/api/errors.ts';
import { type CarriedFrame, propagateOperation } from '../../../../native-worker/tools/match/api/set-masks.ts';

function earlierFrames(folder: string): CarriedFrame[] {
  try {
    return propagateOperation.result.parse(JSON.parse(readFileSync(join(folder, 'result.json'), 'utf8'))).frames;
  } catch {
    return [];
  }
}

/** The edited markings, by the place of their photograph among `files`. Throws for an edit that could not be kept. */
export function editsSinceLastRun(folder: string, files: string[]): Map<number, string> {
  const edits = new Map<number, string>();
  for (const [index, { file, output, labels, digests }] of earlierFrames(folder).slice(0, files.length).entries()) {
    for (const name of [output, labels]) {
      const path = name && join(folder, basename(name));
      if (!path || !existsSync(path)) continue;
      if (createHash('sha256').update(readFileSync(path)).digest('hex') === digests[name]) continue;
      const refuse = (cause: string): CoalignError =>
        new CoalignError('output', `${path}: it has been edited, and ${cause}; move it, or write elsewhere`);
      if (resolve(file) !== resolve(files[index])) throw refuse(`belongs to ${file}`);
      if (labels && name !== labels) throw refuse(`only edits to ${labels} can be kept`);
      edits.set(index, path);
    }
  }
  return edits;
}
