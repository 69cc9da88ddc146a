import { Arena, parallel } from '../../parallel/index.ts';
import type { Correspondence } from '../motion/fit.ts';
import type { SiftFeatures } from './sift.ts';

export interface FeatureMatch extends Correspondence {
  /** The distance to the nearest descriptor over that to the next; lower is surer. */
  ratio: number;
}

/**
 * Matches each keypoint to its nearest descriptor, by brute force, and keeps those that pass Lowe's ratio test
 * (section 7.1 of his paper, where `maxRatio` is 0.8), surest first. No place is used twice.
 */
export function matchFeatures(first: SiftFeatures, second: SiftFeatures, maxRatio = 0.85): FeatureMatch[] {
  if (second.keypoints.length < 2) return [];
  using arena = new Arena();
  const [nearest, ratios] = [arena.i32(first.keypoints.length), arena.f64(first.keypoints.length)];
  const [queries, candidates] = [arena.share(first.descriptors), arena.share(second.descriptors)];
  parallel.nearestDescriptors(
    first.keypoints.length,
    32,
    queries,
    candidates,
    second.keypoints.length,
    nearest,
    ratios,
  );
  const matches = first.keypoints.map(({ position }, i) => ({
    from: position,
    to: second.keypoints[nearest[i]].position,
    ratio: ratios[i],
  }));
  return oneToOne(matches.filter(({ ratio }) => ratio < maxRatio).sort((a, b) => a.ratio - b.ratio));
}

/** Drops pairs that reuse an earlier pair's place: a motion that collapses the picture would fit them all. */
export function oneToOne<Match extends Correspondence>(pairs: Match[]): Match[] {
  const used = new Set<string>();
  return pairs.filter(({ from, to }) => {
    const places = [from, to].map(([x, y], side) => `${side} ${Math.round(x)} ${Math.round(y)}`);
    if (places.some((place) => used.has(place))) return false;
    for (const place of places) used.add(place);
    return true;
  });
}
