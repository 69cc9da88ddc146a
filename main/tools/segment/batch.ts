import { isInputError } from '../../../native-worker/api/errors.ts';
import type { Draft } from './api.ts';
import type { Engine } from '../../projects/engine.ts';
import { fileNameOf } from '../../projects/names.ts';
import type { Project } from '../../projects/project.ts';

/**
 * Works on each photograph in turn, counting progress in photographs, and returns why any failed.
 * A bad file fails alone, unless they all do.
 */
export async function eachDraft(
  project: Project,
  engine: Engine,
  drafts: Draft[],
  work: (draft: Draft, engine: Engine) => Promise<void>,
): Promise<string[]> {
  const failures: string[] = [];
  for (const [index, draft] of drafts.entries()) {
    const stage = fileNameOf(project.image(draft.imageId));
    engine.progress({ stage, fraction: index / drafts.length });
    try {
      await work(draft, { ...engine, run: (request) => engine.run(request, () => undefined) });
    } catch (error) {
      if (!isInputError(error) || failures.length === drafts.length - 1) throw error;
      failures.push(error.message);
    }
  }
  return failures;
}
