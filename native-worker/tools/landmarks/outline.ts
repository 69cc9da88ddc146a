import { CoalignError } from '../../api/errors.ts';
import type { Point, Size } from '../../api/geometry.ts';
import { scanPolygon } from './api/mesh.ts';
import type { LabelImage } from '../../io/images/labels.ts';
import { convexHull } from '../../solvers/appearance/landmarks/mesh.ts';
import { wholeOf } from '../../solvers/motion/models.ts';

/** Takes "1-3, 9-7" to the indices 0, 1, 2, 8, 7, 6. */
export function parseOutline(text: string, pointCount: number): number[] {
  const refuse = (cause: string) => new CoalignError('usage', `the outline ${cause}`);
  const parts = text
    .replace(/\s*[-–]\s*/g, '-')
    .split(/[\s,;]+/)
    .filter(Boolean);
  const indices = parts.flatMap((part) => {
    const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(part) ?? [];
    const [from, to] = [Number(first), Number(last)];
    if (Number.isNaN(from)) throw refuse(`has "${part}", but must list points and ranges, such as 1-17, 27-18`);
    if (Math.min(from, to) < 1 || Math.max(from, to) > pointCount)
      throw refuse(`has ${part}, but the points run from 1 to ${pointCount}`);
    return Array.from({ length: Math.abs(to - from) + 1 }, (_, step) => from - 1 + step * Math.sign(to - from));
  });
  if (indices.length > 0 && indices.length < 3) throw refuse('needs at least 3 points');
  return indices;
}

/** With no indices, the outline is the convex hull. */
export function outlineMask(points: Point[], outline: number[], size: Size): LabelImage {
  const data = new Uint8Array(size.width * size.height);
  const corners = outline.length > 0 ? outline.map((index) => points[index]) : convexHull(points);
  scanPolygon(corners, wholeOf(size), (y, left, right) =>
    data.fill(255, y * size.width + left, y * size.width + right),
  );
  return { ...size, data };
}
