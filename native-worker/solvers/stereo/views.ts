// What the stereo solvers take and give. In a rectified pair, pixel (x, y) of the left view shows the same point as
// (x - d, y) of the right, and nearer points have the larger disparity d.
import type { Size } from '../../api/geometry.ts';
import type { StopReason } from '../../api/operation.ts';
import type { Arena } from '../../parallel/index.ts';
import { blend } from '../imaging/filter.ts';
import { newPlane, type Plane } from '../imaging/raster.ts';
import type { Monitor } from '../monitor.ts';

/** A view has red, green and blue channels from 0 to 255, in shared memory. */
export interface StereoView extends Size {
  channels: Float32Array[];
}

/** A range of disparities or motions, in pixels, with both ends included. */
export interface SearchRange {
  least: number;
  most: number;
}

export interface StereoPair {
  left: StereoView;
  right: StereoView;
  range: SearchRange;
}

/** One channel of disparity, or two of motion, row by row. */
export interface DisplacementField extends Size {
  channels: Float32Array[];
  /** From 0 where every other view shows the pixel, to `OCCLUDED` where none does and its value is a guess. */
  occluded: Uint8Array;
}

export const OCCLUDED = 255;

export interface EnergyHistory {
  /** The energy is recorded at the start and after each pass. */
  energies: number[];
  stopReason: StopReason;
}

export interface FieldObserver {
  monitor: Monitor;
  /** Hears of the best field so far. It calls `current` only if it wants it. */
  show?: (current: () => DisplacementField) => void;
}

export const labelsIn = ({ least, most }: SearchRange): number => most - least + 1;

export function greyOf(arena: Arena, view: StereoView): Plane {
  const [red, green, blue] = view.channels;
  const grey = newPlane(arena, view);
  blend(grey.data, red, 0.299, green, 0.587);
  blend(grey.data, grey.data, 1, blue, 0.114);
  return grey;
}

/** The sum over the channels of how much two pixels differ. */
export function colourDistance({ channels: [red, green, blue] }: StereoView, first: number, second: number): number {
  return (
    Math.abs(red[first] - red[second]) + Math.abs(green[first] - green[second]) + Math.abs(blue[first] - blue[second])
  );
}
