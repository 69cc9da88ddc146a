import { quantile } from '../statistics.ts';
import type { Points } from './points.ts';

/** Where outliers may fall, and what noise is believable, in the units of the points. */
export interface PointDomain {
  /** The size for matches is that of the second image. */
  width: number;
  height: number;
  leastNoise: number;
  mostNoise: number;
}

/** The range of a column, judged without its ends so that one wild value can't change it. */
function spanOf({ values, dimensions }: Points, column: number): number {
  const own = Array.from(values.filter((_, at) => at % dimensions === column));
  const inner = (quantile(own, 0.99) - quantile(own, 0.01)) / 0.98;
  return inner || quantile(own, 1) - quantile(own, 0);
}

/** The last decimal place that the values use. Without it, whole numbers would form perfect lines. */
function resolutionOf({ values }: Points): number {
  const isMultiple = (value: number, step: number): boolean => Math.abs(value / step - Math.round(value / step)) < 1e-6;
  return [1, 0.1, 0.01, 0.001].find((step) => values.every((value) => isMultiple(value, step))) ?? 0;
}

/** The least and the most noise, as shares of the longer side. Keypoints are neither exact nor far out. */
const NOISE = { points: [1e-6, 0.03], matches: [1e-4, 0.012] };

export function domainOf(points: Points): PointDomain {
  const [width, height] = [spanOf(points, points.dimensions - 2), spanOf(points, points.dimensions - 1)];
  const side = Math.max(width, height);
  const [least, mostNoise] = NOISE[points.dimensions === 4 ? 'matches' : 'points'].map((share) => share * side);
  const rounding = Math.min(resolutionOf(points) / Math.sqrt(12), mostNoise / 4);
  return { width, height, leastNoise: Math.max(rounding, least), mostNoise };
}

/** The area of the domain, widened if need be: the points of one line span a box no wider than their noise. */
export function areaOf({ width, height }: PointDomain): number {
  const side = Math.max(width, height);
  return side * Math.max(Math.min(width, height), side / 3);
}
