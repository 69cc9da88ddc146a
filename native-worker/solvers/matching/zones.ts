import type { Box, Point } from '../../api/geometry.ts';

/** Tells which of `zones` by `zones` equal parts of a box holds a point, counting row by row. */
export function zoneOf(point: Point, box: Box, zones: number): number {
  const column = Math.min(Math.max(Math.floor(((point[0] - box.x) / box.width) * zones), 0), zones - 1);
  return Math.min(Math.max(Math.floor(((point[1] - box.y) / box.height) * zones), 0), zones - 1) * zones + column;
}

/** Sorts whole numbers below 2³¹ and gives their indices, ties in order. A native sort spares a call for each comparison. */
function ascendingOrder(keys: Int32Array): number[] {
  const { length } = keys;
  const packed = new Float64Array(length);
  for (let i = 0; i < length; i++) packed[i] = keys[i] * length + i;
  packed.sort();
  const order: number[] = [];
  for (let i = 0; i < length; i++) order.push(packed[i] % length);
  return order;
}

/** The indices of values that are not negative, from the largest. Such floats are in the order of their bits. */
export const descendingOrder = (values: Float32Array): number[] =>
  ascendingOrder(new Int32Array(values.slice().buffer).map((bits) => 0x7fffffff - bits));

/** Keeps `limit` of the items, which are listed best first. Zones take turns, so that a busy corner can't use them up. */
export function bestEverywhere<Item>(
  items: Item[],
  zone: (item: Item) => number,
  zones: number,
  limit: number,
): Item[] {
  const taken = new Int32Array(zones * zones);
  const ranks = new Int32Array(items.length);
  for (let i = 0; i < items.length; i++) ranks[i] = Math.min(i, taken.length * taken[zone(items[i])]++);
  return ascendingOrder(ranks)
    .slice(0, limit)
    .map((index) => items[index]);
}
