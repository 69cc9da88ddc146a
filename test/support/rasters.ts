import { WHITE } from '../../native-worker/io/images/convert.ts';
import { SAMPLE_TYPES } from '../../native-worker/io/images/image.ts';
import { Random } from '../../native-worker/solvers/random.ts';

/** A raster whose samples are `shade(x, y, channel)`, from 0 for black to 1 for white. */
export function paint({ width, height, channels = 3, depth = 8 }, shade) {
  const data = new SAMPLE_TYPES[depth](width * height * channels);
  for (let index = 0; index < data.length; index++) {
    const pixel = Math.floor(index / channels);
    const value = shade(pixel % width, Math.floor(pixel / width), index % channels);
    data[index] = depth === 32 ? value : Math.round(Math.min(Math.max(value, 0), 1) * WHITE[depth]);
  }
  return { width, height, channels, data };
}

export function noise(layout, seed = 1) {
  const random = new Random(seed);
  return paint(layout, () => random.uniform());
}

export const pixelAt = ({ width, channels, data }, x, y) => [
  ...data.subarray((y * width + x) * channels, (y * width + x + 1) * channels),
];

/** The largest difference between two arrays; infinite if their lengths differ. */
export function largestDifference(found, expected) {
  let largest = found.length === expected.length ? 0 : Infinity;
  for (let index = 0; index < found.length; index++)
    largest = Math.max(largest, Math.abs(found[index] - expected[index]));
  return largest;
}

/** Every depth with every number of channels. */
export const LAYOUTS = [8, 16, 32].flatMap((depth) => [1, 2, 3, 4].map((channels) => ({ depth, channels })));
