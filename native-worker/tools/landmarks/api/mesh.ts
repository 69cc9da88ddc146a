// Triangle meshes, which the engine samples through and the window draws.
import type { Box, Matrix3, Point } from '../../../api/geometry.ts';

/** Indices of three vertices. */
export type Triangle = [number, number, number];

/** Twice the area, positive if the corners run clockwise on screen. */
export const doubleArea = (a: Point, b: Point, c: Point): number =>
  (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);

/** The affine map that takes a triangle of one mesh to the same triangle of another. */
export function triangleMap(from: Point[], to: Point[], [a, b, c]: Triangle): Matrix3 {
  const [x, y] = from[a];
  const determinant = doubleArea(from[a], from[b], from[c]);
  const row = (axis: number): number[] => {
    const [toB, toC] = [to[b][axis] - to[a][axis], to[c][axis] - to[a][axis]];
    const across = (toB * (from[c][1] - y) - toC * (from[b][1] - y)) / determinant;
    const down = (toC * (from[b][0] - x) - toB * (from[c][0] - x)) / determinant;
    return [across, down, to[a][axis] - across * x - down * y];
  };
  return [...row(0), ...row(1), 0, 0, 1];
}

/**
 * Calls `visit` for each run of pixels within `area` whose centres lie inside the polygon; `right` is past the run's
 * end. Polygons that share an edge share no pixel and leave none out.
 */
export function scanPolygon(
  corners: Point[],
  area: Box,
  visit: (y: number, left: number, right: number) => void,
): void {
  const heights = corners.map((corner) => corner[1]);
  const bottom = Math.min(Math.ceil(Math.max(...heights)), area.y + area.height);
  for (let y = Math.max(Math.ceil(Math.min(...heights)), area.y); y < bottom; y++) {
    const crossings: number[] = [];
    corners.forEach((corner, index) => {
      const next = corners[(index + 1) % corners.length];
      const [upper, lower] = corner[1] < next[1] ? [corner, next] : [next, corner];
      if (y < upper[1] || y >= lower[1]) return;
      const x = upper[0] + ((y - upper[1]) * (lower[0] - upper[0])) / (lower[1] - upper[1]);
      crossings.push(Math.min(Math.max(Math.ceil(x), area.x), area.x + area.width));
    });
    crossings.sort((a, b) => a - b);
    for (let at = 0; at < crossings.length; at += 2)
      if (crossings[at] < crossings[at + 1]) visit(y, crossings[at], crossings[at + 1]);
  }
}

export const cornersIn = (vertices: Point[], triangle: Triangle): Point[] => triangle.map((index) => vertices[index]);
