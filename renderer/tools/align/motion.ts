import { centreOf, type Matrix3, type Point, project, type Size } from '../../../native-worker/api/geometry.ts';

export interface Motion {
  /** Of the middle of the picture, in the frame's pixels. */
  shift: Point;
  /** Degrees, clockwise on the screen. */
  rotation: number;
  scale: number;
}

/** How the scene moved from the reference to a frame, as seen at the middle. */
export function motionOf(matrix: Matrix3, reference: Size, frame: Size): Motion {
  const [x, y] = centreOf(reference);
  const middle = project(matrix, [x, y]);
  const from = (origin: Point, [toX, toY]: Point): Point => [toX - origin[0], toY - origin[1]];
  const across = from(middle, project(matrix, [x + 1, y]));
  const down = from(middle, project(matrix, [x, y + 1]));
  return {
    shift: from(centreOf(frame), middle),
    rotation: (Math.atan2(across[1] - down[0], across[0] + down[1]) * 180) / Math.PI,
    scale: Math.sqrt(Math.abs(across[0] * down[1] - across[1] * down[0])),
  };
}

/** The rotation and scaling about `pivot` that takes `from` to `to`. */
export function twist([x, y]: Point, from: Point, to: Point): Matrix3 {
  const [fromX, fromY, toX, toY] = [from[0] - x, from[1] - y, to[0] - x, to[1] - y];
  const squared = fromX ** 2 + fromY ** 2;
  const cos = (fromX * toX + fromY * toY) / squared;
  const sin = (fromX * toY - fromY * toX) / squared;
  return [cos, -sin, x - cos * x + sin * y, sin, cos, y - sin * x - cos * y, 0, 0, 1];
}
