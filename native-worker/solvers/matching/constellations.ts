// Stars all look alike, so they are recognised by the shapes of the triangles that they form with their neighbours.
import { distance, type Point } from '../../api/geometry.ts';
import type { Correspondence } from '../motion/fit.ts';
import { oneToOne } from './match.ts';

const NEIGHBOURS = 6;
const SHAPE_TOLERANCE = 0.015;

interface StarTriangle {
  /** Star numbers; the first two span the longest side, and the order is clockwise. */
  corners: number[];
  /** Where the third corner lies if the first is at (0, 0) and the second at (1, 0). */
  shape: Point;
}

function triangle(stars: Point[], members: number[]): StarTriangle {
  const opposite = (i: number): number => distance(stars[members[(i + 1) % 3]], stars[members[(i + 2) % 3]]);
  const apex = [0, 1, 2].reduce((best, i) => (opposite(i) > opposite(best) ? i : best));
  const corners = [1, 2, 0].map((step) => members[(apex + step) % 3]);
  const [[ax, ay], [bx, by], [cx, cy]] = corners.map((corner) => stars[corner]);
  const along = ((cx - ax) * (bx - ax) + (cy - ay) * (by - ay)) / opposite(apex) ** 2;
  const across = ((cy - ay) * (bx - ax) - (cx - ax) * (by - ay)) / opposite(apex) ** 2;
  if (across >= 0) return { corners, shape: [along, across] };
  return { corners: [corners[1], corners[0], corners[2]], shape: [1 - along, -across] };
}

function trianglesOf(stars: Point[]): StarTriangle[] {
  const found = new Map<string, StarTriangle>();
  stars.forEach((star, own) => {
    const distances = stars.map((other) => distance(star, other));
    const near = [...stars.keys()].sort((a, b) => distances[a] - distances[b]).slice(1, NEIGHBOURS + 1);
    near.forEach((second, i) => {
      for (const third of near.slice(i + 1)) {
        const members = [own, second, third].sort((a, b) => a - b);
        found.set(members.join(), triangle(stars, members));
      }
    });
  });
  return [...found.values()];
}

/** Pairs up two star fields at any rotation and scale, likeliest first. Expect wrong pairs among them. */
export function matchConstellations(first: Point[], second: Point[]): Correspondence[] {
  const votes = new Int32Array(first.length * second.length);
  const candidates = trianglesOf(second);
  for (const { corners, shape } of trianglesOf(first)) {
    for (const other of candidates) {
      if (Math.abs(shape[0] - other.shape[0]) + Math.abs(shape[1] - other.shape[1]) >= SHAPE_TOLERANCE) continue;
      corners.forEach((corner, i) => votes[corner * second.length + other.corners[i]]++);
    }
  }
  const backed = [...votes.keys()].filter((cell) => votes[cell] > 1).sort((a, b) => votes[b] - votes[a]);
  return oneToOne(
    backed.map((cell) => ({ from: first[Math.floor(cell / second.length)], to: second[cell % second.length] })),
  );
}
