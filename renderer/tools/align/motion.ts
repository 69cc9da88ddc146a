import type { Matrix3, Point } from '../../../native-worker/api/geometry.ts';

/** The rotation and scaling about `pivot` that takes `from` to `to`. */
export function twist([x, y]: Point, from: Point, to: Point): Matrix3 {
  const [fromX, fromY, toX, toY] = [from[0] - x, from[1] - y, to[0] - x, to[1] - y];
  const squared = fromX ** 2 + fromY ** 2;
  const cos = (fromX * toX + fromY * toY) / squared;
  const sin = (fromX * toY - fromY * toX) / squared;
  return [cos, -sin, x - cos * x + sin * y, sin, cos, y - sin * x - cos * y, 0, 0, 1];
}
