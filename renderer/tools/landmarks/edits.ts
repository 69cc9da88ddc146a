// Changes to a photograph's points. Whatever the user has touched is an example, and no longer a fit.
import type { Marking } from '../../../main/tools/landmarks/api.ts';
import type { Box, Point } from '../../../native-worker/api/geometry.ts';

const vouched = (points: Marking['points'], hidden: number[]): Marking => ({ points, hidden, example: true });

export const isHidden = ({ points, hidden }: Marking, index: number): boolean =>
  !points[index] || hidden.includes(index);

/** Null adds a point that can't be seen. */
export const withAdded = ({ points, hidden }: Marking, at: Point | null): Marking => vouched([...points, at], hidden);

/** A point that the user could put in its place can be seen. */
export const withMoved = ({ points, hidden }: Marking, index: number, to: Point): Marking =>
  vouched(
    points.with(index, to),
    hidden.filter((other) => other !== index),
  );

export const withAllMoved = (marking: Marking, [right, down]: Point): Marking => ({
  ...marking,
  points: marking.points.map((at) => at && [at[0] + right, at[1] + down]),
  box: marking.box && { ...marking.box, x: Math.round(marking.box.x + right), y: Math.round(marking.box.y + down) },
  fit: undefined,
});

export const withHiddenToggled = ({ points, hidden }: Marking, index: number): Marking =>
  vouched(points, hidden.includes(index) ? hidden.filter((other) => other !== index) : [...hidden, index]);

export const withRemoved = ({ points, hidden }: Marking, index: number): Marking =>
  vouched(
    points.toSpliced(index, 1),
    hidden.flatMap((other) => (other === index ? [] : other - Number(other > index))),
  );

/** Another photograph's points stretched over a box, as a start for dragging. */
export function stretchedOver(box: Box, { points }: Marking): Marking {
  const known = points.filter((at) => at !== null);
  const [toX, toY] = [
    [box.x, box.width],
    [box.y, box.height],
  ].map(([start, side], axis) => {
    const [least, most] = [Math.min, Math.max].map((end) => end(...known.map((at) => at[axis])));
    return (position: number): number =>
      start + (side - 1) * (most > least ? (position - least) / (most - least) : 0.5);
  });
  return { points: points.map((at) => at && [toX(at[0]), toY(at[1])]), hidden: [], example: false, box };
}
