import { Arena, parallel } from '../../parallel/index.ts';
import type { Correspondence } from '../motion/fit.ts';
import type { SiftFeatures } from './sift.ts';

export interface FeatureMatch extends Correspondence {
  /** The distance to the nearest descriptor over that to the next; lower is surer. */
  ratio: number;
}

/** Pairs each keypoint with its look-alike where that is distinct, surest first. No place is used twice. */
export function matchFeatures(first: SiftFeatures, second: SiftFeatures, maxRatio = 0.85): FeatureMatch[] {
  if (second.keypoints.length < 2) return [];
  using arena = new Arena();
  const nearest = arena.i32(3 * first.keypoints.length);
  const [queries, candidates] = [arena.share(first.descriptors), arena.share(second.descriptors)];
  parallel.nearestDescriptors(first.keypoints.length, 32, queries, candidates, second.keypoints.length, nearest);
  const matches = first.keypoints.map(({ position }, i) => ({
    from: position,
    to: second.keypoints[nearest[3 * i]].position,
    ratio: Math.sqrt(nearest[3 * i + 1] / nearest[3 * i + 2]),
  }));
  return oneToOne(matches.filter(({ ratio }) => ratio < maxRatio).sort((a, b) => a.ratio - b.ratio));
}

/** Drops pairs that reuse an earlier pair's place: a motion that collapses the picture would fit them all. */
export function oneToOne<Pair extends Correspondence>(pairs: Pair[]): Pair[] {
  const used = new Set<string>();
  return pairs.filter(({ from, to }) => {
    const places = [from, to].map(([x, y], side) => `${side} ${Math.round(x)} ${Math.round(y)}`);
    if (places.some((place) => used.has(place))) return false;
    for (const place of places) used.add(place);
    return true;
  });
}
