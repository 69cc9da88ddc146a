// What the stereo solvers take and give. In a rectified pair, pixel (x, y) of the left view shows the same point as
// (x - d, y) of the right, and nearer points have the larger disparity d.
import type { Size } from '../../api/geometry.ts';
import type { StopReason } from '../../api/operation.ts';
import type { Arena } from '../../parallel/index.ts';
import { blend } from '../imaging/filter.ts';
import { newPlane, type Plane } from '../imaging/raster.ts';
import type { Monitor } from '../monitor.ts';

/** Red, green and blue, from 0 to 255, in shared memory. */
export interface View extends Size {
  channels: Float32Array[];
}

/** Of whole disparities. */
export interface Range {
  least: number;
  most: number;
}

export interface Pair {
  left: View;
  right: View;
  range: Range;
}

/** One channel of disparity, or two of motion, row by row. */
export interface Field extends Size {
  channels: Float32Array[];
  /** From 0 where every other view shows the pixel, to `HIDDEN` where none does and its value is a guess. */
  occluded: Uint8Array;
}

export const HIDDEN = 255;

export interface Descent {
  /** At the start, and after each pass. */
  energies: number[];
  stopReason: StopReason;
}

export interface Watch {
  monitor: Monitor;
  /** Hears of the best field so far. It calls `current` only if it wants it. */
  show?: (current: () => Field) => void;
}

export const labelsIn = ({ least, most }: Range): number => most - least + 1;

export function greyOf(arena: Arena, view: View): Plane {
  const [red, green, blue] = view.channels;
  const grey = newPlane(arena, view);
  blend(grey.data, red, 0.299, green, 0.587);
  blend(grey.data, grey.data, 1, blue, 0.114);
  return grey;
}

/** The sum over the channels of how much two pixels differ. */
export function colourGap({ channels: [red, green, blue] }: View, first: number, second: number): number {
  return (
    Math.abs(red[first] - red[second]) + Math.abs(green[first] - green[second]) + Math.abs(blue[first] - blue[second])
  );
}
