import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import type { Original } from '../api/engine.ts';
import { probePhoto } from '../io/decode.ts';

export async function inspect(file: string): Promise<Original> {
  const { width, height, format, depth } = await probePhoto(file);
  const digest = createHash('sha256');
  await pipeline(createReadStream(file), digest);
  return { hash: digest.digest('hex'), width, height, format, depth };
}
