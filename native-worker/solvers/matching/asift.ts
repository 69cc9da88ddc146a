// SIFT survives about 40° of slant. For more, one picture is foreshortened until it resembles the other,
// as Morel and Yu proposed (ASIFT, 2009), though here with a single amount of tilt.
import { compose, invert, multiply, project, translation } from '../../api/geometry.ts';
import { Arena } from '../../parallel/index.ts';
import { filter, gaussianTaps } from '../imaging/filter.ts';
import type { Plane } from '../imaging/raster.ts';
import { warpPlane } from '../imaging/warp.ts';
import { boxAround, cornersOf, wholeOf } from '../motion/models.ts';
import { detectSift, type SiftFeatures } from './sift.ts';

/** The directions, in radians, along which a picture is foreshortened. */
export const TILT_DIRECTIONS = [0, 1, 2, 3].map((step) => (step * Math.PI) / 4);

/** The foreshortening of a wall seen 60° from the side. */
const TILT = 2;
const FEATURE_COUNT = 1200;

/** Detects SIFT keypoints in the picture foreshortened along `direction`, and gives their places in the original. */
export function tiltedFeatures(plane: Plane, direction: number): SiftFeatures {
  using arena = new Arena();
  const [cosine, sine] = [Math.cos(direction), Math.sin(direction)];
  const rotation = [cosine, sine, 0, -sine, cosine, 0, 0, 0, 1];
  const box = boxAround(cornersOf(wholeOf(plane)).map((corner) => project(rotation, corner)));
  const unrotate = multiply(invert(rotation), translation(box.x, box.y));
  const rotated = warpPlane(arena, plane, unrotate, { width: Math.ceil(box.width), height: Math.ceil(box.height) });

  const across = gaussianTaps(0.6 * Math.sqrt(TILT ** 2 - 1));
  const smoothed = filter(
    arena,
    rotated,
    across,
    across.map((_, i) => Number(2 * i + 1 === across.length)),
  );
  const widen = [TILT, 0, 0, 0, 1, 0, 0, 0, 1];
  const view = warpPlane(arena, smoothed, widen, { width: Math.ceil(rotated.width / TILT), height: rotated.height });

  const { keypoints, descriptors } = detectSift(view, FEATURE_COUNT);
  const toOriginal = compose(unrotate, widen);
  return {
    descriptors,
    keypoints: keypoints.map((keypoint) => ({ ...keypoint, position: project(toOriginal, keypoint.position) })),
  };
}
