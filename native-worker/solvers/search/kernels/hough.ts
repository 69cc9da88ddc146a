// The votes and the matrix Hough transform of section 3.3 of Kim's paper.
import { nth } from '../../../parallel/kernels/struct';
import { intAt, setInt } from '../../imaging/kernels/lanes';
import { CELL, FeatureMap, ORIENTATION } from './feature-distance';

/** A vote, or the weighted mean of some. The rotation is given by its cosine and sine. */
@unmanaged
export class HoughVote {
  x: f64;
  y: f64;
  cosine: f64;
  sine: f64;
  weight: f64;
  part: i32;
}

/** A part of the template, with the cells of the image in which its features are nearest. */
@unmanaged
export class VotingPart {
  /** These are its entries from `nearestInCells`, and its list from `smallestCells`. */
  nearest: usize;
  cells: usize;
  /** It is in radians. */
  orientation: f64;
  /** This leads from the part to the template's centre. */
  dx: f64;
  dy: f64;
}

/** Each of a part's `kept` matches votes for where the centre lies. A vote weighs 1 less its distance, of which `unit` is 1. */
export function castVotes(
  image: FeatureMap,
  parts: VotingPart,
  count: i32,
  kept: i32,
  unit: f64,
  votes: HoughVote,
): void {
  const across = (image.width + CELL - 1) / CELL;
  for (let index = 0; index < count * kept; index++) {
    const part = nth(parts, index / kept);
    const cell = intAt(part.cells, index % kept);
    const entry = intAt(part.nearest, cell);
    const x = (cell % across) * CELL + (entry & 7);
    const y = (cell / across) * CELL + ((entry >> 3) & 7);
    const orientation = load<u8>(image.data + <usize>(y * image.stride + x) * 16, ORIENTATION);
    const rotation = (<f64>orientation * Math.PI) / 128 - part.orientation;
    const vote = nth(votes, index);
    vote.cosine = Math.cos(rotation);
    vote.sine = Math.sin(rotation);
    vote.x = x + vote.cosine * part.dx - vote.sine * part.dy;
    vote.y = y + vote.sine * part.dx + vote.cosine * part.dy;
    vote.weight = 1 - <f64>(entry >> 6) / unit;
    vote.part = index / kept;
  }
}

/** Parts that lie close together agree on a place even by chance, but seldom within 30° on the angle as well. */
const LEAST_AGREEMENT = 0.8660254;
/** Votes are chained in this many buckets, by their column of one radius. */
const BUCKETS = 1024;
const MOST_PARTS = 32;

function agree(first: HoughVote, second: HoughVote, radius: f64): bool {
  const dx = first.x - second.x;
  const dy = first.y - second.y;
  return (
    dx * dx + dy * dy <= radius * radius && first.cosine * second.cosine + first.sine * second.sine >= LEAST_AGREEMENT
  );
}

function bucketOf(vote: HoughVote, radius: f64, shift: i32): i32 {
  return (<i32>floor(vote.x / radius) + shift) & (BUCKETS - 1);
}

/**
 * Gives each vote a cluster: the weighted mean of the heaviest vote of each part that agrees with it. `clusters` starts
 * as zeros, and so does `scratch`, which holds count + 1056 integers.
 */
export function clusterVotes(votes: HoughVote, count: i32, radius: f64, clusters: HoughVote, scratch: usize): void {
  // These lists hold a vote's index plus one, so that zero is none.
  const heaviest = scratch + 4 * BUCKETS;
  const next = heaviest + 4 * MOST_PARTS;
  for (let index = 0; index < count; index++) {
    const bucket = bucketOf(nth(votes, index), radius, 0);
    setInt(next, index, intAt(scratch, bucket));
    setInt(scratch, bucket, index + 1);
  }
  for (let index = 0; index < count; index++) {
    const seed = nth(votes, index);
    for (let shift = -1; shift <= 1; shift++) {
      for (let link = intAt(scratch, bucketOf(seed, radius, shift)); link; link = intAt(next, link - 1)) {
        const vote = nth(votes, link - 1);
        if (!agree(seed, vote, radius)) continue;
        const rival = intAt(heaviest, vote.part);
        if (!rival || vote.weight >= nth(votes, rival - 1).weight) setInt(heaviest, vote.part, link);
      }
    }
    const cluster = nth(clusters, index);
    for (let part = 0; part < MOST_PARTS; part++) {
      if (!intAt(heaviest, part)) continue;
      const vote = nth(votes, intAt(heaviest, part) - 1);
      setInt(heaviest, part, 0);
      cluster.x += vote.weight * vote.x;
      cluster.y += vote.weight * vote.y;
      cluster.cosine += vote.weight * vote.cosine;
      cluster.sine += vote.weight * vote.sine;
      cluster.weight += vote.weight;
    }
    const length = sqrt(cluster.cosine * cluster.cosine + cluster.sine * cluster.sine);
    cluster.x /= cluster.weight;
    cluster.y /= cluster.weight;
    cluster.cosine /= length;
    cluster.sine /= length;
  }
}

/** Copies out up to `most` clusters, heaviest first, each using up those that agree with it. Returns how many. */
export function takePeaks(clusters: HoughVote, count: i32, radius: f64, most: i32, peaks: HoughVote): i32 {
  for (let taken = 0; taken < most; taken++) {
    let best = clusters;
    for (let index = 1; index < count; index++)
      if (nth(clusters, index).weight > best.weight) best = nth(clusters, index);
    if (!(best.weight > 0)) return taken;
    memory.copy(changetype<usize>(nth(peaks, taken)), changetype<usize>(best), offsetof<HoughVote>());
    for (let index = 0; index < count; index++)
      if (agree(best, nth(clusters, index), radius)) nth(clusters, index).weight = 0;
  }
  return most;
}
