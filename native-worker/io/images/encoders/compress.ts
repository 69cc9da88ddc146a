import { availableParallelism } from 'node:os';
import { promisify } from 'node:util';
import { constants, deflate, deflateRaw, type ZlibOptions } from 'node:zlib';
import type { Samples } from '../../../solvers/imaging/raster.ts';
import type { ImageStream } from '../image.ts';

/**
 * A photograph's differences are noise with few repeats, so searching for matches beyond runs costs several times
 * the time and saves next to nothing. One output chunk holds a whole band, so zlib's thread never waits for ours.
 */
const settings = (bytes: Uint8Array): ZlibOptions => ({ strategy: constants.Z_RLE, chunkSize: bytes.length + 65536 });

/** A complete zlib stream. */
export const compressWhole = (bytes: Uint8Array): Promise<Buffer> => promisify(deflate)(bytes, settings(bytes));

/** Deflate blocks that end on a byte and leave the stream open, so that parts made apart can be joined. */
export const compressPart = (bytes: Uint8Array): Promise<Buffer> =>
  promisify(deflateRaw)(bytes, { ...settings(bytes), finishFlush: constants.Z_SYNC_FLUSH });

/** Writes each sample of a row less the one `step` before it: PNG's Sub filter and TIFF's horizontal predictor. */
export function differences(row: Samples, step: number, target: Samples): void {
  for (let index = 0; index < step; index++) target[index] = row[index];
  for (let index = step; index < row.length; index++) target[index] = row[index] - row[index - step];
}

/** Compresses several bands at once on zlib's threads, and yields them in order. `start` must copy its band. */
export async function* compressBands(
  bands: ImageStream['bands'],
  start: (band: Samples) => Promise<Buffer>,
): AsyncGenerator<Buffer> {
  const inFlight = Math.min(availableParallelism(), 4) + 1;
  const queue: Promise<Buffer>[] = [];
  for await (const band of bands) {
    queue.push(start(band));
    if (queue.length === inFlight) yield* queue.splice(0, 1);
  }
  yield* queue;
}
