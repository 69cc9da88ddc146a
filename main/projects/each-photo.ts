import { availableParallelism, totalmem } from 'node:os';
import type { ImageRow } from '../../db/images.ts';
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

/** This covers the decoded pixels, a pyramid, labels, a matte and an encoder's copy, for each byte of a sample. */
const BYTES_PER_PIXEL = 20;

/** One more photograph than there are threads keeps them busy while another is read or written. */
function widthFor({ limits = {} }: Engine, images: ImageRow[], bytesPerPixel: number): number {
  const { threads = availableParallelism(), memory = 4096 } = limits;
  const budget = Math.min(memory * 2 ** 20, totalmem() / 2);
  const largest = images.reduce((most, { width, height, depth }) => Math.max(most, (width * height * depth) / 8), 1);
  return threads === 1 ? 1 : Math.max(Math.min(threads + 1, Math.floor(budget / (bytesPerPixel * largest))), 1);
}

/** `earlier` resolves once the photographs before this one have ended, for whatever must be done in order. */
type PhotoWork<Item, Value> = (item: Item, engine: Engine, earlier: Promise<unknown>) => Promise<Value>;

/**
 * Works on several photographs at once, so that decoding, solving and encoding overlap. It returns what each gave, and
 * why any failed, both in order. One that can't be read, or that is too large, fails alone unless they all do.
 */
export async function eachPhoto<Item extends { imageId: number }, Value>(
  project: Project,
  engine: Engine,
  items: Item[],
  work: PhotoWork<Item, Value>,
  bytesPerPixel = BYTES_PER_PIXEL,
): Promise<{ values: Value[]; failures: Map<Item, string> }> {
  const images = items.map(({ imageId }) => project.image(imageId));
  const outcomes: ({ value: Value } | { error: CoalignError })[] = [];
  let [done, earlier] = [0, Promise.resolve<unknown>(undefined)];

  async function attempt(index: number, before: Promise<unknown>): Promise<void> {
    let counted = 0;
    const progress: Engine['progress'] = ({ stage, fraction }) => {
      [done, counted] = [done + fraction - counted, fraction];
      engine.progress({ stage, fraction: Math.min(done / items.length, 1) });
    };
    const part = partOf({ ...engine, progress }, 0, 1, fileNameOf(images[index]));
    part.progress({ stage: '', fraction: 0 });
    try {
      outcomes[index] = { value: await work(items[index], part, before) };
    } catch (error) {
      if (!failsAlone(error)) throw error;
      outcomes[index] = { error };
    }
    done += 1 - counted;
  }

  /** Takes photographs from the queue until it is empty. An error that stops the job empties it for the others too. */
  async function drain(queue: number[]): Promise<void> {
    for (let index = queue.shift(); index !== undefined; index = queue.shift()) {
      const attempted = attempt(index, earlier);
      earlier = Promise.allSettled([earlier, attempted]);
      await attempted.catch((error: unknown) => {
        queue.length = 0;
        throw error;
      });
    }
  }

  const queue = [...items.keys()];
  const width = Math.min(widthFor(engine, images, bytesPerPixel), items.length);
  await Promise.all(Array.from({ length: width }, () => drain(queue))).finally(() => earlier);
  // A photograph that ran out of memory beside others may fit alone.
  if (width > 1)
    await drain(outcomes.flatMap((each, index) => ('error' in each && each.error.kind === 'memory' ? index : [])));

  const failed = outcomes.flatMap((each, index) => ('error' in each ? { item: items[index], ...each } : []));
  if (failed.length > 0 && failed.length === items.length) throw failed[0].error;
  const values = outcomes.flatMap((each) => ('value' in each ? [each.value] : []));
  return { values, failures: new Map(failed.map(({ item, error }) => [item, error.message])) };
}
