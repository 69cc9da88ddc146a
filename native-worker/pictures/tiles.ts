import { statSync } from 'node:fs';
import { LRUCache } from 'lru-cache';
import type { TileAddress } from '../api/tiles.ts';
import { decodeForDisplay } from '../io/images/decode.ts';
import { locate } from '../io/images/pages.ts';
import { Pyramid } from './pyramid.ts';

let cache: LRUCache<string, Pyramid> | undefined;

function cacheOf(megabytes: number): LRUCache<string, Pyramid> {
  const maxSize = megabytes * 2 ** 20;
  // However large they are, the two pictures being compared must both stay.
  const sizeCalculation = ({ bytes }: Pyramid): number => Math.ceil(Math.min(bytes, maxSize / 2));
  return cache?.maxSize === maxSize ? cache : (cache = new LRUCache({ maxSize, sizeCalculation }));
}

export async function readTile(file: string, address: TileAddress, cacheMegabytes = 512): Promise<Uint8Array> {
  const pyramids = cacheOf(cacheMegabytes);
  const key = `${statSync(locate(file).file, { throwIfNoEntry: false })?.mtimeMs} ${file}`;
  const pyramid = pyramids.get(key) ?? new Pyramid(await decodeForDisplay(file));
  pyramids.set(key, pyramid);
  return pyramid.tile(address);
}
