// Canny's edges, which stand in for the meaningful level lines of Desolneux, Moisan and Morel.
import { Arena } from '../../../parallel/index.ts';
import { filter, gaussianTaps } from '../../imaging/filter.ts';
import { greyOf, type View } from '../views.ts';

const BLUR = 1;
/** In levels for each pixel. A contour starts where the slope is strong, and carries on while it is not weak. */
const [WEAK, STRONG] = [3, 8];

/** 1 on the view's contours. */
export function contoursOf(view: View): Uint8Array {
  const { width, height } = view;
  using arena = new Arena();
  const grey = greyOf(arena, view);
  const smooth = gaussianTaps(BLUR);
  const slope = smooth.map((tap, i) => (tap * (i - (smooth.length - 1) / 2)) / BLUR ** 2);
  const [across, down] = [filter(arena, grey, slope, smooth).data, filter(arena, grey, smooth, slope).data];
  const steepness = across.map((value, pixel) => Math.sqrt(value * value + down[pixel] * down[pixel]));

  const ridges = new Uint8Array(width * height);
  const pending: number[] = [];
  for (let y = 1; y < height - 1; y++) {
    for (let pixel = y * width + 1; pixel < (y + 1) * width - 1; pixel++) {
      const step = Math.abs(across[pixel]) > Math.abs(down[pixel]) ? 1 : width;
      const own = steepness[pixel];
      if (own < WEAK || own <= steepness[pixel - step] || own < steepness[pixel + step]) continue;
      ridges[pixel] = 1;
      if (own >= STRONG) pending.push(pixel);
    }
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
