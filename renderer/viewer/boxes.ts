import type { Box, Point, Size } from '../../native-worker/api/geometry.ts';

/** The whole pixels of an image that a drag between two points spans. Its sides may be zero. */
export function boxBetween(from: Point, to: Point, image: Size): Box {
  const edges = (axis: number, limit: number): number[] =>
    [from, to].map((corner) => Math.min(Math.max(Math.round(corner[axis] + 0.5), 0), limit)).sort((a, b) => a - b);
  const [[x, right], [y, bottom]] = [edges(0, image.width), edges(1, image.height)];
  return { x, y, width: right - x, height: bottom - y };
}
