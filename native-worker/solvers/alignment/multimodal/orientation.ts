// Edges lie in the same places in a thermal and a visible picture, in two stains, or in a print and its negative, but
// with any sign and strength. So they are compared by direction alone: the normalised gradient of Haber and Modersitzki
// (2006), with its angle doubled so that opposite gradients agree.
import { compose, type Matrix3, scaling, type Size } from '../../../api/geometry.ts';
import { Arena, parallel } from '../../../parallel/index.ts';
import { blur, filter, rowsPerChunk } from '../../imaging/filter.ts';
import type { Plane } from '../../imaging/raster.ts';
import { warpPlane } from '../../imaging/warp.ts';
import { middleOf, scaleAt, wholeOf } from '../../motion/models.ts';
import { GRADIENT_ESTIMATORS } from '../direct/gradients.ts';
import { greyOf, type Picture } from '../picture.ts';

/** The cosine and the sine of twice the gradient's angle, times the edge's presence. */
export type OrientationField = [cosines: Plane, sines: Plane];

/** A strong edge has this length, which suits the grey levels that Lucas-Kanade expects. */
export const FULL_EDGE = 100;
/** An edge is half present where its gradient is this share of the picture's mean. */
const SOFTNESS = 0.8;
/** Below this many grey levels a pixel, a gradient is only rounding. */
const LEAST_SOFTNESS = 0.1;
const BLUR = 0.8;

export function orientationField(arena: Arena, grey: Plane): OrientationField {
  using scratch = new Arena();
  const { smooth, derive } = GRADIENT_ESTIMATORS.farid3;
  const [across, down] = [filter(scratch, grey, derive, smooth), filter(scratch, grey, smooth, derive)];
  const rows = scratch.f32(2 * grey.height);
  parallel.sumMagnitudes(grey.height, rowsPerChunk(grey.width), grey.width, across.data, down.data, rows);
  const totals = [0, 0];
  for (let at = 0; at < rows.length; at++) totals[at & 1] += rows[at];
  const softness = Math.max((SOFTNESS * totals[0]) / totals[1] || 0, LEAST_SOFTNESS);
  parallel.doubleAngles(grey.data.length, 1 << 15, across.data, down.data, softness, FULL_EDGE);
  return [blur(arena, across, BLUR), blur(arena, down, BLUR)];
}

/** The field of a picture as it appears on a grid, whose pixels `toPicture` takes to the full-size picture. */
export function orientationsOnGrid(arena: Arena, picture: Picture, toPicture: Matrix3, grid: Size): OrientationField {
  using scratch = new Arena();
  const level = Math.max(Math.floor(Math.log2(scaleAt(toPicture, middleOf(wholeOf(grid)))) + 0.25), 0) || 0;
  const matrix = compose(scaling(2 ** -level), toPicture);
  return orientationField(arena, warpPlane(scratch, greyOf(picture).at(level), matrix, grid));
}
