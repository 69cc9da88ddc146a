import { CoalignError } from '../../native-worker/api/errors.ts';
import type { Engine } from './engine.ts';
import { fileNameOf } from './names.ts';
import type { Project } from './project.ts';

/** Returns an engine whose work counts as the job's progress from `from` to `to`, which never goes back. */
export function partOf(engine: Engine, from: number, to: number, stage?: string): Engine {
  let reached = 0;
  const progress: Engine['progress'] = (own) => {
    reached = Math.max(reached, own.fraction);
    engine.progress({ stage: stage ?? own.stage, fraction: from + (to - from) * reached });
  };
  return { ...engine, progress, run: (request, own = progress) => engine.run(request, own) };
}

const failsAlone = (error: unknown): error is CoalignError =>
  error instanceof CoalignError && (error.kind === 'input' || error.kind === 'memory');

/**
 * Works on each photograph in turn, and returns why any failed.
 * One that can't be read, or that is too large, fails alone unless they all do.
 */
export async function eachPhoto<Item extends { imageId: number }>(
  project: Project,
  engine: Engine,
  items: Item[],
  work: (item: Item, engine: Engine) => Promise<unknown>,
): Promise<Map<Item, string>> {
  const failures = new Map<Item, string>();
  for (const [index, item] of items.entries()) {
    const stage = fileNameOf(project.image(item.imageId));
    const part = partOf(engine, index / items.length, (index + 1) / items.length, stage);
    part.progress({ stage, fraction: 0 });
    try {
      await work(item, part);
    } catch (error) {
      if (!failsAlone(error) || failures.size === items.length - 1) throw error;
      failures.set(item, error.message);
    }
  }
  return failures;
}
