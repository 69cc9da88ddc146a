import { type Box, compose, invert, type Matrix3, type Point, project, type Size } from '../../api/geometry.ts';
import { boxAround, cornersOf, wholeOf } from '../motion/models.ts';
import type { Picture } from './picture.ts';

/** The part of a reference to align on. */
export interface AlignmentRegion {
  /** The bytes are in shared memory, and zero leaves a pixel out. */
  mask: Size & { data: Uint8Array };
  /** This box holds every pixel that is not left out. */
  bounds: Box;
  /** This takes a pixel of the reference to the mask, which may have been drawn on another frame. */
  toMask: Matrix3;
}

export interface PicturePair<Pixels = Picture> {
  reference: Pixels;
  frame: Pixels;
  region?: AlignmentRegion;
}

export function inRegion({ mask, toMask }: AlignmentRegion, point: Point): boolean {
  const [x, y] = project(toMask, point).map(Math.round);
  return x >= 0 && x < mask.width && mask.data[y * mask.width + x] > 0;
}

/** The part of `within` that can hold `box` once `matrix` has moved it; its sides may be zero. */
function clipTo(within: Box, box: Box, matrix: Matrix3): Box {
  const corners = cornersOf(box);
  const depths = corners.map(([x, y]) => matrix[6] * x + matrix[7] * y + matrix[8]);
  // A box that reaches past the horizon has no bounds.
  if (!(Math.min(...depths) * Math.max(...depths) > 0)) return within;
  const moved = boxAround(corners.map((corner) => project(matrix, corner)));
  const [x, y] = [Math.max(within.x, Math.floor(moved.x)), Math.max(within.y, Math.floor(moved.y))];
  const right = Math.min(within.x + within.width, Math.ceil(moved.x + moved.width));
  const bottom = Math.min(within.y + within.height, Math.ceil(moved.y + moved.height));
  return { x, y, width: Math.max(right - x, 0), height: Math.max(bottom - y, 0) };
}

/** The box of the reference that is to be aligned. */
export function areaOf({ reference, region }: PicturePair): Box {
  return region ? clipTo(wholeOf(reference), region.bounds, invert(region.toMask)) : wholeOf(reference);
}

/** The box of the reference that is to be aligned and that the frame shows. */
export function overlapOf(pair: PicturePair, matrix: Matrix3): Box {
  return clipTo(areaOf(pair), wholeOf(pair.frame), compose(invert(matrix)));
}
