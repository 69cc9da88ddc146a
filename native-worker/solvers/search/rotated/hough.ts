// The two Hough transforms of section 3.3 of Kim's paper.
import type { Size } from '../../../api/geometry.ts';
import { Arena, getField, kernels, type Struct, type Structs } from '../../../parallel/index.ts';
import { newPlane, type Plane } from '../../imaging/raster.ts';

/** Where one match of a part puts the template's centre, and how far it has turned, in radians. */
export interface Vote {
  x: number;
  y: number;
  rotation: number;
  weight: number;
  part: number;
}

export type HoughPeak = Omit<Vote, 'part'>;

/** Votes where the kernels can reach them. */
export interface VoteList {
  votes: Struct<'HoughVote'>;
  count: number;
}

export const blankVotes = (arena: Arena, count: number): VoteList => ({
  votes: arena.structs('HoughVote', count),
  count,
});

export function packVotes(arena: Arena, votes: Vote[]): VoteList {
  const fields = votes.map((vote) => ({ ...vote, cosine: Math.cos(vote.rotation), sine: Math.sin(vote.rotation) }));
  return { votes: arena.struct('HoughVote', fields), count: votes.length };
}

export const readVotes = ({ votes, count }: VoteList): Vote[] =>
  Array.from({ length: count }, (_, index) => {
    const read = (field: keyof Structs['HoughVote']): number => getField('HoughVote', votes, field, index);
    const rotation = Math.atan2(read('sine'), read('cosine'));
    return { x: read('x'), y: read('y'), rotation, weight: read('weight'), part: read('part') };
  });

/** Finds the `most` heaviest sets of votes that lie within `radius` of one of them, with at most one vote from each part. */
export function matrixHough({ votes, count }: VoteList, radius: number, most: number): HoughPeak[] {
  using scratch = new Arena();
  const [clusters, peaks] = [blankVotes(scratch, count).votes, blankVotes(scratch, most).votes];
  kernels.clusterVotes(votes, count, radius, clusters, scratch.i32(count + 1056));
  return readVotes({ votes: peaks, count: kernels.takePeaks(clusters, count, radius, most, peaks) });
}

const heaviestFirst = (first: Vote, second: Vote): number => second.weight - first.weight;

/** Sums the votes' weights in cells of `radius` pixels. Each vote counts in the four cells nearest to it. */
function accumulate(arena: Arena, votes: HoughPeak[], image: Size, radius: number): Plane {
  const sums = newPlane(arena, {
    width: Math.ceil(image.width / radius) + 1,
    height: Math.ceil(image.height / radius) + 1,
  });
  for (const { x, y, weight } of votes) {
    const [column, row] = [Math.floor(x / radius), Math.floor(y / radius)];
    if (column < 0 || row < 0 || column >= sums.width - 1 || row >= sums.height - 1) continue;
    for (const offset of [0, 1, sums.width, sums.width + 1]) sums.data[row * sums.width + column + offset] += weight;
  }
  return sums;
}

/** The `count` highest peaks of the accumulator array. The votes in a peak's cell give its exact place and angle. */
export function accumulatorHough(arena: Arena, votes: Vote[], image: Size, radius: number, count: number): HoughPeak[] {
  const { data, width } = accumulate(arena, votes, image, radius);
  const cellsOf = ({ x, y }: Vote): number[] => {
    const first = Math.floor(y / radius) * width + Math.floor(x / radius);
    return [first, first + 1, first + width, first + width + 1];
  };
  const cells = [...new Set(votes.flatMap(cellsOf))].filter((cell) => data[cell] > 0);
  const unused = new Set(votes.toSorted(heaviestFirst));
  const peaks: HoughPeak[] = [];
  for (const cell of cells.sort((first, second) => data[second] - data[first])) {
    if (peaks.length === count) break;
    const [x, y] = [(cell % width) * radius, Math.floor(cell / width) * radius];
    const inside = [...unused].filter((vote) => Math.abs(vote.x - x) <= radius && Math.abs(vote.y - y) <= radius);
    if (inside.length === 0) continue;
    for (const vote of inside) unused.delete(vote);
    peaks.push(matrixHough(packVotes(arena, inside), 2 * radius, 1)[0]);
  }
  return peaks;
}
