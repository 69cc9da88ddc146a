import type { Edges } from '../graphcut/energy.ts';
import type { Monitor } from '../monitor.ts';
import { allRows, type Points, rangeOf } from './points.ts';

export function squaredDistance({ values, dimensions }: Points, first: number, second: number): number {
  let sum = 0;
  for (let axis = 0; axis < dimensions; axis++)
    sum += (values[first * dimensions + axis] - values[second * dimensions + axis]) ** 2;
  return sum;
}

/** For each point, the `wanted` nearest others, nearest first. A sweep along the longer axis ends each search early. */
export function nearestNeighbours(points: Points, wanted: number, monitor: Monitor): number[][] {
  const { count, values, dimensions } = points;
  const [width, height] = [0, 1].map((column) => rangeOf(points, column)).map(([least, most]) => most - least);
  const place = (row: number): number => values[row * dimensions + (width >= height ? 0 : 1)];
  const order = allRows(points).sort((a, b) => place(a) - place(b));
  const lists = new Array<number[]>(count);
  order.forEach((row, rank) => {
    if (rank % 256 === 0) monitor(rank / count);
    const nearest: number[] = [];
    const distances: number[] = [];
    const consider = (other: number | undefined): boolean => {
      const worst = distances.length === wanted ? distances[wanted - 1] : Infinity;
      if (other === undefined || (place(other) - place(row)) ** 2 >= worst) return false;
      const distance = squaredDistance(points, row, other);
      if (distance >= worst) return true;
      let slot = Math.min(distances.length, wanted - 1);
      for (; slot > 0 && distances[slot - 1] > distance; slot--) {
        distances[slot] = distances[slot - 1];
        nearest[slot] = nearest[slot - 1];
      }
      distances[slot] = distance;
      nearest[slot] = other;
      return true;
    };
    for (let step = 1, left = true, right = true; left || right; step++) {
      left &&= step <= rank && consider(order[rank - step]);
      right &&= consider(order[rank + step]);
    }
    lists[row] = nearest;
  });
  return lists;
}

/** Joins points that are each among the other's neighbours, which leaves an outlier unattached to a dense structure. */
export function mutualEdges(neighbours: number[][], weight: number): Edges {
  const ends = neighbours.flatMap((others, row) =>
    others.filter((other) => other > row && neighbours[other].includes(row)).flatMap((other) => [row, other]),
  );
  return { ends: Int32Array.from(ends), weights: new Int32Array(ends.length / 2).fill(weight) };
}
