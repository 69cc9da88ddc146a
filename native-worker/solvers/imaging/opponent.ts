// Opponent colour: brightness, one primary against another, and those two against the third. Shading and detail lie
// mostly along the first axis, and what a thing is made of along the other two.
import { Arena, parallel } from '../../parallel/index.ts';

const AXES = {
  blue: [
    [1, 1, 1],
    [1, -1, 0],
    [1, 1, -2],
  ],
  green: [
    [1, 1, 1],
    [1, 0, -1],
    [1, -2, 1],
  ],
};

/**
 * The three axes as weights of red, green and blue, each over its divisor. `third` is the primary that the last axis
 * opposes to the others. Without divisors the axes are orthonormal, and for green they are the three-point DCT.
 */
export const opponentAxes = (third: keyof typeof AXES, divisors?: number[]): number[][] =>
  AXES[third].map((axis, index) => axis.map((weight) => weight / (divisors?.[index] ?? Math.hypot(...axis))));

/** Writes a plane for each axis from interleaved 8-bit RGB. The planes are in shared memory. */
export function projectColours(rgb: Uint8Array, axes: number[][], planes: Float32Array[]): void {
  using scratch = new Arena();
  const pixels = scratch.share(rgb);
  axes.forEach(([red, green, blue], index) =>
    parallel.projectRgb8(rgb.length / 3, 1 << 16, pixels, red, green, blue, planes[index]),
  );
}
