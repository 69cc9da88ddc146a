// Canny's edges, which stand in for the meaningful level lines of Desolneux, Moisan and Morel.
import { Arena } from '../../../parallel/index.ts';
import { edgePixels } from '../../imaging/canny.ts';
import { greyOf, type StereoView } from '../views.ts';

const BLUR = 1;
/** A contour starts where the gradient is strong, and carries on while it is not weak. Both are in levels for each pixel. */
const [WEAK, STRONG] = [3, 8];

/** Returns 1 on the view's contours, by hysteresis thresholding. */
export function contoursOf(view: StereoView): Uint8Array {
  const { width, height } = view;
  using arena = new Arena();
  const ridges = new Uint8Array(width * height);
  const pending: number[] = [];
  for (const { x, y, magnitude } of edgePixels(greyOf(arena, view), BLUR, WEAK, 1)) {
    ridges[y * width + x] = 1;
    if (magnitude >= STRONG) pending.push(y * width + x);
  }
  const contours = new Uint8Array(width * height);
  const steps = [1, width - 1, width, width + 1].flatMap((step) => [step, -step]);
  for (let pixel; (pixel = pending.pop()) !== undefined;) {
    if (contours[pixel]) continue;
    contours[pixel] = 1;
    for (const step of steps) if (ridges[pixel + step]) pending.push(pixel + step);
  }
  return contours;
}
