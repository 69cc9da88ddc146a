// The two Hough transforms of section 3.3 of Kim's paper.
import type { Size } from '../../../api/geometry.ts';
import type { Arena } from '../../../parallel/index.ts';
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

/** The weighted mean of the heaviest vote of each part; `votes` come heaviest first. */
function combine(votes: Vote[]): HoughPeak {
  let [x, y, cosine, sine, weight, counted] = [0, 0, 0, 0, 0, 0];
  for (const vote of votes) {
    if (counted & (1 << vote.part)) continue;
    counted |= 1 << vote.part;
    x += vote.weight * vote.x;
    y += vote.weight * vote.y;
    cosine += vote.weight * Math.cos(vote.rotation);
    sine += vote.weight * Math.sin(vote.rotation);
    weight += vote.weight;
  }
  return { x: x / weight, y: y / weight, rotation: Math.atan2(sine, cosine), weight };
}

const heaviestFirst = (first: { weight: number }, second: { weight: number }): number => second.weight - first.weight;

/** Parts that lie close together agree on a place even by chance, but seldom on the angle as well. */
const LEAST_AGREEMENT = Math.cos(Math.PI / 6);

const agree = (first: HoughPeak, second: HoughPeak, radius: number): boolean =>
  (first.x - second.x) ** 2 + (first.y - second.y) ** 2 <= radius ** 2 &&
  Math.cos(first.rotation - second.rotation) >= LEAST_AGREEMENT;

/** The `count` heaviest sets of votes that lie within `radius` of one of them, with at most one vote from each part. */
export function matrixHough(votes: Vote[], radius: number, count: number): HoughPeak[] {
  const ordered = votes.toSorted((first, second) => first.x - second.x);
  let start = 0;
  const sets = ordered.map((seed) => {
    while (ordered[start].x < seed.x - radius) start++;
    const near: Vote[] = [];
    for (let i = start; i < ordered.length && ordered[i].x <= seed.x + radius; i++)
      if (Math.abs(ordered[i].y - seed.y) <= radius && agree(seed, ordered[i], radius)) near.push(ordered[i]);
    return near.length > 1 ? combine(near.sort(heaviestFirst)) : seed;
  });
  const best: HoughPeak[] = [];
  for (const set of sets.sort(heaviestFirst)) {
    if (best.length === count) break;
    if (!best.some((heavier) => Math.abs(heavier.x - set.x) <= radius && agree(heavier, set, radius))) best.push(set);
  }
  return best;
}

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
    peaks.push(matrixHough(inside, 2 * radius, 1)[0]);
  }
  return peaks;
}
