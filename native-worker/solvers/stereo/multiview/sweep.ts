// The planes that are swept through the scene. They face the middle camera, and are named by their disparity: focal
// length times baseline over depth.
import {
  distance,
  invert,
  type Matrix3,
  multiply,
  type Point,
  project,
  times,
  translation,
} from '../../../api/geometry.ts';

/** From the middle view's pixels to a view's, on the plane of this disparity. Its scale is the ratio of depths. */
export type PlaneSweep = (view: number, disparity: number) => Matrix3;

/** A point X of the world appears at the pixel K (R X + t). */
export interface PinholeCamera {
  K: Matrix3;
  R: Matrix3;
  t: number[];
}

export interface Rig {
  cameras: PinholeCamera[];
  /** The depths to search between, along the middle camera's axis. */
  near?: number;
  far?: number;
}

export const middleOf = (views: number): number => Math.floor((views - 1) / 2);

/** Rectified views, equally spaced from left to right. */
export const rowSweep =
  (views: number): PlaneSweep =>
  (view, disparity) =>
    translation((middleOf(views) - view) * disparity, 0);

/** The camera in the frame of another. */
function relativeTo(base: PinholeCamera, { K, R, t }: PinholeCamera): PinholeCamera {
  const rotation = multiply(R, invert(base.R));
  const carried = times(rotation, base.t);
  return { K, R: rotation, t: t.map((part, axis) => part - carried[axis]) };
}

/** The camera nearest to the middle one, and how far away it is. */
export function baselineOf(cameras: PinholeCamera[]): { view: number; length: number } {
  const middle = middleOf(cameras.length);
  const lengths = cameras.map((camera, view) =>
    view === middle ? Infinity : Math.hypot(...relativeTo(cameras[middle], camera).t),
  );
  const length = Math.min(...lengths);
  return { view: lengths.indexOf(length), length };
}

export function cameraSweep(cameras: PinholeCamera[]): PlaneSweep {
  const middle = cameras[middleOf(cameras.length)];
  const depthTimesDisparity = middle.K[0] * baselineOf(cameras).length;
  return (view, disparity) => {
    const { K, R, t } = relativeTo(middle, cameras[view]);
    const onPlane = R.map(
      (entry, at) => entry + (at % 3 === 2 ? (t[(at - 2) / 3] * disparity) / depthTimesDisparity : 0),
    );
    return multiply(K, multiply(onPlane, invert(middle.K)));
  };
}

/** The disparity that brings a pixel of the middle view nearest to its match in another, and by how much it misses. */
export function triangulate(
  sweep: PlaneSweep,
  view: number,
  from: Point,
  to: Point,
): { disparity: number; error: number } {
  const [far, near] = [0, 1].map((disparity) => times(sweep(view, disparity), [...from, 1]));
  const [start, end] = [far, near].map(([x, y, z]) => [x - to[0] * z, y - to[1] * z]);
  const step = [end[0] - start[0], end[1] - start[1]];
  const disparity = -(start[0] * step[0] + start[1] * step[1]) / (step[0] ** 2 + step[1] ** 2);
  return { disparity, error: distance(project(sweep(view, disparity), from), to) };
}
