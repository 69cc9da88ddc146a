// A picture is shown from a pyramid: each level halves the one before, so a pixel of level n covers 2ⁿ of level 0.
import type { Box, Size } from './geometry.ts';

export const TILE_SIDE = 512;

/** This level and the coarser ones, which show a large photograph whole, are the quickest to get. */
export const QUICK_LEVEL = 2;

export interface TileAddress {
  level: number;
  column: number;
  row: number;
}

export const levelSize = ({ width, height }: Size, level: number): Size => ({
  width: Math.ceil(width / 2 ** level),
  height: Math.ceil(height / 2 ** level),
});

/** The first level that fits in one tile. */
export const topLevel = ({ width, height }: Size): number =>
  Math.max(0, Math.ceil(Math.log2(Math.max(width, height) / TILE_SIDE)));

/** The tile in its level's pixels, with one more on each inner side so that neighbours interpolate without a seam. */
export function paddedTileBox(picture: Size, { level, column, row }: TileAddress): Box {
  const { width, height } = levelSize(picture, level);
  const x = Math.max(column * TILE_SIDE - 1, 0);
  const y = Math.max(row * TILE_SIDE - 1, 0);
  return {
    x,
    y,
    width: Math.min((column + 1) * TILE_SIDE + 1, width) - x,
    height: Math.min((row + 1) * TILE_SIDE + 1, height) - y,
  };
}
