import { basename } from 'node:path';
import { type CoalignError, isInputError } from '../api/errors.ts';
import { probePhoto } from '../io/images/decode.ts';
import type { Monitor } from '../solvers/monitor.ts';
import { each } from './each.ts';
import type { Job } from './job.ts';

export interface EachPhotoOptions<Item, Result> {
  /** It names the stage, as in "Searching". */
  verb: string;
  /** The job fails if fewer photographs than this are good. */
  needed: number;
  /** About how many bytes the work takes for each pixel, beyond the decoded samples and their shared copy. */
  bytesPerPixel: number;
  /** Gives the result of a photograph that is bad input. */
  failed: (item: Item, message: string) => Result;
  /** This is the part of the operation's progress that the work takes, if not all of it. */
  span?: [from: number, to: number];
  /** Set it to false if the results are not yet the operation's own. */
  delivers?: boolean;
}

/** So many headers stand for all. A larger photograph among the rest is run again alone if memory runs out. */
const PROBED = 3;

export async function bytesToPlanOn(files: string[], bytesPerPixel: number): Promise<number> {
  if (files.length < 2) return 0;
  const probed = files.filter((_, index) => index % Math.ceil(files.length / PROBED) === 0);
  const headers = await Promise.allSettled(probed.map(probePhoto));
  const sizes = headers.flatMap((header) => (header.status === 'fulfilled' ? header.value : []));
  return Math.max(
    0,
    ...sizes.map(({ width, height, channels, depth }) => width * height * (bytesPerPixel + (2 * channels * depth) / 8)),
  );
}

/** `each` for photographs that stand alone. Each result is delivered as it comes, and a bad input only warns. */
export async function eachPhoto<Item extends { file: string }, Result>(
  items: Item[],
  job: Job,
  { verb, needed, bytesPerPixel, failed, span = [0, 1], delivers = true }: EachPhotoOptions<Item, Result>,
  work: (item: Item, index: number, monitor: Monitor) => Promise<Result>,
): Promise<Result[]> {
  const files = items.map(({ file }) => file);
  const monitor = job.stage(
    `${verb} ${files.length === 1 ? basename(files[0]) : `${files.length} photographs`}`,
    ...span,
  );
  const errors: CoalignError[] = [];
  const bytes = await bytesToPlanOn(files, bytesPerPixel);
  const results = await each(items, { bytes, monitor }, async (item, index, progress) => {
    const result = await work(item, index, progress).catch((error: unknown) => {
      if (!isInputError(error)) throw error;
      errors[index] = error;
      return failed(item, error.message);
    });
    if (delivers) job.deliver(index, result);
    return result;
  });
  // Warnings wait until the end, so that their order doesn't depend on the threads.
  errors.flat().forEach((error, count) => {
    if (count === items.length - needed) throw error;
    job.warn(error.message);
  });
  return results;
}
