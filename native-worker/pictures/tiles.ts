import { statSync } from 'node:fs';
import { LRUCache } from 'lru-cache';
import type { TileAddress } from '../api/tiles.ts';
import { decodeForDisplay } from '../io/decode.ts';
import { locate } from '../io/pages.ts';
import { Pyramid } from './pyramid.ts';

const BUDGET_BYTES = 512 * 2 ** 20;

const pyramids = new LRUCache<string, Pyramid>({
  maxSize: BUDGET_BYTES,
  // However large they are, the two pictures being compared must both stay.
  sizeCalculation: ({ bytes }) => Math.ceil(Math.min(bytes, BUDGET_BYTES / 2)),
});

export async function readTile(file: string, address: TileAddress): Promise<Uint8Array> {
  const key = `${statSync(locate(file).file, { throwIfNoEntry: false })?.mtimeMs} ${file}`;
  const pyramid = pyramids.get(key) ?? new Pyramid(await decodeForDisplay(file));
  pyramids.set(key, pyramid);
  return pyramid.tile(address);
}
