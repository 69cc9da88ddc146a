import { promisify } from 'node:util';
import { constants, deflate, deflateRaw, type ZlibOptions } from 'node:zlib';
import { threadCount } from '../../../parallel/index.ts';
import type { Samples } from '../../../solvers/imaging/raster.ts';
import { bytesOf } from '../image.ts';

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

/** Compresses enough bands at once to keep every core busy, and yields them in order. A band's memory must not be reused. */
export async function* compressBands(
  bands: AsyncIterable<Samples>,
  compress: (bytes: Uint8Array) => Promise<Buffer>,
): AsyncGenerator<Buffer> {
  const queue: Promise<Buffer>[] = [];
  for await (const band of bands) {
    queue.push(compress(bytesOf(band)));
    if (queue.length > 2 * threadCount()) yield* queue.splice(0, 1);
  }
  yield* queue;
}
