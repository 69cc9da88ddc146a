import { area, intersect, padded } from '../../api/boxes.ts';
import type { Box, Size } from '../../api/geometry.ts';
import type { RestoreMethod } from '../../tools/restore/api/restore.ts';
import { wholeOf } from '../motion/models.ts';

const SIDE = 256;
/** A pixel's data cost holds it so firmly that a cut this far away hardly reaches it. */
const MARGIN = 12;

export const TILE_SIDE = SIDE + 2 * MARGIN;

/** Moves find only a local minimum in any case. The other methods promise more, and see the whole picture. */
export const isTiled = (method: RestoreMethod): boolean => method === 'expansion' || method === 'swap';

/** `outer` is solved, and `inner` is kept. */
export interface OverlappingTile {
  inner: Box;
  outer: Box;
}

export function tilesOf(size: Size, method: RestoreMethod): OverlappingTile[] {
  const whole = wholeOf(size);
  if (!isTiled(method)) return [{ inner: whole, outer: whole }];
  const tiles: OverlappingTile[] = [];
  for (let y = 0; y < size.height; y += SIDE) {
    for (let x = 0; x < size.width; x += SIDE) {
      const inner = intersect({ x, y, width: SIDE, height: SIDE }, whole);
      tiles.push({ inner, outer: intersect(padded(inner, MARGIN), whole) });
    }
  }
  return tiles;
}

/** A copy of the values in a box, out of rows of this width. */
export function cropValues<Values extends Uint8Array | Float32Array>(
  values: Values,
  { width }: Size,
  box: Box,
): Values {
  const crop = new (values.constructor as new (length: number) => Values)(area(box));
  for (let y = 0; y < box.height; y++) {
    const from = (box.y + y) * width + box.x;
    crop.set(values.subarray(from, from + box.width), y * box.width);
  }
  return crop;
}
