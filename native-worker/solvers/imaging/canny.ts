import { Arena } from '../../parallel/index.ts';
import { filter, gaussianTaps } from './filter.ts';
import type { Plane } from './raster.ts';

/** A pixel whose gradient is stronger than its neighbours' across the edge. */
export interface EdgePixel {
  x: number;
  y: number;
  /** The gradient and its magnitude are in levels for each pixel. */
  dx: number;
  dy: number;
  magnitude: number;
  /** A parabola puts the edge this far from the pixel, along the axis on which the gradient is larger. */
  offset: number;
}

/**
 * The first two steps of Canny's detector (1986): derivatives of a Gaussian of deviation `sigma`, and non-maximum
 * suppression. It leaves out gradients weaker than `threshold`, and pixels within `margin` of the border.
 */
export function edgePixels(grey: Plane, sigma: number, threshold: number, margin: number): EdgePixel[] {
  const { width, height } = grey;
  using arena = new Arena();
  const smooth = gaussianTaps(sigma);
  const derivative = smooth.map((tap, i) => (tap * (i - (smooth.length - 1) / 2)) / sigma ** 2);
  const [dx, dy] = [filter(arena, grey, derivative, smooth).data, filter(arena, grey, smooth, derivative).data];
  const magnitudes = new Float32Array(dx.length);
  for (let pixel = 0; pixel < dx.length; pixel++) magnitudes[pixel] = Math.sqrt(dx[pixel] ** 2 + dy[pixel] ** 2);
  const edges: EdgePixel[] = [];
  for (let y = margin; y < height - margin; y++) {
    for (let x = margin, pixel = y * width + x; x < width - margin; x++, pixel++) {
      const magnitude = magnitudes[pixel];
      const step = Math.abs(dx[pixel]) > Math.abs(dy[pixel]) ? 1 : width;
      const before = magnitudes[pixel - step];
      const after = magnitudes[pixel + step];
      if (!(magnitude >= threshold && magnitude > before && magnitude >= after)) continue;
      const offset = (after - before) / (2 * (2 * magnitude - before - after));
      edges.push({ x, y, dx: dx[pixel], dy: dy[pixel], magnitude, offset });
    }
  }
  return edges;
}
