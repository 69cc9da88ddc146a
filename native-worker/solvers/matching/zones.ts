import type { Box, Point } from '../../api/geometry.ts';

/** Tells which of `zones` by `zones` equal parts of a box holds a point, counting row by row. */
export function zoneOf([x, y]: Point, box: Box, zones: number): number {
  const part = (share: number): number => Math.min(Math.max(Math.floor(share * zones), 0), zones - 1);
  return part((y - box.y) / box.height) * zones + part((x - box.x) / box.width);
}

/** Keeps `limit` of the items, which are listed best first. Zones take turns, so that a busy corner can't use them up. */
export function bestEverywhere<Item>(
  items: Item[],
  zone: (item: Item) => number,
  zones: number,
  limit: number,
): Item[] {
  const taken = new Int32Array(zones * zones);
  const ranked = items.map((item, overall) => ({ item, rank: Math.min(overall, taken.length * taken[zone(item)]++) }));
  return ranked
    .sort((a, b) => a.rank - b.rank)
    .slice(0, limit)
    .map(({ item }) => item);
}
