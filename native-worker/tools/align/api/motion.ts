import { centreOf, type Matrix3, type Point, project, type Size } from '../../../api/geometry.ts';

export interface CentreMotion {
  /** Of the middle of the picture, in the frame's pixels. */
  shift: Point;
  /** Degrees, clockwise on the screen. */
  rotation: number;
  scale: number;
}

/** How the scene moved from the reference to a frame, as seen at the middle. */
export function motionOf(matrix: Matrix3, reference: Size, frame: Size): CentreMotion {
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
