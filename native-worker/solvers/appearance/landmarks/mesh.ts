import Delaunator from 'delaunator';
import { distance, type Point } from '../../../api/geometry.ts';
import { type Triangle, doubleArea } from '../../../tools/landmarks/api/mesh.ts';
import { centroidOf } from './procrustes.ts';
import type { ShapeModel } from './shape-model.ts';

/** A vertex outside the landmarks, which bends with the nearest of them. */
export interface RimVertex {
  at: Point;
  anchor: number;
}

/** Its vertices are the landmarks, then the rim. */
export interface Mesh {
  rim: RimVertex[];
  triangles: Triangle[];
}

const RIM_DIRECTIONS = 20;
/** A triangle whose area is under this share of the square on its first side holds no pixel at any size. */
const SLIVER = 1e-6;

export function triangulate(points: Point[]): Triangle[] {
  const { triangles } = Delaunator.from(points);
  return Array.from({ length: triangles.length / 3 }, (_, index): Triangle => {
    const [a, b, c] = triangles.subarray(3 * index);
    return [a, b, c];
  }).filter(
    ([a, b, c]) => Math.abs(doubleArea(points[a], points[b], points[c])) > SLIVER * distance(points[a], points[b]) ** 2,
  );
}

export const convexHull = (points: Point[]): Point[] =>
  Array.from(Delaunator.from(points).hull, (index) => points[index]);

/** In each direction, a vertex `width` beyond the landmark that lies furthest that way. */
export function rimAround(points: Point[], width: number): RimVertex[] {
  return Array.from({ length: width > 0 ? RIM_DIRECTIONS : 0 }, (_, step) => {
    const angle = (2 * Math.PI * step) / RIM_DIRECTIONS;
    const [across, down] = [Math.cos(angle), Math.sin(angle)];
    const reaches = points.map(([x, y]) => x * across + y * down);
    const anchor = reaches.indexOf(Math.max(...reaches));
    return { anchor, at: [points[anchor][0] + width * across, points[anchor][1] + width * down] };
  });
}

/** The shape model of all the mesh's vertices. Its modes are orthonormal over the landmarks only. */
export const withRim = ({ mean, modes, variances }: ShapeModel, { rim }: Pick<Mesh, 'rim'>): ShapeModel => ({
  mean: [...mean, ...rim.map(({ at }) => at)],
  modes: modes.map((mode) => [...mode, ...rim.map(({ anchor }) => mode[anchor])]),
  variances,
});

const CLUSTERING_ROUNDS = 10;

/** Groups points that lie together, by k-means from seeds that are far apart. Gives each point's group. */
export function clusters(points: Point[], count: number): number[] {
  let centres = [points[0]];
  const gapsOf = (at: Point): number[] => centres.map((centre) => distance(centre, at));
  while (centres.length < count) {
    const gaps = points.map((at) => Math.min(...gapsOf(at)));
    centres.push(points[gaps.indexOf(Math.max(...gaps))]);
  }
  const assign = (): number[] => points.map(gapsOf).map((gaps) => gaps.indexOf(Math.min(...gaps)));
  for (let round = 0; round < CLUSTERING_ROUNDS; round++) {
    const groups = assign();
    centres = centres.map((centre, group) =>
      groups.includes(group) ? centroidOf(points.filter((_, i) => groups[i] === group)) : centre,
    );
  }
  return assign();
}
