import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import type { Inspection } from '../host/protocol.ts';
import { probePhoto } from '../io/images/decode.ts';
import { captureTime } from '../io/metadata/exif.ts';
import { withPages } from '../io/images/pages.ts';

async function describePages(file: string): Promise<Inspection['pages']> {
  const names = withPages([file]);
  if (names.length === 1) return undefined;
  const pages = [];
  for (const name of names) {
    const { width, height, depth } = await probePhoto(name);
    pages.push({ width, height, depth });
  }
  return pages;
}

export async function inspect(file: string): Promise<Inspection> {
  const { width, height, format, depth, exif, source } = await probePhoto(file);
  const digest = createHash('sha256');
  await pipeline(createReadStream(source.file, { highWaterMark: 1 << 20 }), digest);
  const hash = digest.digest('hex');
  return { hash, width, height, format, depth, taken: captureTime(exif), pages: await describePages(file) };
}
