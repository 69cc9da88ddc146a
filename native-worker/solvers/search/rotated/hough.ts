// The two Hough transforms of section 3.3 of Kim's paper.
import type { Size } from '../../../api/geometry.ts';
import type { Arena } from '../../../parallel/index.ts';
import { newPlane, type Plane } from '../../imaging/raster.ts';

/** Where one sighting of a part puts the template's centre, and how far it has turned, in radians. */
export interface Vote {
  x: number;
  y: number;
  turn: number;
  weight: number;
  part: number;
}

export type Consensus = Omit<Vote, 'part'>;

/** The weighted mean of the heaviest vote of each part; `votes` come heaviest first. */
function combine(votes: Vote[]): Consensus {
  let [x, y, cosine, sine, weight, counted] = [0, 0, 0, 0, 0, 0];
  for (const vote of votes) {
    if (counted & (1 << vote.part)) continue;
    counted |= 1 << vote.part;
    x += vote.weight * vote.x;
    y += vote.weight * vote.y;
    cosine += vote.weight * Math.cos(vote.turn);
    sine += vote.weight * Math.sin(vote.turn);
    weight += vote.weight;
  }
  return { x: x / weight, y: y / weight, turn: Math.atan2(sine, cosine), weight };
}

const heaviestFirst = (first: { weight: number }, second: { weight: number }): number => second.weight - first.weight;

/** Parts that lie close together agree on a place even by chance, but seldom on the angle as well. */
const LEAST_AGREEMENT = Math.cos(Math.PI / 6);

const agree = (first: Consensus, second: Consensus, reach: number): boolean =>
  (first.x - second.x) ** 2 + (first.y - second.y) ** 2 <= reach ** 2 &&
  Math.cos(first.turn - second.turn) >= LEAST_AGREEMENT;

/** The `count` heaviest sets of votes that lie within `reach` of one of them, with at most one vote from each part. */
export function matrixHough(votes: Vote[], reach: number, count: number): Consensus[] {
  const ordered = votes.toSorted((first, second) => first.x - second.x);
  let start = 0;
  const sets = ordered.map((seed) => {
    while (ordered[start].x < seed.x - reach) start++;
    const near: Vote[] = [];
    for (let i = start; i < ordered.length && ordered[i].x <= seed.x + reach; i++)
      if (Math.abs(ordered[i].y - seed.y) <= reach && agree(seed, ordered[i], reach)) near.push(ordered[i]);
    return near.length > 1 ? combine(near.sort(heaviestFirst)) : seed;
  });
  const best: Consensus[] = [];
  for (const set of sets.sort(heaviestFirst)) {
    if (best.length === count) break;
    if (!best.some((heavier) => Math.abs(heavier.x - set.x) <= reach && agree(heavier, set, reach))) best.push(set);
  }
  return best;
}

/** Sums the votes' weights in cells of `reach` pixels. Each vote counts in the four cells nearest to it. */
function accumulate(arena: Arena, votes: Consensus[], image: Size, reach: number): Plane {
  const sums = newPlane(arena, {
    width: Math.ceil(image.width / reach) + 1,
    height: Math.ceil(image.height / reach) + 1,
  });
  for (const { x, y, weight } of votes) {
    const [column, row] = [Math.floor(x / reach), Math.floor(y / reach)];
    if (column < 0 || row < 0 || column >= sums.width - 1 || row >= sums.height - 1) continue;
    for (const offset of [0, 1, sums.width, sums.width + 1]) sums.data[row * sums.width + column + offset] += weight;
  }
  return sums;
}

/** The `count` highest peaks of the accumulator array. The votes in a peak's cell give its exact place and angle. */
export function accumulatorHough(arena: Arena, votes: Vote[], image: Size, reach: number, count: number): Consensus[] {
  const { data, width } = accumulate(arena, votes, image, reach);
  const cellsOf = ({ x, y }: Vote): number[] => {
    const first = Math.floor(y / reach) * width + Math.floor(x / reach);
    return [first, first + 1, first + width, first + width + 1];
  };
  const cells = [...new Set(votes.flatMap(cellsOf))].filter((cell) => data[cell] > 0);
  const unused = new Set(votes.toSorted(heaviestFirst));
  const peaks: Consensus[] = [];
  for (const cell of cells.sort((first, second) => data[second] - data[first])) {
    if (peaks.length === count) break;
    const [x, y] = [(cell % width) * reach, Math.floor(cell / width) * reach];
    const inside = [...unused].filter((vote) => Math.abs(vote.x - x) <= reach && Math.abs(vote.y - y) <= reach);
    if (inside.length === 0) continue;
    for (const vote of inside) unused.delete(vote);
    peaks.push(matrixHough(inside, 2 * reach, 1)[0]);
  }
  return peaks;
}
