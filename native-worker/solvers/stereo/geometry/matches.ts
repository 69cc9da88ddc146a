// Keypoints that two photographs share, and those of them that one rigid scene explains.
import { distance, type Point, project, type Size, sizeWithin } from '../../../api/geometry.ts';
import { fundamentalMatrices } from '../../fitting/families/two-views.ts';
import { matchPhotos } from '../../fitting/photo-points.ts';
import { allRows, pointsOf, rowOf } from '../../fitting/points.ts';
import type { Raster } from '../../imaging/raster.ts';
import type { Monitor } from '../../monitor.ts';
import { ransac } from '../../motion/ransac.ts';
import type { Correspondence } from '../../motion/fit.ts';
import type { Random } from '../../random.ts';

export interface StereoMatches {
  /** The matches are in the photographs' pixels, with the surest first. */
  pairs: Correspondence[];
  /** The side of a pixel of the size that was searched. */
  pixel: number;
  /** The second photograph is turned by this many radians. */
  roll: number;
}

/** Fewer say nothing about the cameras. */
export const FEWEST_MATCHES = 15;

const MATCHED_PIXELS = 500_000;
const MOST_MATCHES = 1500;
/** A match is kept if so many of its nearest neighbours move as it does. */
const [NEIGHBOURS, SUPPORTERS] = [6, 2];
/** The steepest change of motion between supporters, in pixels for each pixel between them. */
const SHEAR = 0.2;

const squaredDistance = (a: Point, b: Point): number => (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2;

function nearestTo(own: number, pairs: Correspondence[]): number[] {
  const nearest: { other: number; gap: number }[] = [];
  for (let other = 0; other < pairs.length; other++) {
    const gap = squaredDistance(pairs[own].from, pairs[other].from);
    if (other === own || gap >= (nearest[NEIGHBOURS - 1]?.gap ?? Infinity)) continue;
    nearest.splice(nearest.findLastIndex((each) => each.gap <= gap) + 1, 0, { other, gap });
  }
  return nearest.slice(0, NEIGHBOURS).map(({ other }) => other);
}

function supported(all: Correspondence[], size: Size, pixel: number, random: Random): StereoMatches {
  const rough = ransac(all, 'similarity', 0.05 * Math.max(size.width, size.height), random)?.matrix;
  if (!rough) return { pairs: [], pixel, roll: 0 };
  const residuals = all.map(({ from, to }): Point => {
    const [x, y] = project(rough, from);
    return [to[0] - x, to[1] - y];
  });
  const pairs = all.filter(({ from }, own) => {
    const agrees = (other: number): boolean =>
      distance(residuals[own], residuals[other]) <= 2 * pixel + SHEAR * distance(from, all[other].from);
    return nearestTo(own, all).filter(agrees).length >= SUPPORTERS;
  });
  return { pairs, pixel, roll: Math.atan2(rough[3], rough[0]) };
}

export function findMatches(first: Raster, second: Raster, random: Random, monitor: Monitor): StereoMatches {
  const { points } = matchPhotos(first, second, monitor, MATCHED_PIXELS);
  const all = allRows({ count: Math.min(points.count, MOST_MATCHES) }).map((row): Correspondence => {
    const [x, y, u, v] = rowOf(points, row);
    return { from: [x, y], to: [u, v] };
  });
  return supported(all, first, second.width / sizeWithin(second, MATCHED_PIXELS).width, random);
}

const TRIALS = 300;
/** These are the inlier thresholds, in searched pixels, of an epipolar line and of a homography. */
const [OFF_LINE, OFF_PLANE] = [0.8, 1.5];
const LEAST_PARALLAX_SHARE = 0.04;

/** The matches that share a fundamental matrix, by RANSAC with each new best refitted. */
export function epipolarInliers({ pairs, pixel }: StereoMatches, random: Random): Correspondence[] {
  const rows = pairs.map(({ from, to }) => [...from, ...to]);
  const surface = fundamentalMatrices(pointsOf(rows, 4));
  const all = allRows({ count: pairs.length });
  const inliersOf = (members: number[]): number[] => {
    const matrix = surface.solve(members);
    const squares = matrix && surface.squaredDistances(matrix, all);
    return squares ? all.filter((row) => squares[row] <= (OFF_LINE * pixel) ** 2) : [];
  };
  let best: number[] = [];
  for (let trial = 0; trial < TRIALS; trial++) {
    let inliers = inliersOf(Array.from({ length: surface.sampleSize }, () => random.index(pairs.length)));
    for (; inliers.length > best.length; inliers = inliersOf(inliers)) best = inliers;
  }
  return best.map((row) => pairs[row]);
}

/** Whether enough of the matches lie off the plane that explains the most. */
export function hasParallax(pairs: Correspondence[], pixel: number, random: Random): boolean {
  const onPlane = ransac(pairs, 'homography', OFF_PLANE * pixel, random)?.inliers.length ?? 0;
  return pairs.length - onPlane >= Math.max(FEWEST_MATCHES / 2, LEAST_PARALLAX_SHARE * pairs.length);
}
