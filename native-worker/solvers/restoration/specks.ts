import type { Size } from '../../api/geometry.ts';

/** A speck stands out by at least this many deviations of the noise. */
const LEAST_CONTRAST = 3;

/**
 * Finds the pixels that lie far outside the range of their eight neighbours: by more than noise explains, and by more
 * than that range itself, which spares the tip of a star. Each is given with the middle of the range.
 */
export function findSpecks(values: Float32Array, { width, height }: Size, noise: number): Map<number, number> {
  const specks = new Map<number, number>();
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0; x < width; x++, pixel++) {
      let [lowest, highest] = [Infinity, -Infinity];
      for (let row = Math.max(y - 1, 0); row < Math.min(y + 2, height); row++) {
        for (let column = Math.max(x - 1, 0); column < Math.min(x + 2, width); column++) {
          if (row === y && column === x) continue;
          lowest = Math.min(lowest, values[row * width + column]);
          highest = Math.max(highest, values[row * width + column]);
        }
      }
      const contrast = Math.max(values[pixel] - highest, lowest - values[pixel]);
      if (lowest <= highest && contrast > Math.max(LEAST_CONTRAST * noise, highest - lowest))
        specks.set(pixel, (lowest + highest) / 2);
    }
  }
  return specks;
}
